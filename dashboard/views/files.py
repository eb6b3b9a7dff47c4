"""Uploads with a preview, templates, each refusal with its rows, and the files that came in."""

from functools import cache

import streamlit as st

from ...config.language import tr
from ...daemon.inbox.apply_file import Applied
from ...daemon.reading import Refused, templates
from ...daemon.service import queries
from ..controls import receipts, widgets
from ..data.visit import Visit
from ..figures import comparison, files
from ..forms import trial
from ..setup import mapping
from ..style.markup import Html, button, heading, note, panel, quiet, tag

REFUSALS_SHOWN = 10
DEALT_WITH = "dealt-with"
_templates = cache(templates)


def show(visit: Visit) -> None:
    with st.container():
        for name in visit.schedule.document["held"]:
            _held(visit, name)
        for number, file in enumerate(visit.refusals[:REFUSALS_SHOWN]):
            with widgets.card(f"refusal-{number}"):
                _refusal(visit, file)
    with widgets.card("upload"):
        st.html(heading(tr("Send a file"), tr("or save it in {folder}", folder=visit.site.inbox)))
        if visit.may_act:
            _upload(visit)
        else:
            st.html(quiet(tr("This login is read-only.")))
    if came := queries.files(visit.site):
        listed = tag("div.scrolls.tall", files.file_table(came, visit.schedule.time, visit.may_act))
        st.html(panel(tr("Files that came in"), "", listed))
    with widgets.card("templates"):
        st.html(heading(tr("Templates"), tr("The columns tell the kind of file; its name does not")))
        with widgets.toolbar():
            for name, content in _templates().items():
                widgets.download(name, name, content)


def _held(visit: Visit, name: str) -> None:
    advice = tr("It would end most of the open orders. If that is right, confirm it. If not, drop the whole export.")
    confirm = button(tr("Confirm"), "send", tr("confirm {name}", name=name), {"action": "confirm"})
    st.html(note("bad", tr("{name} waits for your word.", name=name), advice, confirm if visit.may_act else None))


def _upload(visit: Visit) -> None:
    state = st.session_state
    label = tr("CSV, Excel, ODS or JSON. You see how it is read before it is sent.")
    upload = st.file_uploader(label, key=f"upload-{state.get('uploads', 0)}")
    if upload is None:
        state.pop("preview", None)
        return
    if state.get("preview", (None,))[0] != upload.file_id:
        state["preview"] = upload.file_id, _read(visit, upload.name, upload.getvalue())
    reading = state["preview"][1]
    if isinstance(reading, Refused):
        if not mapping.offer(visit, upload.name, upload.getvalue(), then=_clear_upload):
            st.html(note("bad", tr("This file would be refused."), tr("Correct it, and choose it again.")))
            st.html(files.fault_table(reading.faults))
        return
    if st.toggle(tr("Change what its columns mean"), key=f"remap-{upload.file_id}"):
        mapping.offer(visit, upload.name, upload.getvalue(), then=_clear_upload)
        return
    st.html(files.preview(visit.schedule, reading))
    answer = st.container()
    with widgets.toolbar():
        if st.button(tr("Try it first"), key="try-file"):
            with answer, st.spinner(tr("Working out what would happen")):
                state["file tried"] = upload.file_id, _tried(visit, upload.name, upload.getvalue())
        st.button(tr("Send to the inbox"), type="primary", on_click=_send, args=(visit, upload.name, upload.getvalue()))
    if state.get("file tried", (None,))[0] == upload.file_id:
        answer.html(state["file tried"][1])


def _tried(visit: Visit, name: str, data: bytes) -> Html:
    try:
        before, after, quote = trial.tried(visit, data, name=name)
    except trial.FAILURES as failure:
        return trial.complaint(failure)
    return comparison.answer(before, after, quote.costs)


def _read(visit: Visit, name: str, data: bytes) -> Applied | Refused:
    try:
        return queries.preview(visit.site, name, data)
    except Refused as refusal:
        return refusal


def _send(visit: Visit, name: str, data: bytes) -> None:
    receipts.send(visit, name, data, name)
    _clear_upload()


def _clear_upload() -> None:
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # a new key empties the uploader


def _refusal(visit: Visit, file: queries.DroppedFile) -> None:
    title = tr("Rows set aside: {names}.") if file.set_aside_as else tr("Refused: {names}.")
    kept = tr("{time}, kept as {path}", time=visit.schedule.time.words(file.at or visit.now), path=file.in_rejected)
    with widgets.toolbar():
        st.html(heading(title.format(names=file.name), kept))
        if file.set_aside_as and (path := visit.site.root / file.set_aside_as).exists():
            widgets.download(tr("The rows, to correct"), path.name, path.read_bytes)
        if visit.may_act:
            meaning = tr("Moves the file to {folder}, and takes the warning away", folder=f"rejected/{DEALT_WITH}")
            st.button(
                tr("Dealt with"), key=f"dealt-{file.in_rejected}", help=meaning, on_click=_put_away, args=(visit, file)
            )
    if not mapping.for_refused(visit, file):
        st.html(tag("div.scrolls", files.fault_table(file.faults)) if file.faults else note("bad", "", file.error))


def _put_away(visit: Visit, file: queries.DroppedFile) -> None:
    folder = visit.site.rejected / DEALT_WITH / str(file.at)
    folder.mkdir(parents=True, exist_ok=True)
    for path in (visit.site.root / file.in_rejected, visit.site.root / f"{file.in_rejected}.error.txt"):
        if path.exists():
            path.replace(folder / path.name)
