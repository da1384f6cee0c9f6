from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from invroute import InputError, Prediction, open_dataset
from invroute_dashboard.notebook import route_map


def points(figure, name):
    (trace,) = figure.select_traces({"name": name})
    return np.column_stack([trace.y, trace.x])


def test_a_prediction_is_drawn_in_its_own_order_beside_the_drivers(small_demo):
    route = small_demo.test[0]
    backwards = np.r_[0, route.sequence[:0:-1]]
    figure = route_map(small_demo, Prediction(route, backwards))
    assert (points(figure, "Driver's stops") == route.coordinates[route.sequence[1:]]).all()
    assert (points(figure, "Model's stops") == route.coordinates[backwards[1:]]).all()
    assert len(points(figure, "Driver")) > len(route.stop_ids), "The line follows the streets."
    minutes = route.total(backwards, small_demo.travel_times(route)) / 60
    assert figure.layout.annotations[1].text.endswith(f": {minutes:.0f} minutes")


def test_an_open_route_of_one_stop_is_drawn_and_its_name_is_no_markup():
    rows = {"route_id": "a", "stop_id": ["<b>", "y", "z"], "sequence": [1, 2, 3], "lat": [52.0, 52.01, 52.02], "lng": 5}
    data = open_dataset(pd.DataFrame(rows))
    (route,) = (*data.train, *data.test)
    alone = replace(route, stop_ids=("<b>",), coordinates=route.coordinates[:1], sequence=np.array([0]))
    figure = route_map(replace(data, travel_times=lambda _: np.zeros((1, 1))), alone)
    assert next(figure.select_traces({"name": "Driver's stops"})).hovertext == ("1. &lt;b&gt;",)
    assert not list(figure.select_traces({"name": "Depot"}))
    assert "estimated" in figure.layout.annotations[0].text


def test_what_has_no_order_is_refused_with_the_cure(small_demo):
    with pytest.raises(InputError, match="Draw its prediction"):
        route_map(small_demo, small_demo.test[0].blind())
    with pytest.raises(InputError, match="one route or one prediction"):
        route_map(small_demo, small_demo.test)
