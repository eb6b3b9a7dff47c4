"""The operator's station: what runs on one machine, what is next, and a large button for each thing to report."""

from collections.abc import Iterator

from ...config.language import number, tr
from ..data.indexed_plan import Operation, Schedule, moment
from ..data.visit import Visit
from ..style import addresses
from ..style.markup import Html, badge, gauge, joined, note, quiet, tag
from ..style.words import as_typed, lasting
from . import stops
from .operations import remarks, state_badge
from .top import languages, log_out
from .work_lists import to_do

NEXT_SHOWN = 4


def head(visit: Visit, title: str) -> Html:
    others = tag("a.button", tr("All machines"), href=addresses.STATION) if title != visit.source.name else None
    clock = tag("span.clock", visit.schedule.time.words(visit.now))
    return tag("header.top", tag("h1", title), clock, tag("span.gap"), others, languages(), log_out(visit.role))


def machine_links(schedule: Schedule) -> Html:
    def link(name: str) -> Html:
        first = next(iter(to_do(schedule, name)), None)
        due = first and (
            first.order if first.entry["started"] else f"{first.order} · {schedule.time.words(first.start)}"
        )
        now = (stop for stop in schedule.machines[name].down if stop.start <= schedule.now < stop.end)
        stopped = (badge("bad", tr(stops.STOPS[stop.state])) for stop in now)
        return tag("a.panel", tag("b", name), tag("small", *stopped, due), href=addresses.station(name))

    return tag("div.machines", *map(link, schedule.machines))


def station(visit: Visit, machine: str) -> Html:
    queue, may_report = to_do(visit.schedule, machine), visit.role != "viewer"
    # Where no report is awaited, the plan's own starts count, even before the next plan says so.
    is_assumed = visit.schedule.document["tracking"] == "assumed" and visit.status.alive
    queue = [op for op in queue if not (is_assumed and op.end <= visit.now and not op.entry["reported"])]
    running = [
        op for op in queue if op.state == "running" or (is_assumed and op.state == "planned" and op.start < visit.now)
    ]
    waiting = [op for op in queue if op not in running][:NEXT_SHOWN]
    now = [_running(visit, op) for op in running] or [quiet(tr("Nothing is running."))]
    coming = [_next(visit, op, is_first=op is waiting[0] and not running) for op in waiting]
    return tag(
        "fieldset",
        None if visit.status.alive else note("bad", tr("Retakt is not running."), tr("Reports wait until it is.")),
        tag("section", tag("h2", tr("Now")), *now, *_stops(visit, machine)),
        tag("section", tag("h2", tr("Next")), *(coming or [quiet(tr("Nothing is planned."))])),
        disabled=None if may_report else "disabled",
    )


def _job(visit: Visit, op: Operation) -> Html:
    schedule, order = visit.schedule, visit.schedule.orders[op.order]
    goods = f"{number(op.entry['quantity'])} × {order.product or order.name}"
    due = tr("promised {time}", time=schedule.time.due(order.promise)) if order.promise else None
    late = badge("bad", tr("{length} late", length=lasting(order.late))) if order.late else None
    return tag(
        "div.job",
        tag("h3", f"{op.order} · {op.step} ", state_badge(op), " ", late),
        tag("p", " · ".join(filter(None, (goods, order.customer, order.notes)))),
        quiet(" · ".join(filter(None, (schedule.time.between(op.start, op.end), due, *remarks(schedule, op))))),
    )


def _running(visit: Visit, op: Operation) -> Html:
    def counter(name: str, label: str, value: float | None) -> Html:
        field = tag(
            "input",
            name=name,
            autocomplete="off",
            inputmode="decimal",
            value=as_typed(value or 0),
            aria_label=label,
        )
        less, more = (
            tag("button", sign, type="button", data_step=step, aria_label=f"{label} {sign}1")
            for sign, step in (("−", -1), ("+", 1))
        )
        return tag(
            "div.counter",
            tag("span", label),
            less,
            field,
            more,
            _button(name, tr("Save"), aria_label=tr("Save: {what}", what=label)),
        )

    finished = tr("Finish {order}, {step}?", order=op.order, step=op.step)
    return _form(
        op,
        _job(visit, op),
        gauge((op.entry["done"] or 0) / (op.entry["quantity"] or 1), "good"),
        counter("done", tr("Pieces done"), op.entry["done"]),
        counter("scrap", tr("Scrap"), op.entry["scrap"]),
        tag(
            "div.buttons",
            None if op.entry["reported"] else _button("started", tr("Start"), "go"),
            _button("paused", tr("Pause")),
            _button("finished", tr("Finish"), "done", data_confirm=finished),
        ),
    )


def _next(visit: Visit, op: Operation, is_first: bool) -> Html:
    label = tr("Resume") if op.state == "paused" else tr("Start")
    # A start finishes the steps before it, so one on the wrong order would wipe out their work.
    route = visit.schedule.routes[op.order]
    before = (other for other in route[: route.index(op)] if other.state != "finished" and other.end <= op.start)
    if op.state == "planned" and (awaited := next(before, None)):
        where = tr("Not finished yet: {step} on {machine}.", step=awaited.step, machine=awaited.machine)
        start = _button("started", label, data_confirm=f"{where} {tr('Start anyway?')}")
        return _form(op, tag("div.next", _job(visit, op), start), note("warn", "", where))
    return _form(op, tag("div.next", _job(visit, op), _button("started", label, "go" * is_first)))


def _stops(visit: Visit, machine: str) -> Iterator[Html]:
    known = [stop for stop in visit.schedule.document["stops"] if (stop["of"], stop["name"]) == ("machine", machine)]
    known = [stop for stop in known if not stop["end"] or moment(stop["end"]) > visit.now]
    is_stopped = any(
        s["state"] in ("down", "maintenance") and moment(s["start"]) <= visit.source.status().now + 60 for s in known
    )
    notes = joined(note("warn", stops.what(stop), stops.when(visit.schedule, stop)) for stop in known[:NEXT_SHOWN])
    broken = _button("down", tr("Breakdown"), "stop", data_confirm=tr("Report {machine} down?", machine=machine))
    yield tag("form.stack", notes, _button("up", tr("Repaired"), "done") if is_stopped else broken, method="post")


def _form(op: Operation, *content: Html) -> Html:
    which = (
        tag("input", type="hidden", name=name, value=value) for name, value in (("order", op.order), ("step", op.step))
    )
    return tag("form.panel.stack", *which, *content, method="post")


def _button(report: str, label: str, look: str = "", **attributes: object) -> Html:
    return tag(f"button.large.{look}", label, name="report", value=report, **attributes)
