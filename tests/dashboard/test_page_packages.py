import re

from invroute_dashboard.navigation import PAGES
from tests.support import ROOT

DASHBOARD = ROOT / "dashboard" / "invroute_dashboard"


def test_each_page_is_a_package_that_only_its_own_modules_import():
    assert {path.parent.name for path in DASHBOARD.glob("pages/*/page.py")} == set(PAGES)
    for path in DASHBOARD.rglob("*.py"):
        imports = re.findall(r"(?:from|import) invroute_dashboard\.pages(?:\.| import )(\w+)", path.read_text("utf-8"))
        assert all(DASHBOARD / "pages" / name in path.parents for name in imports), path
