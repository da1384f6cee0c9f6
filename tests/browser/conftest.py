import pytest

from invroute.solvers import warm_up
from tests.browser import driving
from tests.support import unavailable


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames and not item.get_closest_marker("quick"):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser():
    if not driving.find_chromium():
        unavailable("Chromium is not on PATH, nor named by INVROUTE_CHROMIUM")
    with driving.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def dashboard(browser, tmp_path_factory):
    """The address of one server on the demo city, which the browser tests share."""
    warm_up()  # Otherwise the first page waits for the compiler, which on a busy machine outlasts a test's patience.
    with driving.serve(tmp_path_factory.mktemp("dashboard")) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Opens a URL as a new visitor. The test fails if the page's own scripts throw."""
    pages = []

    def open_page(url, **options):
        pages.append(driving.visit(browser, url, patient=True, **options))
        return pages[-1]

    yield open_page
    errors = [error for page in pages for error in page.page_errors()]
    for page in pages:
        page.context.close()
    assert not errors
