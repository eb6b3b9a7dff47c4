"""Sends what the planner asks for through the inbox, and says when it has taken effect."""

import time
from dataclasses import dataclass

import streamlit as st

from ...daemon.inbox import requests
from ...daemon.service import queries
from ..data.visit import Visit
from ..style.markup import Html, note, tag

# As long as page.css takes to fade them out.
SHOWN_SECONDS = {"good": 15, "bad": 40}
MOST_SHOWN = 4


@dataclass
class Receipt:
    file: str
    what: str
    answered: float | None = None


def send(visit: Visit, what: str, content: requests.Rows | bytes, name: str = "dashboard.json") -> None:
    """The one way in which the page changes a plan."""
    if not visit.may_act:
        raise PermissionError("This login is read-only.")
    receipt = Receipt(requests.send(visit.site, content, name), what)
    st.session_state.setdefault("receipts", []).append(receipt)


def outcome(what: str, file: queries.DroppedFile, alive: bool) -> tuple[str, Html]:
    if file.outcome == "refused":
        return "bad", note("bad", f"Refused: {what}", file.error)
    if file.outcome != "taken":
        return "info", note("info", f"Sent: {what}", "In the inbox." if alive else "It waits until Retakt is started.")
    if not file.changed:
        return "good", note("good", f"Nothing new: {what}", "Retakt knew this already, so the plan stays.")
    if file.version is None:
        return "info", note("info", f"Taken in: {what}", "The plan is being repaired.")
    return "good", note("good", f"Done: {what}", f"In effect from plan {file.version}.")


def show(visit: Visit) -> None:
    receipts, notes = st.session_state.get("receipts", []), []
    for receipt in list(receipts):
        tone, message = outcome(receipt.what, queries.fate(visit.site, receipt.file), visit.status.alive)
        if tone in SHOWN_SECONDS:
            receipt.answered = receipt.answered or time.monotonic()
            if time.monotonic() - receipt.answered > SHOWN_SECONDS[tone]:
                receipts.remove(receipt)
                continue
        notes.append(message)
    st.html(tag("div.receipts", *notes[-MOST_SHOWN:]))
