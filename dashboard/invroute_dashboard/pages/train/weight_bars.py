"""Weights as sentences with bars. They are HTML, since a chart cannot wrap a long label on a narrow screen."""

from collections.abc import Sequence
from html import escape

from invroute.lastmile.learned import FeatureWeight
from invroute_dashboard import theme

STYLE = f"""<style>
.weight {{ display: grid; grid-template-columns: 3fr 2fr; gap: 12px; font-size: 0.875rem; }}
.weight > span {{ padding-block: 2px; }}
.weight > div {{
  display: flex; align-items: center; background: linear-gradient({theme.GREY} 0 0) center / 1px 100% no-repeat;
}}
.weight i {{ height: 14px; background: {theme.FALLS}; }}
.weight i.dearer {{ background: repeating-linear-gradient(135deg, {theme.RISES} 0 5px, {theme.RISES}80 5px 7px); }}
</style>"""


def weight_bars(weights: Sequence[FeatureWeight], reach: float) -> str:
    """`reach` is the effect that fills one side, so that all groups share one scale."""
    return "".join(_row(weight, 50 * weight.effect / reach) for weight in weights)


def _row(weight: FeatureWeight, percent: float) -> str:
    way = "dearer" if percent > 0 else "cheaper"
    said = f"Makes a move {way}: weight {weight.weight:.3g}, effect {weight.effect:.3g}"
    place = f"margin-left: {50 + min(percent, 0):.1f}%; width: {abs(percent):.1f}%"
    bar = f'<div role="img" aria-label="{said}" title="{said}"><i class="{way}" style="{place}"></i></div>'
    return f'<div class="weight"><span>{escape(weight.label)}</span>{bar}</div>'
