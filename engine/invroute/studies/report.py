"""A study as one web page that works offline."""

import json
from collections.abc import Sequence
from html import escape

from invroute.studies.charts import BAND_NOTE, ROUTES_NOTE, Chart, Colours, panel_chart, route_charts
from invroute.studies.study import StudyResult

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2937; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
section { display: grid; grid-template-columns: repeat(auto-fit, minmax(20rem, 1fr)); gap: 1.5rem; margin-top: 1rem }
h2 { font-size: 1rem; margin: 0 }
small { color: #5b6472 }
"""
_DRAW = """
for (const box of document.querySelectorAll("[data-chart]")) {
  const chart = JSON.parse(box.dataset.chart);
  Plotly.newPlot(box, chart.data, chart.layout, {responsive: true, displaylogo: false});
}
"""


def report_html(result: StudyResult, plotly_script: str) -> str:
    """The findings and charts. The caller hands in plotly.js, since the engine imports no plotting library."""
    study, found, colours = result.study, result.measurements, Colours()
    charts = _section([panel_chart(panel, found.rows, colours) for panel in study.panels], BAND_NOTE)
    if found.drawing:
        charts += _section(route_charts(found.drawing, colours), ROUTES_NOTE)
    return f"""<!doctype html>
<html lang="en-GB">
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(study.title)}</title>
<style>{_STYLE}</style>
<h1>{escape(study.title)}</h1>
<p>{escape(study.question)} {escape(study.method)}</p>
<section>
<div><h2>The paper found</h2><p>{escape(study.paper_finding)}</p></div>
<div><h2>This run found</h2><p>{escape(result.finding)}</p></div>
</section>
<p><small>{escape(found.setup)} {escape(result.caveat)}</small></p>
{charts}
<script>{plotly_script}</script>
<script>{_DRAW}</script>
</html>
"""


def _section(charts: Sequence[Chart], note: str) -> str:
    boxes = "".join(f'<div data-chart="{escape(json.dumps(chart))}"></div>' for chart in charts)
    return f"<section>{boxes}</section><p><small>{escape(note)}</small></p>"
