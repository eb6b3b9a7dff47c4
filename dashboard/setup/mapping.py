"""Asks what the columns of a refused file mean, keeps the answer for files with those headings, and takes it in."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from hashlib import sha256

import streamlit as st

from ...config.language import tr, trn
from ...config.mistakes import PlantError
from ...config.spelling import AUTO
from ...daemon.drafting.saving import drop
from ...daemon.drafting.survey import Choice, Surveyed, survey
from ...daemon.reading import MAX_BYTES, Refused
from ...daemon.service import queries
from ...daemon.service.plant_changes import save_spelling, try_spelling
from ...daemon.site import SiteError
from ..controls import receipts
from ..data.visit import Visit
from ..style.markup import Html, heading, note, tag
from . import columns


@dataclass
class Mapping:
    """`tried` is what was last asked, with the tables as they are then read, and the verdict."""

    asks_for_dates: bool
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
    """False, and nothing shown, if it is refused for something other than its headings or the order of its dates."""
    key = sha256(f"{place} {name}".encode(errors="replace") + data).hexdigest()[:12]
    known = st.session_state.setdefault("mappings", {})
    if key not in known:
        known[key] = _needed(visit, name, data)
    if not visit.may_act or (mapping := known[key]) is None:
        return False
    st.html(heading(tr("What do its columns mean?"), tr("This is kept for all files with these headings")))
    grids, dates = st.container(), columns.ask_for_dates(f"dates-{key}") if mapping.asks_for_dates else None
    if mapping.tried is None or mapping.tried[0] != repr((mapping.choices, dates)):
        tables = list(survey(name, data, queries.plant(visit.site), datetime.now(UTC), mapping.choices, use="file"))
        mapping.tried = repr((mapping.choices, dates)), tables, *_verdict(visit, name, data, tables, dates, mapping)
    _, tables, is_good, verdict = mapping.tried
    with grids:
        for sheet, table in enumerate(tables):
            if len(tables) > 1:
                st.html(tag("p.quiet", table.name))
            columns.ask(f"{key}-{sheet}", table, mapping.choices)
    st.html(verdict)
    if st.button(tr("Save and take it in"), type="primary", disabled=not is_good, key=f"take-{key}"):
        try:
            save_spelling(visit.site, _layouts(tables), dates)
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
        queries.preview(visit.site, name, data)
    except Refused as refused:
        return Mapping(_is_of_dates(refused)) if refused.preview or _is_of_dates(refused) else None
    return Mapping(asks_for_dates=False)  # the plant has been edited since


def _is_of_dates(refused: Refused) -> bool:
    return any("import.dates" in fault.remedy for fault in refused.faults)


def _layouts(tables: list[Surveyed]) -> dict[str, dict[str, str]]:
    return {table.label: table.for_these_headings for table in tables if set(table.mapping.values()) - {AUTO}}


def _verdict(
    visit: Visit, name: str, data: bytes, tables: list[Surveyed], dates: str | None, mapping: Mapping
) -> tuple[bool, Html]:
    try:
        reading = try_spelling(visit.site, name, data, _layouts(tables), dates).reading
    except Refused as refused:
        is_news, mapping.asks_for_dates = not mapping.asks_for_dates, mapping.asks_for_dates or _is_of_dates(refused)
        if is_news and mapping.asks_for_dates:
            st.rerun()
        if _is_of_dates(refused):
            return False, note("warn", tr("Not usable yet:"), f"{refused.faults[0].cause}.")
        if refused.preview:
            return False, note("warn", tr("Not usable yet:"), f"{refused.faults[0].cause}.", columns.needed("file"))
        return False, note("warn", tr("Not usable yet:"), str(refused.faults[0]))
    doubts = [*reading.warnings, *map(str, reading.set_aside[:1])]
    good = note("good", trn("{n} row can be taken in.", "{n} rows can be taken in.", len(set(reading.places))))
    return True, tag("div.notes", good, *(note("warn", "", visit.site.worded(doubt)) for doubt in doubts))
