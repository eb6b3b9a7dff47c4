"""A bar that was dragged on the board: it is tried at once, and then kept as a pin or dropped."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from ...config.language import tr
from ..controls import receipts
from ..data.visit import Visit
from ..figures.comparison import comparison, doubts, effect_tiles, hurt
from ..style.markup import Html, button, heading, joined, tag
from ..style.words import some
from .request import Request
from .step import pin
from .trial import FAILURES, complaint, tried_quickly

# The answer is due within a second. That leaves time to search a small plan; a large one is only repaired.
SEARCH_SECONDS, MOST_SEARCHED = 0.2, 300


@dataclass(frozen=True)
class Move:
    """With no `request`, it cannot be made. `ghost` is for the board."""

    answer: Html
    ghost: dict[str, Any]
    request: Request | None = None


def begin(visit: Visit, order: str, step: str, machine: str, start: int) -> None:
    visit.must_be_planner()
    request = pin(visit, order, step, machine, start)
    ghost: dict[str, Any] = {"order": order, "step": step, "machine": machine, "start": start}
    is_small = len(visit.schedule.operations) <= MOST_SEARCHED and not visit.status.preparing
    try:
        before, after, cost = tried_quickly(visit, request.rows, SEARCH_SECONDS if is_small else 0)
    except FAILURES as failure:
        st.session_state["move"] = Move(complaint(failure), ghost)
        return
    harmed, doubt = hurt(before, after), request.reservation and request.reservation(after)
    if op := after.operation(order, step):
        ghost |= {"machine": op.machine, "start": op.start, "end": op.end}
        request = pin(visit, order, step, op.machine, op.start)
    said = [doubt, tr("Newly late: {names}", names=some(harmed) or tr("None")), tr("Enter keeps it, Escape drops it.")]
    ghost |= {"hurt": harmed, "said": " ".join(filter(None, said))}
    ends = tag("details", tag("summary", tr("A quick estimate. See whose end moves")), comparison(before, after))
    tiles = tag("div.tiles", *effect_tiles(before, after, cost))
    st.session_state["move"] = Move(joined([tiles, *doubts(before, after, doubt), ends]), ghost, request)


def keep(visit: Visit) -> None:
    if (move := st.session_state.pop("move", None)) and move.request:
        what, rows, reservation = move.request
        st.session_state.setdefault("moves", []).append(
            (receipts.send(visit, what, rows, reservation=reservation), what)
        )


def drop(_: Visit) -> None:
    st.session_state.pop("move", None)


def undo(visit: Visit) -> None:
    if moves := st.session_state.get("moves"):
        receipts.undo(visit, *moves[-1])


def for_the_board() -> dict[str, Any]:
    move = st.session_state.get("move")
    return {"move": move and move.ghost, "mayUndo": bool(st.session_state.get("moves"))}


def card(visit: Visit) -> Html | None:
    if not (move := st.session_state.get("move")):
        return None
    kept = button(tr("Keep as a pin"), "keep", look="button.primary") if move.request else None
    place = f"→ {move.ghost['machine']}, {visit.schedule.time.words(move.ghost['start'])}"
    title = heading(f"{move.ghost['order']} · {move.ghost['step']}", place)
    top = tag("div.actions", title, tag("span.gap"), button(tr("Drop"), "drop"), kept)
    return tag("div.panel.stack.quote.move", top, move.answer)
