"""What really happened, week by week."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from ...config.plant import Plant
from ...solvers.timeline import within
from ..state.model import State
from ..store.consumption import Ledger
from ..store.history import History, history
from ..store.records import Records
from .performance import Performance, performance


@dataclass(frozen=True)
class Week:
    """The electricity is None where nothing was reported. Unless `metered`, it is worked out from reported steps."""

    monday: date
    performance: Performance
    kwh: float | None = None
    bill: float | None = None
    peak_kw: float | None = None
    metered: bool = False


def weeks(records: Records, plant: Plant, state: State, count: int) -> list[Week]:
    """Oldest first, up to the site's time. Weeks from before its first file or reading are left out."""
    if (began := records.began()) is None:
        return []
    today = datetime.fromtimestamp(state.latest, plant.zone).date()
    mondays = [today - timedelta(days=today.weekday(), weeks=back) for back in range(count - 1, -2, -1)]
    edges = [int(datetime.combine(monday, time.min, plant.zone).timestamp()) for monday in mondays]
    whole = history(records, plant, state, edges[0])
    ledger, found = Ledger(records, plant, state, whole.steps, edges[0]), list[Week]()
    for monday, start, end in zip(mondays, edges, edges[1:], strict=False):
        used = ledger.over((start, min(end, state.latest)))
        if found or used or end > began:
            found.append(Week(monday, performance(_during(whole, start, end)), *used or ()))
    return found


def _during(whole: History, since: int, until: int) -> History:
    """An order or a step counts in the week of its end. An end at midnight belongs to the day before."""
    orders = [order for order in whole.orders if since < (order.end or order.done_by or 0) <= until]
    steps = [step for step in whole.steps if since < (step.end or step.start or 0) <= until]
    stops = [
        stop._replace(start=start, end=end)
        for stop in whole.downtime
        for start, end in within([(stop.start, stop.end)], since, until)
    ]
    return History(since, until, orders, steps, stops)
