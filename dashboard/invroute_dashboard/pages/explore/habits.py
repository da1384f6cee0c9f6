"""What a depot's drivers tend to do, which is what the paper's penalties stand for."""

from collections.abc import Sequence

import streamlit as st

from invroute.lastmile.zones.hierarchy import LEVELS, RouteHabits, finishing, id_steps
from invroute_dashboard import widgets
from invroute_dashboard.pages.explore.figures import finishing_by_quality, id_step_shares

_LARGEST_ID_STEP = 6


def show_habits(habits: Sequence[RouteHabits], nested: bool) -> None:
    st.subheader("What drivers tend to do", anchor=False)
    if not finishing(habits, "zone").served:
        st.info("These routes have no driver's sequence, so they show no habits.", icon=":material/info:")
        return
    zone, area, region = (finishing(habits, level).share for level in LEVELS)
    if not nested:
        st.markdown(f"They finish **{zone:.0%} of zones** before leaving them, and come back to the others.")
        return
    staying, moving = st.columns(2, gap="large")
    with staying:
        st.markdown(
            f"Before leaving, they finish **{zone:.0%} of zones**, **{area:.0%} of areas** "
            f"and **{region:.0%} of regions**."
        )
        widgets.chart(finishing_by_quality(habits), "finishing")
        st.caption(
            "By quality, with the number of routes. The paper's model keeps zones whole, "
            "and penalises leaving the other two."
        )
    counts = id_steps(habits, _LARGEST_ID_STEP)
    if sum(counts):
        with moving:
            st.markdown(f"In **{counts[1] / sum(counts):.0%} of moves**, the next zone's id is just one step away.")
            widgets.chart(id_step_shares(counts), "id steps")
            st.caption("One step changes one number or letter by one. The paper's model penalises each step.")
