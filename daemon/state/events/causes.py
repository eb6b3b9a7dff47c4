"""Why a plan was made, in a planner's words."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from ....config.rows import (
    ActionRow,
    LinkRow,
    MachineRow,
    OrderRow,
    PowerRow,
    PriceRow,
    ProgressRow,
    ResourceRow,
    RouteRow,
    Row,
    ShiftRow,
)
from ..model import State
from ..times import epoch
from ..wording import spoken, spoken_date

MAX_CAUSES = 30
MAX_NAMED = 3  # of one kind from one file; more are counted
MORE = "and more"


def with_causes(state: State, causes: Iterable[str]) -> State:
    every = list(dict.fromkeys([*state.causes, *causes]))
    return replace(state, causes=tuple(every if len(every) <= MAX_CAUSES else [*every[: MAX_CAUSES - 1], MORE]))


def describe(news: Sequence[Row], before: State, now: int, zone: ZoneInfo) -> list[str]:
    teller = _Teller(before, now, zone)
    by_kind: dict[str, dict[str, None]] = {}
    for row in news:
        kind, cause = teller.tell(row)
        by_kind.setdefault(kind, {})[cause] = None
    causes: list[str] = []
    for kind, named in by_kind.items():
        causes += named if len(named) <= MAX_NAMED else [f"{len(named):,} {kind}"]
    if ends := [epoch(row.until) for row in news if isinstance(row, PriceRow)]:
        causes[causes.index("new prices")] += f" until {spoken(max(ends), now, zone)}"
    return causes


class _Teller:
    def __init__(self, before: State, now: int, zone: ZoneInfo) -> None:
        self.before, self.now, self.zone = before, now, zone

    def tell(self, row: Row) -> tuple[str, str]:
        """What many such rows are called, and what this one says."""
        match row:
            case OrderRow(status="open") if row.order in self.before.orders:
                return "orders changed", f"order {row.order} changed"
            case OrderRow(status="open"):
                return "new orders", f"new order {row.order}"
            case OrderRow():
                return f"orders {row.status}", f"order {row.order} {row.status}"
            case MachineRow():
                return "machine reports", self._machine(row)
            case ProgressRow():
                return "progress reports", f"{row.order} {row.step} {self._progress(row)}{self._place(row)}"
            case RouteRow():
                return "new routes", f"new route for {row.order or row.product}"
            case LinkRow():
                return "new links", f"{row.order} waits for {row.after}"
            case ShiftRow():
                return "changes of shift", f"{row.machine or row.calendar} {row.state}{self._period(row)}"
            case ResourceRow():
                what = {"down": "away", "up": "back", "open": "added"}[row.state]
                return "changes to crews and tools", f"{row.count:g} of {row.resource} {what}{self._period(row)}"
            case PriceRow():
                return "prices", "new prices"
            case PowerRow() if row.max_kw is not None:
                return "new caps", f"at most {row.max_kw:g} kW{self._period(row)}"
            case PowerRow():
                return "power", "new base load" if row.metered_kw is None else "new meter readings"
        return "requests from the planner", self._action(row)

    def _machine(self, row: MachineRow) -> str:
        state = {"maintenance": "in maintenance", "slow": f"at {row.speed or 1:.0%} speed"}.get(row.state, row.state)
        return f"{row.machine} {state}{self._period(row)}"

    def _progress(self, row: ProgressRow) -> str:
        pieces = {"done": row.done, "scrap": row.scrap, "left": row.left}
        parts = [row.state, *(f"{number:g} {what}" for what, number in pieces.items() if number is not None)]
        return ", ".join(filter(None, parts)) or "goes on"

    def _period(self, row: MachineRow | ShiftRow | ResourceRow | PowerRow) -> str:
        since = epoch(row.since) or self.now
        began = "" if since == self.now else self._time("since" if since < self.now else "from", row.since)
        return f"{began}{self._time('until', row.until)}"

    def _action(self, row: ActionRow) -> str:
        subject = " ".join(filter(None, (row.order, row.step)))
        return {
            "pin": f"{subject} pinned{self._place(row)}",
            "release": f"{subject} released from its pin",
            "accept": f"{row.order} accepted by the planner",
            "reject": f"{row.order} rejected by the planner",
            "promise": f"{row.order} promised{self._date('for', row.at)}",
            "reschedule": "reschedule asked for",
            "call_off": f"a stop of {row.machine}{self._time('from', row.at)} called off",
            "requote": f"{row.order or 'all orders'} to be promised anew",
            "unlink": f"{row.order} unlinked",
            "change": f"{row.order} changed:{f' quantity {row.quantity:,.10g}' if row.quantity else ''}"
            + self._date("due", row.due),
            "rush": f"{row.order} made a rush order",
            "first": f"{row.order} put first",
            "normal": f"{row.order} no longer urgent",
            "hold": f"{row.order} put on hold{self._time('until', row.at)}",
            "resume": f"{row.order} resumed",
        }.get(row.action, row.action)

    def _place(self, row: ProgressRow | ActionRow) -> str:
        return (f" on {row.machine}" if row.machine else "") + self._time("at", row.at)

    def _date(self, word: str, moment: datetime | None) -> str:
        return f" {word} {spoken_date(epoch(moment), self.now, self.zone)}" if moment else ""

    def _time(self, word: str, moment: datetime | None) -> str:
        return f" {word} {spoken(epoch(moment), self.now, self.zone)}" if moment else ""
