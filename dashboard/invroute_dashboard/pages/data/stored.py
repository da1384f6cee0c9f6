"""The visitor's stored data sets, to open or delete."""

import streamlit as st

from invroute.data.reading.faults import renaming
from invroute.data.reading.limits import size_text
from invroute.errors import InputError
from invroute.wording import counted
from invroute_dashboard import state
from invroute_dashboard.text import plain


def show_stored() -> None:
    st.subheader("Your data sets", anchor=False)
    listing = state.visitor_store().listing()
    if not listing.entries and not listing.unreadable:
        st.caption("None yet. What you add is listed here, and can be chosen on every page.")
    for entry in listing.entries:
        facts = [
            counted(len(entry.depots), "depot"),
            counted(entry.train_routes + entry.test_routes, "route"),
            *[f"{entry.skipped_routes:,} skipped"] * bool(entry.skipped_routes),
            *["estimated travel times"] * entry.times_estimated,
            *["real roads"] * bool(entry.roads),
            size_text(entry.size_with_roads),
            f"added {entry.imported[:10]}",
        ]
        _row(entry.name, " · ".join(facts), readable=True)
    for name, reason in listing.unreadable.items():
        _row(name, f":red[{plain(reason)}]", readable=False)


def choose(name: str) -> None:
    state.choices().data, state.choices().route = name, ""


def _row(name: str, caption: str, *, readable: bool) -> None:
    with st.container(horizontal=True, border=True, vertical_alignment="center"):
        st.markdown(f"**{plain(name)}**  \n:small[:gray[{caption}]]", width="stretch")
        if readable:
            is_open = name == state.choices().data
            label = "Opened" if is_open else "Open"
            st.button(label, key=f"open {name}", disabled=is_open, on_click=choose, args=(name,))
        if st.button("Delete", key=f"delete {name}", icon=":material/delete:"):
            _confirm_deletion(name)


@st.dialog("Delete this data set?")
def _confirm_deletion(name: str) -> None:
    st.markdown(f"The stored copy of **{plain(name)}** will be gone for good. The file that it came from stays.")
    with st.container(horizontal=True, horizontal_alignment="right"):
        keep, delete = st.button("Keep it"), st.button("Delete for good", type="primary")
    if delete:
        try:
            with renaming(state.visitor_store().home, "the store"):
                state.remove_dataset(name)
        except InputError as error:
            st.error(plain(error), icon=":material/error:")
            return
        if state.choices().data == name:
            choose(state.data_names()[0])
    if keep or delete:
        st.rerun()
