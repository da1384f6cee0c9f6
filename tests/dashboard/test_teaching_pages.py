"""Explore and How it learns on routes that lack what the demo city has."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from invroute.data.demo import demo_city
from invroute_dashboard import state


def bare(route):
    return replace(route, date=None, quality=None, zone_ids=(None,) * len(route.zone_ids))


def undriven(route):
    return replace(route, sequence=None)


def one_stop(route):
    parts = {name: getattr(route, name)[:2] for name in ("stop_ids", "coordinates", "zone_ids")}
    return replace(route, **parts, sequence=route.sequence[:2].argsort())


def script(name):
    import importlib

    importlib.import_module(f"invroute_dashboard.pages.{name}.page").show()


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr("streamlit.page_link", lambda *args, **options: None)

    def run_page(name, alter, **query):
        routes = [replace(alter(route), id=f"{alter.__name__} {route.id}") for route in demo_city().train[:3]]
        driven = [route for route in routes[:2] if route.sequence is not None]
        data = replace(demo_city().with_routes(driven, routes[2:]), synthetic=False)
        monkeypatch.setattr(state, "dataset", lambda: data)
        app = AppTest.from_function(script, args=(name,), default_timeout=120)
        app.query_params.update(query)
        assert not app.run().exception
        return app

    return run_page


@pytest.mark.parametrize("view", ["Regions", "Routes"])
@pytest.mark.parametrize(
    ("alter", "words"),
    [(bare, "have no dates"), (undriven, "no driver's sequence"), (one_stop, "100% of zones")],
)
def test_explore_says_what_it_can(run, alter, words, view):
    app = run("explore", alter, show=view)
    # Where ids do not nest, each zone is a region of its own, and the link shows the zones.
    assert app.session_state["show"] == ("Zones" if (alter, view) == (bare, "Regions") else view)
    assert any(words in element.value for element in (*app.info, *app.markdown))


def test_every_preset_is_a_possible_scene(run):
    app = run("how_it_learns", bare)
    scenes = set()
    for place in range(len(app.button)):
        app.button[place].click().run()
        assert not app.exception and not app.warning
        scenes.add(tuple(app.session_state[key] for key in ("customers", "expert", "exponentiated_step")))
    assert len(scenes) == 4
