"""Sends what the planner asks for through the inbox, and says when it has taken effect."""

import time
from dataclasses import dataclass

import streamlit as st

from ...config.language import tr
from ...daemon.inbox import requests
from ...daemon.service import queries
from ..data.visit import Visit
from ..figures.receipt import Reservation, outcome
from ..style.markup import Html, button, tag

# As long as page.css takes to fade them out. A warning stays until it is closed.
SHOWN_SECONDS = {"good": 15}
MOST_SHOWN = 3


@dataclass
class Receipt:
    file: str
    what: str
    reservation: Reservation | None = None
    may_undo: bool = True
    answered: float | None = None


def send(
    visit: Visit,
    what: str,
    content: requests.Rows | bytes,
    name: str = "dashboard.json",
    reservation: Reservation | None = None,
) -> str:
    """The one way in which the page changes a plan. Returns the name of the file."""
    visit.must_be_planner()
    file = requests.send(visit.site, content, name, "planner")
    is_final = not isinstance(content, bytes) and any(row.get("action") in ("undo", "reschedule") for row in content)
    follow(Receipt(file, what, reservation, may_undo=not is_final))
    return file


def follow(receipt: Receipt) -> None:
    st.session_state.setdefault("receipts", []).append(receipt)


def undo(visit: Visit, file: str, what: str) -> None:
    close(file)
    st.session_state["moves"] = [move for move in st.session_state.get("moves", []) if move[0] != file]
    send(visit, tr("undo {name}", name=what), [{"action": "undo", "file": file}])


def close(file: str) -> None:
    st.session_state["receipts"] = [kept for kept in st.session_state.get("receipts", []) if kept.file != file]


def show(visit: Visit) -> None:
    notes = [
        message for receipt in st.session_state.get("receipts", [])[-MOST_SHOWN:] if (message := _told(visit, receipt))
    ]
    st.html(tag("div.receipts", *notes, role="status"))


def _told(visit: Visit, receipt: Receipt) -> Html | None:
    file = queries.fate(visit.site, receipt.file)
    is_planned = file.outcome == "taken" and (file.version or 0) <= visit.schedule.version
    reservation = receipt.reservation(visit.schedule) if receipt.reservation and is_planned else None
    back = button(tr("Undo"), "undo", receipt.file, receipt.what, look="link")
    shut = button("✕", "close receipt", receipt.file, look="link", aria_label=tr("Close"))
    ways = tag("span.ways", back if receipt.may_undo and file.version else None, shut)
    tone, message = outcome(receipt.what, file, visit.status.alive, reservation, ways)
    if tone in SHOWN_SECONDS:
        receipt.answered = receipt.answered or time.monotonic()
        if time.monotonic() - receipt.answered > SHOWN_SECONDS[tone]:
            close(receipt.file)
            return None
    return message
