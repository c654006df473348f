"""The button that tunes a proposal."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mcviz.errors import InputError
from mcviz.ui.controls import Controls, Item
from mcviz.ui.style import say

# From a page's settings to changes of its link, and what to tell the user.
Tuner = Callable[[Any], tuple[dict[str, str], str]]


def tune_button(tuner: Tuner, help: str) -> Item:
    def draw(controls: Controls) -> None:
        visit = controls.visit
        if st.button("Tune the proposal", help=help, disabled=controls.run is None, width="stretch"):
            try:
                with st.spinner("Tuning…"):
                    changes, message = tuner(controls.run.settings)
            except InputError as error:
                changes, message = {}, error.message
            visit.change(changes)
            visit.notes["message"] = message
            st.rerun()
        if "message" in visit.notes:
            say(visit.notes["message"])

    return draw
