"""Asks what the columns of a refused file mean, keeps the answer for files with those headings, and takes it in."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from hashlib import sha256

import streamlit as st

from ...config.language import tr, trn
from ...config.mistakes import PlantError
from ...config.spelling import AUTO
from ...daemon.drafting.saving import drop
from ...daemon.drafting.survey import Choice, Surveyed, survey
from ...daemon.reading import MAX_BYTES, Refused
from ...daemon.reading.faults import Fault
from ...daemon.service import queries
from ...daemon.service.plant_changes import save_spelling, try_spelling
from ...daemon.site import SiteError
from ..controls import receipts
from ..data.visit import Visit
from ..style.markup import Html, heading, note, tag
from ..style.told import told
from . import columns


@dataclass
class Mapping:
    """`tried` is what was last asked, with the tables as they are then read, and the verdict."""

    asks_for: set[str]
    choices: dict[tuple[str, str], Choice] = field(default_factory=dict)
    tried: tuple[str, list[Surveyed], bool, Html] | None = None


def for_refused(visit: Visit, file: queries.DroppedFile) -> bool:
    path = visit.site.root / file.kept_as
    is_at_hand = visit.may_act and file.outcome == "refused" and path.is_file() and path.stat().st_size <= MAX_BYTES
    if is_at_hand and queries.fate(visit.site, file.name).outcome != "refused":
        st.html(note("info", "", tr("It has been sent again.")))
        return True
    return is_at_hand and offer(visit, file.name, path.read_bytes(), place=file.kept_as)


def offer(visit: Visit, name: str, data: bytes, place: str = "", then: Callable[[], None] = lambda: None) -> bool:
    """False, and nothing shown, if it is refused for something other than its headings or how it is spelled."""
    key = sha256(f"{place} {name}".encode(errors="replace") + data).hexdigest()[:12]
    known = st.session_state.setdefault("mappings", {})
    if key not in known:
        known[key] = _needed(visit, name, data)
    if not visit.may_act or (mapping := known[key]) is None:
        return False
    st.html(heading(tr("What do its columns mean?"), tr("This is kept for all files with these headings")))
    grids, spelling = st.container(), columns.ask_for_spelling(key, mapping.asks_for)
    if mapping.tried is None or mapping.tried[0] != repr((mapping.choices, spelling)):
        read = partial(survey, name, data, queries.plant(visit.site), datetime.now(UTC), use="file")
        columns.confirm(read(mapping.choices), confirmed := dict(mapping.choices))
        tables = list(read(confirmed))
        verdicts = _verdict(visit, name, data, tables, spelling, mapping)
        mapping.tried = repr((mapping.choices, spelling)), tables, *verdicts
    _, tables, is_good, verdict = mapping.tried
    with grids:
        for sheet, table in enumerate(tables):
            if len(tables) > 1:
                st.html(tag("p.quiet", table.name))
            columns.ask(f"{key}-{sheet}", table, mapping.choices)
    st.html(verdict)
    if st.button(tr("Save and take it in"), type="primary", disabled=not is_good, key=f"take-{key}"):
        try:
            save_spelling(visit.site, _layouts(tables), spelling)
        except (PlantError, SiteError, OSError) as error:
            st.html(note("bad", tr("Nothing was saved."), str(error)))
            return True
        receipts.follow(receipts.Receipt(drop(visit.site, name, data), name))
        del known[key]
        then()
        st.rerun()
    return True


def _needed(visit: Visit, name: str, data: bytes) -> Mapping | None:
    try:
        return Mapping(_open_questions(queries.preview(visit.site, name, data).reading.set_aside))
    except Refused as refused:
        questions = _open_questions(refused.faults)
        return Mapping(questions) if refused.preview or questions else None


def _open_questions(faults: Iterable[Fault]) -> set[str]:
    return {key for fault in faults for key in columns.QUESTIONS if f"import.{key}" in fault.remedy}


def _ask_too(mapping: Mapping, faults: Iterable[Fault]) -> None:
    if news := _open_questions(faults) - mapping.asks_for:
        mapping.asks_for |= news
        st.rerun()


def to_settle_here(doubt: str) -> str:
    """In place of the sentences that name a key which this form sets."""
    key = re.search(rf"import\.(columns|layouts|{'|'.join(columns.QUESTIONS)})", doubt)
    cause = doubt[: key.start()].rpartition(". ")[0] if key else ""
    return f"{cause}. {tr('You can say that above.')}" if cause else told(doubt)


def _layouts(tables: list[Surveyed]) -> dict[str, dict[str, str]]:
    return {table.label: table.for_these_headings for table in tables if set(table.mapping.values()) - {AUTO}}


def _verdict(
    visit: Visit, name: str, data: bytes, tables: list[Surveyed], spelling: dict[str, str], mapping: Mapping
) -> tuple[bool, Html]:
    try:
        reading = try_spelling(visit.site, name, data, _layouts(tables), spelling).reading
    except Refused as refused:
        _ask_too(mapping, refused.faults)
        if _open_questions(refused.faults[:1]):
            return False, note("warn", tr("Not usable yet:"), f"{refused.faults[0].cause}.")
        if refused.preview:
            return False, note("warn", tr("Not usable yet:"), f"{refused.faults[0].cause}.", columns.needed("file"))
        return False, note("warn", tr("Not usable yet:"), str(refused.faults[0]))
    _ask_too(mapping, reading.set_aside)
    doubts = [*reading.warnings, *map(str, reading.set_aside[:1])]
    good = note("good", trn("{n} row can be taken in.", "{n} rows can be taken in.", len(set(reading.places))))
    return True, tag("div.notes", good, *(note("warn", "", to_settle_here(doubt)) for doubt in doubts))
