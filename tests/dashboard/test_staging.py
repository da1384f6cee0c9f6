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


# Another visitor's import of pandas is held half-way, until the page has ended or waits for that import.
DURING_AN_IMPORT = """
import sys, threading
from tests.dashboard.visiting import open_link

half_way, ended = threading.Event(), threading.Event()

def waits_for_pandas(frame):
    return frame.f_code.co_name == "acquire" and getattr(frame.f_locals.get("self"), "name", "") == "pandas"

def hold(event, arguments):
    if event == "import" and arguments[0] == "pandas.core.api":
        half_way.set()
        while not (ended.wait(0.05) or any(map(waits_for_pandas, sys._current_frames().values()))):
            pass

sys.addaudithook(hold)
threading.Thread(target=__import__, args=["pandas"]).start()
assert half_way.wait(60)
try:
    print(bool(open_link("train", epochs="1").get("plotly_chart")))
finally:
    ended.set()
"""


def test_a_chart_is_drawn_while_another_visitor_is_loading_pandas():
    assert subprocess.check_output([sys.executable, "-c", DURING_AN_IMPORT], cwd=ROOT, text=True).strip() == "True"
