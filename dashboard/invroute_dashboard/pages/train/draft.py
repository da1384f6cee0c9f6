"""The settings in Train's form, which the pages take on only when the visitor presses Train."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from invroute.lastmile import Settings
from invroute.lastmile.kinds import KINDS
from invroute_dashboard import background, state, training, widgets

_KEPT_BETWEEN_MODELS = ("share", "solver", "stop_solver", "seed")


@dataclass
class Draft:
    settings: Settings
    """What the form shows."""
    in_use: Settings
    """The settings that the pages had when the form last looked."""
    last_trained: Settings | None = None

    def follow(self, in_use: Settings) -> None:
        """Start afresh if a link or another page has changed the settings."""
        if in_use != self.in_use:
            self.settings = self.in_use = in_use

    def edit(self, name: str, value: Any) -> None:
        if name != "model":
            self.settings = self.settings.but(**{name: value})
            return
        # Step sizes and penalties mean something else in another model, so it starts from its own defaults.
        kept = {field: getattr(self.settings, field) for field in _KEPT_BETWEEN_MODELS if KINDS[value].applies(field)}
        self.settings = Settings(model=value, **kept)

    def submit(self, *, in_use_is_trained: bool) -> Settings:
        """Returns the settings to train."""
        if in_use_is_trained:
            self.last_trained = self.in_use
        self.in_use = self.settings
        return self.in_use

    def roll_back(self) -> Settings:
        """Returns the settings to show after a cancel: the last that were trained, or else the untrained model's.

        The form keeps what was typed.
        """
        earlier = self.last_trained
        self.in_use = earlier if earlier and earlier != self.in_use else self.in_use.but(epochs=0)
        return self.in_use


def current_draft() -> Draft:
    in_use = state.choices().settings
    draft: Draft = st.session_state.setdefault("draft", Draft(in_use, in_use))
    draft.follow(in_use)
    return draft


def train_draft() -> None:
    widgets.report_changes()
    job = background.current(training.SLOT)
    if job and job.state == "failed":
        background.cancel(training.SLOT)  # So that the same settings are tried again.
    draft, trained = current_draft(), job is not None and job.state == "done"
    if trained and draft.settings == draft.in_use:
        st.toast("The model is already trained with these settings. Change one, such as **Epochs**, and train again.")
    state.choices().adopt(draft.submit(in_use_is_trained=trained))


def cancel_training() -> None:
    state.choices().adopt(current_draft().roll_back())
    st.toast("Training was cancelled.")
