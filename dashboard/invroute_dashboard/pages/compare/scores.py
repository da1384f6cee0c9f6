"""The figures above and below Compare's map."""

from collections.abc import Mapping

import streamlit as st

from invroute.lastmile import Evaluation, RouteResult
from invroute.routes.dataset import Dataset
from invroute.routes.splits import split_in_words
from invroute.wording import counted
from invroute_dashboard import widgets
from invroute_dashboard.pages.compare.controls import MODEL, SHORTEST, UNTRAINED
from invroute_dashboard.text import duration

SCORE_HELP = (
    "The score of Amazon's last-mile challenge: 0 for the driver's own order, and about 1 for a random one. "
    "It grows with how far the order strays, and with the driving time between the stops that were swapped."
)


def show_headline(data: Dataset, result: RouteResult, rival: str, evaluations: Mapping[str, Evaluation]) -> None:
    trained, untrained = evaluations[MODEL], evaluations[UNTRAINED]
    tested = [each.route for each in trained.results.values()]
    score = "estimated score" if data.times_estimated else "score"
    whose = "" if rival == MODEL else f" ({rival.lower()})"
    with st.container(horizontal=True, border=True, gap="medium"):
        st.metric(f"This route's {score}{whose}", f"{result.score:.4f}", help=f"Lower is better. {SCORE_HELP}")
        if result.zones:
            st.metric(
                "Its zone error",
                f"{result.zone_error:.0%}",
                help=f"{result.misplaced_zones} of {result.zones} zones are not at the driver's position. A "
                f"reversed route scores 0, yet misplaces nearly every zone. "
                f"The model's figure for the depot is {trained.zone_error:.0%}.",
            )
        else:
            widgets.agreement_metric("Its order agreement", result)
        st.metric(
            f"Depot mean, {counted(trained.routes, 'route')}",
            f"{trained.score:.4f}",
            help=f"The model's mean {score} on the test routes. The 95% interval is {trained.interval.low:.4f} to "
            f"{trained.interval.high:.4f}. {split_in_words(data.train, tested)}",
        )
        st.metric("Untrained model's mean", f"{untrained.score:.4f}", help="The same settings, before any learning.")
        st.metric(
            "Shortest tour's mean",
            f"{evaluations[SHORTEST].score:.4f}" if SHORTEST in evaluations else "…",
            help="The quickest tour through the stops, whatever drivers do.",
        )


def show_route_facts(result: RouteResult) -> None:
    parts = result.parts
    with st.container(horizontal=True, border=True, gap="medium"):
        st.metric("Driver's time on the road", duration(result.driver_seconds), help="Without the time spent at stops.")
        st.metric("Predicted route's time", duration(result.predicted_seconds))
        st.metric(
            "Sequence deviation",
            f"{parts.sequence_deviation:.4f}",
            help="How far apart, in the driver's order, the stops lie that the prediction puts next to each other.",
        )
        st.metric(
            "Edit distance",
            f"{parts.edit_distance:.1f}",
            help="The travel time between the two stops at each position, in standard deviations, summed.",
        )
        st.metric("Edits", parts.edits, help="The positions at which the two routes have different stops.")
    st.caption("The score is the sequence deviation × the edit distance ÷ the edits.")
