"""The plan as assets/board/ draws it: the bars, what lies behind them, the controls, and all their words."""

import json
import zlib
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from ...config.language import mark, months, number, tr, weekdays
from ...solvers.plan import Span
from ...solvers.timeline import DAY, HOUR, duration, subtract, union
from ..data.indexed_plan import Operation, Price, Resource, Schedule
from ..data.visit import Visit
from ..style import theme
from ..style.addresses import ASSETS, BOARD
from ..style.markup import Html, joined, menu, table, tag
from ..style.words import day_pattern, lasting, percent
from .operations import remarks, state_of
from .stops import STOPS

FLAGS = ("started", "finished", "reported", "overdue", "slipped", "pinned")
SHORTEST_FOLD = 2 * HOUR
ROWS = (mark("By machine"), mark("By order"))
SPANS = (mark("Auto"), mark("8 h"), mark("Day"), mark("Week"), mark("All"))
COLOURS = {
    "product": mark("Colour by product"),
    "customer": mark("Colour by customer"),
    "lateness": mark("Colour by lateness"),
}
KEYS = {
    "← → ↑ ↓": mark("Go from bar to bar"),
    "Shift + ← → ↑ ↓": mark("Move the bar in time, or to another machine"),
    "Enter": mark("Open the order; try the move; keep the move"),
    "Esc": mark("Drop the move"),
    "Ctrl + Z": mark("Undo the last move"),
    "+ −": mark("Zoom, as Ctrl and the wheel do"),
    "Home": mark("Back to now"),
}


def state(visit: Visit, **more: object) -> dict[str, Any]:
    """What changes from moment to moment. The plan itself is fetched once."""
    version = visit.schedule.version
    place = {"assets": ASSETS, "address": f"{BOARD}?version={version}", "version": version}
    return (
        place
        | {"now": visit.now, "mayAct": visit.may_act, "atRisk": visit.at_risk, "chosen": None, "step": None}
        | more
    )


def plan_json(schedule: Schedule) -> str:
    closings, fits = _Numbers(), _Numbers()
    orders, machines = _Numbers(schedule.orders), _Numbers(schedule.machines)
    folds = _folds(schedule)
    worked = union(span for op in schedule.operations for span in op.work) if folds else []
    data = {
        "version": schedule.version,
        "span": schedule.span,
        "typical": schedule.typical_seconds,
        "freeze": schedule.freeze,
        "clock": _clock(schedule),
        "folds": folds,
        "foldsAtFirst": duration(subtract(folds, worked)) > 0.9 * duration(folds),
        "machines": [_machine(schedule, name, closings) for name in schedule.machines],
        "resources": [_resource(name, resource) for name, resource in schedule.resources.items()],
        "orders": [
            (
                *(o.name, o.product, o.customer, _lateness(o.late), o.promise, o.goods),
                [orders[name] for name in o.after if name in schedule.orders],
            )
            for o in schedule.orders.values()
        ],
        "flags": FLAGS,
        "operations": [
            (
                *(orders[op.order], op.step, machines[op.machine], fits[tuple(op.entry["can_run_on"])], _flags(op)),
                *(op.entry["setup_s"], op.entry["reheat_seconds"], op.held_from, op.entry["load"]),
                *(", ".join([*(state_of(op) or ())[1:], *remarks(schedule, op)]), op.work),
            )
            for op in schedule.operations
            if op.machine in schedule.machines
        ],
        "closings": list(closings),
        "fits": list(fits),
        "prices": list(_prices(schedule)),
        "tints": _tints(schedule.prices),
        "colours": {by: colours(getattr(o, by) for o in schedule.orders.values()) for by in ("product", "customer")},
        "key": list(_key(schedule)),
        "frame": _frame(),
        "words": _words(),
    }
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False)


def colours(names: Iterable[str]) -> dict[str, str]:
    """Picked by name, so that each keeps its colour from plan to plan, and apart while colours last."""
    chosen: dict[str, str] = {}
    every = sorted(set(names))
    palette = theme.PALETTE[: theme.CLEAREST] if len(every) <= theme.CLEAREST else theme.PALETTE
    for name in every:
        first = zlib.crc32(name.encode()) % len(palette)
        choices = palette[first:] + palette[:first]
        taken = chosen.values() if len(chosen) < len(choices) else ()
        chosen[name] = next(colour for colour in choices if colour not in taken)
    return chosen


class _Numbers(dict[Hashable, int]):
    """Numbers things as they are met, so that each is sent once."""

    def __init__(self, known: Iterable[Hashable] = ()) -> None:
        super().__init__((thing, place) for place, thing in enumerate(known))

    def __missing__(self, thing: Hashable) -> int:
        return self.setdefault(thing, len(self))


def _flags(op: Operation) -> int:
    entry: dict[str, object] = {**op.entry, "finished": op.state == "finished"}
    return sum(1 << bit for bit, name in enumerate(FLAGS) if entry[name])


def _lateness(seconds: int) -> str:
    return tr("The order is {length} late", length=lasting(seconds)) if seconds else ""


def _clock(schedule: Schedule) -> dict[str, object]:
    def offset(moment: int) -> int:
        return int(schedule.time.exact(moment).utcoffset().total_seconds())  # type: ignore[union-attr]

    first = (schedule.span[0] - 60 * DAY) // DAY * DAY
    offsets = [(first, offset(first))]
    for day in range(first, min(schedule.horizon + 60 * DAY, first + 3000 * DAY), DAY):
        if offset(day + DAY) != offsets[-1][1]:
            change = next(t for t in range(day, day + DAY + 1, 900) if offset(t) != offsets[-1][1])
            offsets.append((change, offset(change)))
    names = {"weekdays": weekdays(), "months": months()}
    return {"offsets": offsets, "dayPattern": day_pattern(), "monthPattern": tr("{month} {year}"), **names}


def _folds(schedule: Schedule) -> list[Span]:
    """When every machine that has shifts is closed."""
    closings = {tuple(machine.closed) for machine in schedule.machines.values() if machine.closed}
    folds = list(closings.pop()) if closings else []
    for closed in closings:
        folds = subtract(folds, subtract(folds, closed))
    return [(start, end) for start, end in folds if end - start >= SHORTEST_FOLD]


def _machine(schedule: Schedule, name: str, closings: _Numbers) -> dict[str, object]:
    machine = schedule.machines[name]
    has_loads = any(op.entry["load"] for op in schedule.queues[name])
    return {
        "name": name,
        "closed": closings[tuple(machine.closed)],
        "down": [(stop.start, stop.end, tr(STOPS[stop.state])) for stop in machine.down],
        "stacks": machine.unlimited
        or has_loads
        or len({op.work for op in schedule.queues[name]}) < len(schedule.queues[name]),
        "capacity": has_loads,
        "note": tr("{share} speed", share=percent(machine.speed)) if machine.speed != 1 else None,
    }


def _resource(name: str, resource: Resource) -> dict[str, object]:
    count = resource.count_over_time
    starts = [start for start, _, _ in count]

    def is_full(start: int, used: float) -> bool:
        return not count or used >= count[max(0, bisect_right(starts, start) - 1)][2]

    most = max([n for _, _, n in (*count, *resource.used)], default=0) or 1
    used = [(start, end, round(n, 2), is_full(start, n)) for start, end, n in resource.used if n]
    note = tr("up to {n}", n=number(max((n for _, _, n in count), default=0)))
    return {"name": name, "count": count, "used": used, "most": most, "note": note}


def _prices(schedule: Schedule) -> Iterator[tuple[object, ...]]:
    """Each with its height and its captions, unless the price plays no part."""
    values = {price.price for price in schedule.prices}
    if len(values) > 1 and schedule.document["energy"]["kwh"]:
        floor, top = min(0, *values), max(values)
        for price in schedule.prices:
            figure = "≈" * price.is_estimate + number(
                price.price, ".2f" if price.price == round(price.price, 2) else ".3g"
            )
            band = tr("estimate") if price.is_estimate else price.band
            yield *price[:2], round((price.price - floor) / (top - floor), 2), f"{band} {figure}", figure


def _tints(prices: list[Price]) -> list[tuple[int, int, str]]:
    """Green over the lowest quarter of the known prices, amber over the highest, if others lie between."""
    known = [price for price in prices if not price.is_estimate]
    lowest, highest = min((p.price for p in known), default=0), max((p.price for p in known), default=0)
    quarter, levels = (highest - lowest) / 4, len({price.price for price in known})
    cheap = union(price[:2] for price in known if price.price < lowest + quarter)
    dear = union(price[:2] for price in known if price.price > highest - quarter and levels > 2)
    return sorted([*((*span, "cheap") for span in cheap), *((*span, "dear") for span in dear)])


def _key(schedule: Schedule) -> Iterator[tuple[str, str]]:
    """Only the signs that this plan has. assets/board.css draws their samples."""
    entries, machines, tints = schedule.document["operations"], schedule.machines.values(), _tints(schedule.prices)
    signs: dict[tuple[str, str], object] = {
        ("late", tr("Late")): schedule.document["summary"]["late"],
        ("setup", tr("Setup")): any(entry["setup_s"] for entry in entries),
        ("reheat", tr("Reheating")): any(entry["reheat_seconds"] for entry in entries),
        ("hold", tr("Held warm")): any(entry["held_from"] for entry in entries),
        ("load", tr("Oven load")): schedule.document["loads"],
        ("reported", tr("Reported")): any(entry["reported"] for entry in entries),
        ("overdue", tr("Overdue")): any(entry["overdue"] for entry in entries),
        ("slipped", tr("Not started on time")): any(entry["slipped"] for entry in entries),
        ("pin", tr("Pinned")): any(entry["pinned"] for entry in entries),
        ("down", tr("Downtime")): any(machine.down for machine in machines),
        ("closed", tr("Closed")): any(machine.closed for machine in machines),
        ("frozen", tr("Frozen")): schedule.freeze,
        ("full", tr("All in use")): schedule.resources,
        ("cheap", tr("Cheap power")): tints,
        ("dear", tr("Dear power")): tints,
    }
    return (sign for sign, is_there in signs.items() if is_there)


def _frame() -> Html:
    def switch(choice: str, values: Iterable[str]) -> Html:
        buttons = (tag("button.button", tr(value), data_choice=choice, data_value=value) for value in values)
        return tag("div.switch", *buttons, role="group")

    def deed(name: str, sign: str, meaning: str) -> Html:
        return tag("button.button", sign, data_do=name, title=meaning, aria_label=meaning)

    search, about = tr("Order, product or customer"), tr("The schedule. The arrow keys go from bar to bar.")
    hint = tr("Drag a bar to try it elsewhere, or click it for its order. Drag the background to look around.")
    keys = table((), ((tag("kbd", key), tr(meaning)) for key, meaning in KEYS.items()))
    options = (tag("option", tr(label), value=by) for by, label in COLOURS.items())
    spans = (tag("option", tr(span), value=span) for span in SPANS)
    moves = deed("earlier", "‹", tr("Earlier")), deed("now", tr("Now"), tr("Now")), deed("later", "›", tr("Later"))
    controls = [
        tag("input", type="search", placeholder=search, aria_label=tr("Search")),
        switch("rows", ROWS),
        tag("select.button", *options, name="colour", aria_label=tr("Colour")),
        tag("button.button", tr("Fold closed time"), data_choice="fold"),
        tag("button.button", f"↶ {tr('Undo')}", data_do="undo"),
        tag("span.gap"),
        tag("select.button", tag("option", tr("Span"), hidden="hidden"), *spans, name="span", aria_label=tr("Span")),
        tag("div.switch", deed("wider", "−", tr("Zoom out")), deed("closer", "+", tr("Zoom in"))),
        tag("div.switch", *moves),
        menu("?", tag("div.help", tag("p", hint), keys)),
    ]
    canvas = tag("canvas", tabindex=0, role="application", aria_label=about)
    parts = tag("div.scroller", tag("div", canvas)), tag("div.key"), tag("div.tip", hidden="hidden")
    return joined(
        [
            tag("div.controls", *controls),
            *parts,
            tag("div.note.warn.objection", hidden="hidden"),
            tag("div.unseen", aria_live="polite"),
        ]
    )


def _words() -> dict[str, str]:
    return {
        "now": tr("now"),
        "price": tr("Price per kWh"),
        "onTime": tr("On time"),
        "atRisk": tr("At risk"),
        "late": tr("Late"),
        "inUse": tr("{used} of {count} in use"),
        "noMatch": tr("No order matches."),
        "fixed": tr("Only a planner can move an operation, and only before it starts."),
        "chooseFirst": tr("Go to a bar with the arrow keys first."),
        "unfit": tr("This step can only run on {machines}."),
        "trying": tr("Working out what would happen"),
        "enterTries": tr("Enter tries it."),
    }
