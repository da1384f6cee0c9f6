"""Training on a data set and taking its predicted routes away."""

from collections.abc import Sequence

import streamlit as st

from invroute.data import open_dataset
from invroute.data.store.datasets import DEMO, Store
from invroute.lastmile import Prediction, predict, train
from invroute.routes.dataset import Dataset
from invroute.wording import counted
from invroute_dashboard import background, state, theme, widgets
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.jobs import Job
from invroute_dashboard.sections.exports import export_routes
from invroute_dashboard.sections.route_map import route_label, show_one_order

_SLOT = "predictions"
_Outcome = tuple[list[Prediction], tuple[str, ...]]


def show_predictions(data: Dataset) -> None:
    st.subheader("Predicted routes", anchor=False)
    wanted = [route for route in data.test if route.sequence is None]
    kind = "routes with no sequence" if wanted else "test routes"
    noun = "route" if wanted else "test route"
    if not (wanted := wanted or list(data.test)):
        st.caption("This data set has no route to predict. Add rows with no sequence.")
        return
    names, settings = state.data_names(), state.choices().settings
    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = st.selectbox(
            "Learn from",
            names,
            index=names.index(data.name),
            format_func=widgets.data_label,
            key=f"learn from {data.name}",
            width=210,
        )
        store = state.visitor_store() if source in state.visitor_store() else Store()
        key = (state.session_id(), data.fingerprint, source, _version(store, source), settings)

        def work(job: Job[_Outcome]) -> _Outcome:
            history = data if source == data.name else open_dataset(DEMO) if source == DEMO else store.load(source)
            depots = {route.depot for route in wanted}
            taught = history.with_routes((route for route in history.train if route.depot in depots), ())
            model = train(taught, settings, progress=job.report)
            predictions = predict(model, data.with_routes((), wanted), progress=job.report)
            return list(predictions.values()), predictions.notes

        if st.button(f"Predict {counted(len(wanted), noun)}", type="primary", icon=":material/route:"):
            background.start(_SLOT, key, work)
        st.caption(f"Trains with the Train page's settings, then orders the stops of the {kind}.", width=280)
    job = background.current(_SLOT)
    if job and job.key == (_SLOT, key) and (outcome := background.outcome(_SLOT)):
        predictions, notes = outcome
        _show_one(data, predictions)
        if unrouted := sum(len(prediction.route.unrouted) for prediction in predictions):
            st.warning(f"{counted(unrouted, 'order')} could not be routed. The download lists each with its reason.")
        export_routes(data, predictions, data.name, "predicted")
        widgets.show_notes(note for note in notes if note not in data.notes)


def _show_one(data: Dataset, predictions: Sequence[Prediction]) -> None:
    by_route = {prediction.route.id: prediction for prediction in predictions}
    labels = {name: route_label(prediction.route) for name, prediction in by_route.items()}
    chosen = by_route[widgets.pick(f"Ordered {counted(len(labels), 'route')}", labels, key="predicted", width=300)]
    order = Order("Model", theme.MODEL, chosen.sequence)
    show_one_order(data, chosen.route, order, key="predicted map", height=400)


def _version(store: Store, name: str) -> str:
    return next((entry.fingerprint for entry in store.listing().entries if entry.name == name), "")
