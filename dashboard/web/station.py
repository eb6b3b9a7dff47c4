"""The station's pages, and the reports that they send. They need no Streamlit, so an operator's login opens no more."""

import re
from urllib.parse import urlencode

from starlette.responses import HTMLResponse, RedirectResponse, Response

from ...config.language import number, tr
from ...daemon.inbox import requests
from ...daemon.service import queries
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..figures import station
from ..figures.receipt import outcome
from ..style import addresses
from ..style.markup import Html, note, tag
from ..style.told import cause
from ..style.words import typed_number
from . import pages
from .asking import Asking

FILE = "station"
STATES = ("started", "paused", "finished")
COUNTS = ("done", "scrap")
RECEIPT_SECONDS = 600


class Unfit(Exception):
    pass


def machines(asking: Asking) -> Response:
    visit = asking.visit
    return _page(visit, visit.source.name, station.machine_links(visit.schedule))


def show(asking: Asking, complaint: Html | None = None) -> Response:
    visit, machine = asking.visit, asking.request.path_params["machine"]
    if machine not in visit.schedule.machines:
        unknown = note("bad", tr("There is no machine {name}.", name=machine))
        return _page(visit, visit.source.name, unknown, station.machine_links(visit.schedule), status=404)
    receipt = complaint or _receipt(visit, asking.request.query_params.get("sent", ""))
    return _page(
        visit,
        machine,
        tag("div.receipt", receipt, role="status"),
        station.station(visit, machine),
        status=400 if complaint else 200,
    )


def report(asking: Asking) -> Response:
    visit, machine = asking.visit, asking.request.path_params["machine"]
    try:
        rows = _rows(visit.schedule, machine, asking.form)
    except Unfit as error:
        return show(asking, note("bad", tr("Nothing was sent."), str(error)))
    sent = requests.send(visit.site, rows, f"{FILE}.json", "planner" if visit.role == "planner" else "operator")
    return RedirectResponse(f"{addresses.station(machine)}?{urlencode({'sent': sent})}", 303)


def _rows(schedule: Schedule, machine: str, form: dict[str, str]) -> requests.Rows:
    """Only what the station has buttons for. A load starts, pauses and ends as one."""
    kind, op = form.get("report"), schedule.operation(form.get("order"), form.get("step"))
    if kind in ("down", "up") and machine in schedule.machines:
        return [{"machine": machine, "state": kind}]
    if kind not in (*STATES, *COUNTS) or not op or machine not in (op.machine, *op.entry["can_run_on"]):
        raise Unfit(tr("That work is no longer planned here."))
    known = {"done": op.entry["done"] or 0, "scrap": op.entry["scrap"]}
    typed = {name: _count(form[name]) for name in COUNTS if name in form}
    counts = {name: count for name, count in typed.items() if count != known[name] or name == kind}
    if sum((known | counts).values()) > 2 * op.entry["quantity"]:
        raise Unfit(tr("That is far more than the order's {n} pieces.", n=number(op.entry["quantity"])))
    row = {"step": op.step, "machine": machine, "state": kind if kind in STATES else None}
    load = schedule.document["loads"][op.entry["load"] - 1]["operations"] if op.entry["load"] and kind in STATES else []
    others = [row | {"order": order, "step": step} for order, step, _ in load if (order, step) != (op.order, op.step)]
    return [{"order": op.order, **row, **counts}, *others]


def _count(text: str) -> float:
    if (count := typed_number(text)) is None or count < 0:
        raise Unfit(tr("Pieces are a number, 0 or more."))
    return count


def _receipt(visit: Visit, name: str) -> Html | None:
    if not re.fullmatch(rf"{FILE}-\w+\.\w+\.json", name):
        return None
    file = queries.fate(visit.site, name)
    if file.outcome == "unknown" or (
        file.at and visit.status.now - file.at > RECEIPT_SECONDS * max(1, visit.status.speed)
    ):
        return None
    what = "; ".join(map(cause, file.said)) or tr("your report")
    way_back = tr("If that was a mistake, tell your planner, who can undo it.") if file.warnings else None
    return outcome(what, file, visit.status.alive, way_back)[1]


def _page(visit: Visit, title: str, *content: Html, status: int = 200) -> Response:
    lost = tr("Retakt cannot be reached: this list may be old.")
    main = tag("main", station.head(visit, title), *content, data_lost=lost)
    return HTMLResponse(pages.plain(f"{title} · Retakt", "station", main), status)
