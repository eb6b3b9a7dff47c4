"""What a click on the page, or a move on the board, asks for. `style.markup.button` names one of these."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ..daemon.inbox.demo_pace import set_pace
from .controls import receipts
from .data.visit import Visit
from .forms import move, panel, scenario, trial
from .views import chosen


def _set(_: Visit, name: str, value: Any) -> None:
    st.session_state[f"set-{name}"] = value


def _go_to(visit: Visit, view: str) -> None:
    st.query_params["view"] = view
    move.drop(visit)
    if view not in ("Schedule", "Orders"):
        chosen.choose(visit, None, None)


def _pace(visit: Visit, factor: float) -> None:
    visit.must_be_planner()
    set_pace(visit.site, factor)


PICKS: dict[str, Callable[..., object]] = {
    "view": _go_to,
    "set": _set,
    "order": chosen.choose,
    "form": lambda _, form, values: panel.begin(form, values),
    "send": lambda visit, what, row: receipts.send(visit, what, [row]),
    "undo": receipts.undo,
    "close receipt": lambda _, file: receipts.close(file),
    "prepare": lambda visit: trial.warm_up(visit.site),
    "move": move.begin,
    "keep": move.keep,
    "drop": move.drop,
    "undo move": move.undo,
    "new scenario": scenario.begin,
    "remove change": scenario.remove,
    "pace": _pace,
}


def answer(visit: Visit) -> None:
    waiting = st.session_state.get("picked", [])
    while waiting:
        name, *arguments = waiting.pop(0)
        PICKS[name](visit, *arguments)
