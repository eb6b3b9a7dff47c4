"""The state while one file is folded onto it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ....config.names import listed
from ....config.plant import Plant
from ....config.rows import Row
from ..model import LOOK_BACK, Closed, OrderRecord, State
from ..past.course import Course, is_finished
from ..past.hours import Hours
from ..past.replay import Replay
from ..route_choice import RouteChoice
from ..shop import Shop
from ..wording import spoken

# The fields of State that hold what users sent.
SENT = (
    *("orders", "stops", "calendars", "resources", "product_routes", "former_routes", "series"),
    *("listed_orders", "listed_stops", "held"),
)


@dataclass(frozen=True)
class Standing:
    """How far one order has come by now, whether or not a plan has been made since."""

    courses: Mapping[str, Course]
    is_finished: bool = False

    @property
    def is_known_finished(self) -> bool:
        return self.is_finished and all(c.stage.basis != "plan" for c in self.courses.values() if c.stages)

    @property
    def start(self) -> int | None:
        return min((course.stages[0].at for course in self.courses.values() if course.stages), default=None)

    @property
    def end(self) -> int:
        ends = (course.stage.done[-1][1] for course in self.courses.values() if course.state == "finished")
        return max(ends, default=0)


class Folding:
    """The dicts of `state` are its own, to change in place."""

    def __init__(self, plant: Plant, state: State, now: int, closed: Closed) -> None:
        self.plant, self.now, self.closed = plant, now, closed
        self.moment = datetime.fromtimestamp(now, plant.zone)
        copies: dict[str, Any] = {name: dict(getattr(state, name)) for name in SENT}
        self.state = replace(state, **copies)
        self.routes = RouteChoice(plant, self.state)
        self.news: list[Row] = []
        self.causes: list[str] = []
        self.earlier_orders: dict[str, OrderRecord | None] = {}  # each that was changed, as it was
        self._told: dict[str, dict[str, None]] = {}
        self._empty: tuple[object, Shop, Hours] | None = None

    def find(self, name: str | None) -> OrderRecord | None:
        return self.state.orders.get(name or "") or self.closed.closed_order(name or "")

    def find_or_expect(self, name: str) -> OrderRecord:
        """Routes and links may come before their order."""
        return self.find(name) or OrderRecord(name, self.now, outcome="unsent")

    def update(self, order: OrderRecord, *rows: Row) -> bool:
        """Whether that changed the order. If so, `rows` are news."""
        if (before := self.find(order.name)) == order:
            return False
        self.earlier_orders.setdefault(order.name, before)
        if before and before.outcome == "unsent":
            # Orders are listed as they came, not as they were first mentioned.
            self.state.orders.pop(order.name, None)
        self.state.orders[order.name] = order
        self.news += rows
        return True

    def standing(self, order: OrderRecord) -> Standing:
        if not (order.past or order.reports or any(op.start < self.now for op, _ in order.plan)):
            return Standing({})
        shop, hours = self._empty_shop()
        courses = Replay(shop.with_only(order, self.state, self.routes), hours).courses.get(order.name, {})
        return Standing(courses, is_finished(order, courses))

    def doubt(self, moment: int) -> None:
        """What was derived from this moment on is derived again."""
        self.state = with_doubt(self.state, moment, self.now)

    def tell(self, text: str, name: str | None = None) -> None:
        """With a `name`, the text has a {} for it, and for all others of which the same is told."""
        self._told.setdefault(text, {}).update({name: None} if name else {})

    @property
    def told(self) -> list[str]:
        return [_about(names, text) if names else text for text, names in self._told.items()]

    def say(self, moment: int) -> str:
        return spoken(moment, self.now, self.plant.zone)

    def _empty_shop(self) -> tuple[Shop, Hours]:
        """An export asks how each of thousands of orders stands, so this is made anew only when a stop has changed."""
        stops = dict(self.state.stops), dict(self.state.calendars), dict(self.state.resources)
        if self._empty is None or self._empty[0] != stops:
            shop = Shop(self.plant, replace(self.state, orders={}, series={}), self.now)
            self._empty = stops, shop, Hours(shop.frame)
        return self._empty[1:]


def _about(names: Collection[str], text: str) -> str:
    """Texts are worded for one name."""
    return text.replace("{}", "Each of " * (len(names) > 1 and text.startswith("{}")) + listed(names), 1)


def with_doubt(state: State, moment: int, now: int) -> State:
    moment = max(moment, now - LOOK_BACK)
    return replace(state, known_until=moment) if moment < state.known_until else state


def recalled(state: State, closed: Closed) -> dict[str, OrderRecord]:
    """The working orders, and those that closed after the first moment in doubt: they may not have finished."""
    if state.known_until >= state.planned_at:
        return state.orders
    return {order.name: order for order in closed.closed_after(state.known_until)} | state.orders
