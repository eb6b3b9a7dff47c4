"""Uploads with a preview, templates, and each refusal with its rows."""

from functools import cache

import streamlit as st

from ...daemon.reading import Reading, Refused, templates
from ...daemon.service import queries
from ...daemon.state.wording import counted
from ..controls import receipts, widgets
from ..data.visit import Visit
from ..figures import files
from ..style.markup import heading, note, tag

REFUSALS_SHOWN = 10
DEALT_WITH = "dealt-with"
_templates = cache(templates)


def show(visit: Visit) -> None:
    left, right = st.columns([3, 2])
    with left, widgets.card("upload", height="stretch"):
        st.html(heading("Send a file", f"or save it in {visit.site.inbox}"))
        if visit.may_act:
            _upload(visit)
        else:
            st.html(tag("p.quiet", "This login is read-only."))
    with right, widgets.card("templates", height="stretch"):
        st.html(heading("Templates", "The columns tell the kind of file; its name does not"))
        with st.container(horizontal=True, gap="xsmall"):
            for name, content in _templates().items():
                widgets.download(name, name, content)
    with st.container():
        for number, file in enumerate(visit.refusals[:REFUSALS_SHOWN]):
            with widgets.card(f"refusal-{number}"):
                _refusal(visit, file)
    if rows := files.file_rows(queries.files(visit.site), visit.schedule.time):
        with widgets.card("files"):
            st.html(heading("Files that came in"))
            widgets.sheet("files", rows, 8, ("How it was read",))


def _upload(visit: Visit) -> None:
    state = st.session_state
    label = "CSV, Excel, ODS or JSON. You see how it is read before it is sent."
    upload = st.file_uploader(label, key=f"upload-{state.get('uploads', 0)}")
    if upload is None:
        state.pop("preview", None)
        return
    if state.get("preview", (None,))[0] != upload.file_id:
        state["preview"] = upload.file_id, _read(visit, upload.name, upload.getvalue())
    reading = state["preview"][1]
    if isinstance(reading, Refused):
        st.html(note("bad", "This file would be refused.", "Correct it, and choose it again."))
        st.html(files.fault_table(reading.faults))
        return
    tables = files.preview_tables(reading, visit.schedule.time)
    counts = ", ".join(counted(count, kind) for kind, (count, _) in tables.items()) or "no rows to plan"
    st.html(tag("div.stack", note("good", f"Read as {counts}."), tag("p.quiet", " · ".join(reading.notes))))
    for kind, (_, rows) in tables.items():
        widgets.sheet(f"preview-{kind}", rows, 6, years=True)
    st.button("Send to the inbox", type="primary", on_click=_send, args=(visit, upload.name, upload.getvalue()))


def _read(visit: Visit, name: str, data: bytes) -> Reading | Refused:
    try:
        return queries.preview(visit.site, name, data).reading
    except Refused as refusal:
        return refusal


def _send(visit: Visit, name: str, data: bytes) -> None:
    receipts.send(visit, name, data, name)
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # a new key empties the uploader


def _refusal(visit: Visit, file: queries.DroppedFile) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        when = visit.schedule.time.words(file.at or visit.now)
        st.html(heading(f"Refused: {file.name}", f"{when}, kept as {file.kept_as}"))
        if visit.may_act:
            meaning = f"Moves the file to rejected/{DEALT_WITH}, and takes the warning away"
            st.button("Dealt with", key=f"dealt-{file.kept_as}", help=meaning, on_click=_put_away, args=(visit, file))
    st.html(files.fault_table(file.faults) if file.faults else note("bad", "", file.error))


def _put_away(visit: Visit, file: queries.DroppedFile) -> None:
    folder = visit.site.rejected / DEALT_WITH / str(file.at)
    folder.mkdir(parents=True, exist_ok=True)
    for path in (visit.site.root / file.kept_as, visit.site.root / f"{file.kept_as}.error.txt"):
        if path.exists():
            path.replace(folder / path.name)
