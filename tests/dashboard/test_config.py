import subprocess
import sys

from invroute_dashboard.launch.config import config_file
from tests.support import ROOT

# Stops where the server would start, and prints the theme and the settings that a browser would be sent.
SENT = """
import sys
from streamlit.proto.NewSession_pb2 import Config, CustomThemeConfig
from streamlit.runtime import app_session
from streamlit.web import bootstrap, cli
from invroute.cli.dashboard import _run_streamlit

def report(*arguments):
    for section in ("theme", "theme.light", "theme.dark"):
        app_session._populate_theme_msg(theme := CustomThemeConfig(), section)
        print(theme)
    app_session._populate_config_msg(settings := Config())
    print(settings)

bootstrap.run_asgi_app = report
_run_streamlit([]) if sys.argv[1] == "command" else cli.main(["run", "dashboard/app.py"])
"""


def test_the_command_anywhere_has_the_settings_that_streamlit_reads_at_the_top_of_the_project(tmp_path):
    def sent(way, folder):
        return subprocess.check_output([sys.executable, "-c", SENT, way], cwd=folder, text=True)

    assert config_file() == ROOT / ".streamlit" / "config.toml"
    by_streamlit = sent("streamlit", ROOT)
    assert 'background_color: "#10151e"' in by_streamlit and "gather_usage_stats: true" not in by_streamlit
    assert sent("command", tmp_path) == by_streamlit
