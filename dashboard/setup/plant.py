"""The Plant view: the plant in tables, what an edit would do to the plan, and saving it."""

import secrets
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from ...config.language import tr, trn
from ...config.load import Declared, is_workbook
from ...config.mistakes import PlantError
from ...config.plant_file import PlantFile
from ...config.shorthand import Toml
from ...config.workbook.changeovers import Changeovers
from ...daemon.drafting.saving import plant_file_of, previous_plant
from ...daemon.service.plant_changes import save_plant, try_plant
from ...daemon.site import SiteError
from ..controls import widgets
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..figures import comparison, costs
from ..style.markup import Html, heading, note, table, tag
from .differences import Clash, differences, merged
from .sheets import NAMES, Sheets

MOST_CHANGES = 30


@dataclass
class Editing:
    """`file` is what the tables were filled from. `answer` is shown as long as they hold the plant that it is for."""

    file: PlantFile
    sheets: Sheets
    answer: tuple[Toml, Html] | None = None

    @classmethod
    def of(cls, file: PlantFile, shown: Toml | None = None) -> "Editing":
        return cls(file, Sheets.of(shown or file.table, secrets.token_hex(4)))

    @property
    def is_changed(self) -> bool:
        declared = self.sheets.declared()
        return isinstance(declared, PlantError) or declared.table != self.file.table


def show(visit: Visit) -> None:
    visit.must_be_planner()
    state = st.session_state
    try:
        on_disk = plant_file_of(visit.site)
        if "editing" not in state or (state["editing"].file != on_disk and not state["editing"].is_changed):
            state["editing"] = Editing.of(on_disk)
    except PlantError as error:
        st.html(note("bad", tr("Correct this in the file, and it can be edited here again."), str(error)))
        return
    editing: Editing = state["editing"]
    with widgets.card("plant"):
        _tables(editing)
    with widgets.card("plant-changes"):
        _changes(visit, editing, on_disk)


def _tables(editing: Editing) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.segmented_control(
            tr("Table"),
            list(NAMES),
            default="Machines",
            required=True,
            format_func=lambda name: tr(NAMES[name]),
            key="plant-sheet",
            label_visibility="collapsed",
        )
        unit = editing.file.table.get("time_unit", "min")
        st.html(tag("p.quiet", tr("Times are in {unit}. Point at a heading for its meaning.", unit=unit)))
    editing.sheets.edit(name)
    if name == Changeovers.name:
        family = st.text_input(tr("Add a column for the family"), width=300).strip()
        if family and family not in editing.sheets.headings[name]:
            editing.sheets.headings[name].append(family)
            st.rerun()


def _changes(visit: Visit, editing: Editing, on_disk: PlantFile) -> None:
    declared, name = editing.sheets.declared(), editing.file.name
    if editing.file != on_disk:
        _edited_meanwhile(editing, declared, on_disk)
    if isinstance(declared, PlantError):
        st.html(editing.sheets.mistakes(declared))
    elif changes := list(differences(editing.file.table, declared.table)):
        count = trn("{n} change, not saved yet", "{n} changes, not saved yet", len(changes))
        listed = table((tr("What"), tr("Before"), tr("After")), changes[:MOST_CHANGES])
        kept = tr("Saving turns the workbook's formulas into their results.") if is_workbook(name) else ""
        st.html(tag("div.stack", heading(count, kept), tag("div.scrolls", listed), editing.sheets.doubts(declared)))
    else:
        st.html(heading(tr("No changes"), str(visit.site.plant)))
    may_save = editing.is_changed and isinstance(declared, Declared) and editing.file == on_disk
    with st.container(horizontal=True):
        tries = st.button(tr("Preview"), disabled=not may_save, key="plant-preview")
        saves = st.button(tr("Save"), type="primary", disabled=not may_save, key="plant-save")
        discards = st.button(tr("Discard"), disabled=not editing.is_changed)
        goes_back = st.button(tr("Load the previous version"), disabled=not visit.site.earlier_plants.is_dir())
    try:
        if discards or goes_back:
            previous = previous_plant(visit.site) if goes_back else None
            st.session_state["editing"] = Editing.of(on_disk, previous.table if previous else None)
            st.rerun()
        if tries and isinstance(declared, Declared):
            with st.spinner(tr("Planning with the change")):
                editing.answer = declared.table, _effect(visit, declared)
        if saves and isinstance(declared, Declared):
            _save(visit, editing, declared)
    except (PlantError, SiteError, OSError) as error:
        st.html(note("bad", tr("Nothing was saved."), visit.site.worded(str(error))))
    if editing.answer and isinstance(declared, Declared) and editing.answer[0] == declared.table:
        st.html(editing.answer[1])


def _edited_meanwhile(editing: Editing, declared: Declared | PlantError, on_disk: PlantFile) -> None:
    advice = tr("Your changes cannot be saved over it. Discard them to load it.")
    st.html(note("warn", tr("{name} has been edited meanwhile.", name=on_disk.name), advice))
    with suppress(Clash, PlantError):
        if isinstance(declared, Declared):
            both = merged(editing.file.table, declared.table, on_disk.table)
            Declared("", both).plant()
            if st.button(tr("Load it, and keep my changes")):
                st.session_state["editing"] = Editing.of(on_disk, both)
                st.rerun()


def _effect(visit: Visit, declared: Declared) -> Html:
    before, after = map(Schedule, try_plant(visit.site, declared.plant()))
    cost = costs.difference(before.document["costs"], after.document["costs"])
    return comparison.answer(before, after, cost, about=())


def _save(visit: Visit, editing: Editing, declared: Declared) -> None:
    kept = save_plant(visit.site, editing.file, declared.table).relative_to(visit.site.root)
    st.session_state["editing"] = saved = Editing.of(plant_file_of(visit.site))
    saved.answer = saved.file.table, note("good", tr("Saved."), tr("The previous version is {path}.", path=kept))
    st.rerun()
