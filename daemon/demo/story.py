"""What happens in the demo: orders arrive and machines break, while the simulated floor works and reports."""

import re
import statistics
import threading
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from itertools import count, cycle
from random import Random

from ...config.plant import Plant
from ..document import Document, OperationEntry
from ..inbox.demo_pace import read_pace
from ..inbox.requests import send
from ..service import queries
from ..service.clock import Clock
from ..site import Site
from .floor import Floor, Habits

EXPORT = "open_orders.json"
Sample = dict[str, str]
Rows = list[dict[str, object]]

FIRST_PAUSE, PAUSE = 5, 8  # real seconds between events
GLANCE = 0.1
DATES = ("due", "due_latest", "deadline")
# In typical operations:
BREAKDOWN, LONGEST_LULL, LOOK_AHEAD = 4, 3, 6


def typical_seconds(plant: Plant, orders: list[Sample]) -> int:
    times = [
        plant.seconds(
            min(step.setups.values()) + step.fixed + min(step.machines.values()) * float(order.get("quantity", 1))
        )
        for order in orders
        for step in plant.products[order["product"]].steps
    ]
    return int(statistics.median(time for time in times if time))


class Story:
    def __init__(self, site: Site, plant: Plant, samples: list[Sample], clock: Clock) -> None:
        self.site, self.plant, self.samples, self.clock = site, plant, samples, clock
        self.began, self.typical = clock.now(), typical_seconds(plant, samples)
        self.random = Random(1)
        self.prefix = re.sub(r"\d+$", "", samples[-1]["order"])
        numbers = (int(number) for sample in samples for number in re.findall(r"\d+$", sample["order"]))
        self.numbers = count(max(numbers, default=0) + 1)
        self.troubled: str | None = None
        self.pace = 1.0
        habits = Habits(longest_delay=2 * self.typical)
        self.floor = Floor(plant, self.began, seed=1, habits=habits, tick=max(1, self.typical // 30))
        self.floor.book([dict(sample) for sample in samples])

    @property
    def story(self) -> list[Callable[[Document], Rows]]:
        return [
            *(self.new_orders, self.breakdown, self.rush_order, self.repair),
            *(self.new_orders, self.slowdown, self.new_orders, self.repair),
        ]

    def run(self, stop: threading.Event) -> None:
        while queries.status(self.site).version is None:
            if stop.wait(0.1):
                return
        pause = FIRST_PAUSE
        for event in cycle(self.story):
            if not self.lets_pass(pause, stop):
                return
            if plan := queries.plan(self.site):
                day = self._time(self.floor.now).date()
                self._skip_lull(plan)
                self.floor.read(plan)
                self.floor.work_until(self._now)
                if rows := event(plan):
                    self.floor.book([row for row in rows if "product" in row])
                    send(self.site, rows, f"{event.__name__}.json")
                if reports := self.floor.reports():
                    send(self.site, reports, "progress.json")
                if self._time(self.floor.now).date() != day:
                    send(self.site, list(self.floor.orders.values()), EXPORT)
            pause = PAUSE

    def lets_pass(self, seconds: float, stop: threading.Event) -> bool:
        """So many seconds at the usual speed, while the clock follows the pace that is asked for. False if stopped."""
        while seconds > 0 or not self.pace:
            if stop.wait(GLANCE):
                return False
            seconds -= GLANCE * self.pace
            if (asked := read_pace(self.site)) is not None and asked != self.pace:
                self.pace = asked
                self.clock.set_factor(asked)
        return True

    def new_orders(self, plan: Document) -> Rows:
        """About as many as have left, so that the shop stays as busy as it began."""
        room = len(self.samples) + 2 - plan["summary"]["accepted"]
        backlog = self.samples[len(self.samples) // 2 :]
        return [self._order_like(self.random.choice(backlog)) for _ in range(min(4, room))]

    def rush_order(self, plan: Document) -> Rows:
        if plan["summary"]["accepted"] > len(self.samples) + 4:
            return []
        sample = self.random.choice(self.samples)
        steps = len(self.plant.products[sample["product"]].steps)
        order = {"order": f"RUSH-{next(self.numbers)}", "due": self._time(self._now + (2 * steps + 3) * self.typical)}
        terms = {column: sample[column] for column in ("product", "quantity", "revenue") if column in sample}
        return [order | terms | {"late_cost": 3 * self.plant.objective.late_cost}]

    def breakdown(self, plan: Document) -> Rows:
        return self._trouble(plan, {"state": "down", "until": self._time(self._now + BREAKDOWN * self.typical)})

    def slowdown(self, plan: Document) -> Rows:
        return self._trouble(plan, {"state": "slow", "speed": 0.7})

    def repair(self, _: Document) -> Rows:
        machine, self.troubled = self.troubled, None
        return [{"machine": machine, "state": "up"}] if machine else []

    @property
    def _now(self) -> int:
        return self.clock.now()

    def _time(self, moment: float) -> datetime:
        """To a round figure, as people give times."""
        step = 900 if self.typical >= 900 else 60
        return datetime.fromtimestamp(-(-moment // step) * step, self.plant.zone)

    def _order_like(self, sample: Sample) -> dict[str, object]:
        """The sample's terms, with as long until each date as it had when the demo began."""
        order: dict[str, object] = {**sample, "order": f"{self.prefix}{next(self.numbers)}", "release": None}
        order.pop("parent", None)
        for column in sample.keys() & DATES:
            date = datetime.fromisoformat(sample[column]).replace(tzinfo=self.plant.zone)
            order[column] = self._time(date.timestamp() + self._now - self.began)
        return order

    def _trouble(self, plan: Document, state: dict[str, object]) -> Rows:
        """It strikes the machine with the most work in the next hours, where it shows best."""
        now, work = self._now, Counter[str]()
        for op in plan["operations"]:
            if not self.plant.machines[op["machine"]].unlimited:
                start, end = _span(op)
                work[op["machine"]] += max(0, min(end, now + LOOK_AHEAD * self.typical) - max(start, now))
        if not work:
            return []
        self.troubled = work.most_common(1)[0][0]
        return [{"machine": self.troubled} | state]

    def _skip_lull(self, plan: Document) -> None:
        """Nobody wants to watch a weekend go by."""
        stretches = [[_moment(edge) for edge in stretch] for op in plan["operations"] for stretch in op["work"]]
        resumes = min((start for start, end in stretches if end > self._now), default=self._now)
        if resumes > self._now + LONGEST_LULL * self.typical:
            self.clock.catch_up(resumes - self.typical)


def _moment(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp())


def _span(op: OperationEntry) -> tuple[int, int]:
    return _moment(op["start"]), _moment(op["end"])
