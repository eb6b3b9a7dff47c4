"""The scenario that this planner is working on, to which forms and uploads add."""

import streamlit as st

from ...config.language import tr
from ...daemon.service import queries
from ..controls import widgets
from ..data.scenarios import Scenario
from ..data.visit import Visit


def at_hand(visit: Visit) -> Scenario | None:
    """The one that was picked, or else the newest."""
    every = Scenario.all_of(visit.site)
    return next((one for one in every if one.folder.name == widgets.setting("scenario")), every[-1] if every else None)


def begin(visit: Visit) -> Scenario:
    visit.must_be_planner()
    scenario = Scenario.begin(visit.site, tr("Scenario {n}"))
    st.session_state["set-scenario"] = scenario.folder.name
    return scenario


def add(visit: Visit, what: str, name: str, data: bytes) -> None:
    """Raises Refused or PlantError for a change that could not be taken together with the others."""
    visit.must_be_planner()
    scenario = at_hand(visit)
    queries.scenario(visit.site, [*(scenario.files if scenario else ()), (name, data)], seconds=0)
    (scenario or begin(visit)).add(what, name, data)


def remove(visit: Visit, file: str) -> None:
    visit.must_be_planner()
    if scenario := at_hand(visit):
        scenario.remove(file)
