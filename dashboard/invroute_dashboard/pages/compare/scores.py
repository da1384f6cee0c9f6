"""The figures above and below Compare's map."""

import streamlit as st

from invroute.lastmile import Evaluation, RouteResult
from invroute.routes.dataset import Dataset
from invroute.routes.splits import split_in_words
from invroute.wording import counted
from invroute_dashboard.pages.compare.controls import MODEL
from invroute_dashboard.sections import measures


def show_headline(data: Dataset, result: RouteResult, rival: str, trained: Evaluation) -> None:
    tested = [each.route for each in trained.results.values()]
    score = "estimated score" if data.times_estimated else "score"
    whose = "" if rival == MODEL else f" ({rival.lower()})"
    legs = len(result.route.stop_ids) - 1  # The measure leaves out the drive back to the depot.
    same = measures.UNDEFINED if result.same_legs is None else f"{round(result.same_legs * legs)} of {legs}"
    with st.container(horizontal=True, border=True, gap="medium", key="figures"):
        st.metric(f"This route's {score}{whose}", f"{result.score:.4f}", help=f"Lower is closer. {measures.SCORE_HELP}")
        st.metric("Same legs as the driver", same, help=f"{measures.LEGS_HELP} A drive back to the depot is left out.")
        st.metric("Stop pairs in the driver's order", measures.pairs_share(result), help=measures.PAIRS_HELP)
        st.metric(
            measures.minutes_label(data),
            f"{result.minutes:,.0f} :gray[:small[driver {result.driver_minutes:,.0f}]]",
            help="Time on the road, without the time spent at stops. Both orders are timed with the same travel times"
            + (", which are estimated from distances." if data.times_estimated else "."),
        )
        st.metric(
            f"Depot mean, {counted(trained.routes, 'route')}",
            f"{trained.score:.4f}",
            help=f"The model's mean {score} on the test routes. The 95% interval is {trained.interval.low:.4f} to "
            f"{trained.interval.high:.4f}. {split_in_words(data.train, tested)}",
        )


def show_score_parts(result: RouteResult) -> None:
    parts = result.parts
    with st.expander("How this route's score is made"):
        st.write(f"{measures.SCORE_HELP} It is the sequence deviation × the edit distance ÷ the edits.")
        with st.container(horizontal=True, gap="medium"):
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
            if measures.has_own_zones(result):
                st.metric(
                    "Zone error",
                    f"{result.zone_error:.0%}",
                    help=f"{result.misplaced_zones} of {result.zones} zones are not at the driver's position. This is "
                    "no part of the score: a reversed route scores 0, yet misplaces nearly every zone.",
                )
