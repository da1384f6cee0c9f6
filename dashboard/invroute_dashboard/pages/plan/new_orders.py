"""Planning orders that have no vehicle yet: the data set's own, or an uploaded file's."""

import hashlib
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from invroute.data.files.suffixes import TABLE_SUFFIXES
from invroute.data.importing.uploads import UploadedFile
from invroute.data.reading import limits
from invroute.fleet import DayPlan
from invroute.fleet.order_file import example_orders, read_orders
from invroute.fleet.planning import MOST_VEHICLES, plan_orders
from invroute.progress import Progress
from invroute.routes.day import Day, open_days
from invroute.wording import counted
from invroute_dashboard import widgets
from invroute_dashboard.pages.plan.details import LEARNED, SHORTEST, show_downloads, show_vehicles
from invroute_dashboard.pages.plan.maps import show_plans, vehicle_colours
from invroute_dashboard.pages.plan.work import Desk, result_of, show_settings
from invroute_dashboard.text import day_label, file_name, plain

_UNPLACED_SHOWN = 12


def show_new_orders(desk: Desk, controls: DeltaGenerator) -> None:
    source, found = _orders(desk)
    if not found:
        return
    days = {day.date: day for day in found}
    with controls:
        labels = {date: day_label(date) for date in days}
        day = days[widgets.pick("Day", labels, key=f"open day {source}", width=180)]
        vehicles = st.number_input(
            "Vehicles", 1, MOST_VEHICLES, None, placeholder="As usual", key="plan vehicles", width=130
        )
        capacity = st.number_input(
            "Capacity", 0.001, 1e12, None, 1.0, "%g", placeholder="As stated", key="plan capacity", width=130
        )
        show_settings()
    if (planner := desk.planner(day.date)) is None:
        return

    def work(progress: Progress) -> dict[str, DayPlan]:
        ours = plan_orders(desk.data, planner, day, desk.settings, vehicles, capacity, progress)
        by_distance = replace(desk.settings, habit=0.0)
        shortest = plan_orders(desk.data, planner, day, by_distance, ours.vehicles or None, capacity, progress)
        return {LEARNED: ours, SHORTEST: shortest}

    key = (desk.data.fingerprint, source, day.date, desk.settings, vehicles, capacity)
    if (plans := result_of("day plans", key, work)) is not None:
        _show_result(desk, plans)


def _orders(desk: Desk) -> tuple[str, list[Day]]:
    """What tells this source of orders from others, and its days."""
    stored = open_days(desk.data.test, {desk.days[-1].depot: desk.days})
    with st.expander("Upload orders", expanded=not stored, icon=":material/upload:"):
        file = st.file_uploader(
            "One row an order. A known stop needs only its stop_id. Demands, windows and service times are optional.",
            type=list(TABLE_SUFFIXES),
            max_upload_size=limits.MAX_UPLOAD_BYTES // limits.MEGABYTE,
            key=f"orders {desk.data.fingerprint}",
        )
        example = example_orders(desk.data, desk.days)
        widgets.download("An example file", example, file_name(desk.days[-1].depot, "orders", suffix="csv"))
    if file is None:
        return desk.data.fingerprint, stored
    upload = UploadedFile(file.name, file.getvalue())
    digest = hashlib.sha256(upload.name.encode(errors="replace") + upload.data).hexdigest()
    read = result_of("orders", (desk.data.fingerprint, digest), lambda _: read_orders(upload, desk.data, desk.days))
    days, notes = read or ([], [])
    widgets.show_notes(notes)
    return digest, days


def _show_result(desk: Desk, plans: dict[str, DayPlan]) -> None:
    ours, colours = plans[LEARNED], vehicle_colours(plans.values())
    if ours.vehicles:
        show_plans(desk.data, plans, colours, {})
        unit = ours.travel.unit
        with st.container(horizontal=True, border=True):
            placed = sum(map(len, ours.tours))
            st.metric("Orders placed", f"{placed:,} of {placed + len(ours.unplaced):,}")
            st.metric("Vehicles", len(ours.vehicles))
            label, rival = "Distance" if unit == "km" else "Driving time", f"Shortest: {plans[SHORTEST].distance:,.0f}"
            st.metric(label, f"{ours.distance:,.0f} {unit}", rival, "off", delta_arrow="off")
        with st.container(horizontal=True):
            show_downloads(desk.data, ours, primary=True)
    if left := ours.unplaced:
        lines = [f"- **{plain(order.stop_id)}**: {plain(order.reason)}" for order in left[:_UNPLACED_SHOWN]]
        lines += ["- The downloads list the others."] * (len(left) > _UNPLACED_SHOWN)
        st.warning(
            "\n".join([f"{counted(len(left), 'order')} could not be placed.", *lines]), icon=":material/warning:"
        )
    widgets.show_notes(ours.notes)
    if ours.vehicles:
        show_vehicles(plans, colours)
