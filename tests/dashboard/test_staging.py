import subprocess
import sys

from tests.support import ROOT

# In a process of its own, since other tests have loaded the libraries.
FIRST_VISIT = """
import sys
from tests.dashboard.visiting import drawings, open_link, run

def stage(app):
    loaded = "invroute_dashboard.pages.compare.details" in sys.modules
    print(len(drawings(app)), bool(app.get("plotly_chart") or app.dataframe), loaded)

app = open_link(epochs="0", finish=False)
if not drawings(app):
    app.session_state["job training"].wait(100)
    run(app)
stage(app)
stage(run(app))
"""


def test_the_first_map_is_sent_before_any_chart_or_table_is_loaded():
    stages = subprocess.check_output([sys.executable, "-c", FIRST_VISIT], cwd=ROOT, text=True).splitlines()
    assert stages == ["1 False False", "1 True True"]


def test_the_first_stage_imports_no_library_for_tables():
    code = "import sys, invroute_dashboard.pages.compare.page; print({'pandas', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
