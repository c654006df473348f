"""Taking a visitor's own data, uploaded or pasted."""

import streamlit as st

from mcviz.data.file import DataFile
from mcviz.ui.controls import Controls
from mcviz.ui.style import complain, say

PRIVACY = "Your data stay in memory and are private to you. A link does not carry them."


def data_input(controls: Controls, paste_example: str) -> None:
    visit = controls.visit
    # Fresh keys are the only way to empty an uploader.
    round_ = visit.notes.get("data-round", 0)
    upload_key, paste_key = (f"{visit.link.page}-{name}-{round_}" for name in ("upload", "paste"))

    def take(data: DataFile | None) -> None:
        visit.data = data
        # Columns chosen for another file mean nothing for this one.
        visit.change({name: None for name in visit.explorer.fields if name.endswith("column")})

    def take_upload() -> None:
        file = st.session_state[upload_key]
        take(DataFile(file.name, file.getvalue()) if file else None)

    def take_paste() -> None:
        text = st.session_state[paste_key]
        take(DataFile("the pasted text", text.encode()) if text.strip() else None)

    def forget() -> None:
        visit.notes["data-round"] = round_ + 1
        take(None)

    st.file_uploader("Upload a file", key=upload_key, on_change=take_upload, help="Text, CSV or .xlsx, up to 5 MB.")
    st.text_area("Or paste", key=paste_key, on_change=take_paste, placeholder=paste_example, height=90)
    if controls.error and controls.is_wrong("data"):
        complain(controls.error)
    say(PRIVACY)
    if visit.data:
        st.button("Remove my data", on_click=forget, width="stretch")
