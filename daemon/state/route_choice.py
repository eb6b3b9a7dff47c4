"""Which route an order follows: its own, or its product's as that stood when the order started."""

from ...config.plant import Plant, Product
from ...config.rows import RouteRow
from ...solvers.timeline import duration
from .model import FormerRoute, OrderRecord, State
from .routes import Rate, Route, Routes, Step, resources_of, rows_of

Source = Product | tuple[RouteRow, ...]
# By the id of the source, which is kept so that no other takes that id.
Made = dict[tuple[int, str], tuple[Route, Source]]


class RouteChoice:
    """A product's route from a file holds over that in plant.toml, until the plant's is edited."""

    def __init__(self, plant: Plant, state: State, earlier: "RouteChoice | None" = None) -> None:
        """The routes that an `earlier` one has made are not made again."""
        self._plant, self._state, self._routes = plant, state, Routes(plant)
        self._made: Made = {}
        self._made_before: Made = earlier._made if earlier and earlier._plant is plant else {}
        self._of_product: dict[tuple[str, int | None], Route | None] = {}

    def of(self, order: OrderRecord) -> Route | None:
        product = order.terms.product
        if order.route:
            route: Route | None = self._made_of(order.route, product or order.name)
        else:
            route = self.of_product(product, self.former(order)) if product else None
        return _with_dropped_steps(route, order) if route and order.reports else route

    def former(self, order: OrderRecord) -> FormerRoute | None:
        """The route that the order keeps, if its product has had another since it started."""
        formers = self._state.former_routes.get(order.terms.product or "")
        if not formers or order.route or (start := self._first_start(order)) is None:
            return None
        return next((former for former in formers if start < former.until), None)

    def of_product(self, product: str, former: FormerRoute | None = None) -> Route | None:
        key = product, former.until if former else None
        if key not in self._of_product:
            if former:
                kept = self._made_of(former.rows, product)
                today = self.of_product(product)
                self._of_product[key] = self._with_todays_resources(
                    self._on_todays_machines(kept, today), former, today
                )
            elif rows := self._state.product_routes.get(product):
                self._of_product[key] = self._made_of(rows, product)
            else:
                declared = self._plant.products.get(product)
                self._of_product[key] = self._made_of(declared, product) if declared and declared.steps else None
        return self._of_product[key]

    def rows(self, product: str) -> tuple[RouteRow, ...]:
        """Its route today, as a route file would give it."""
        declared = self._plant.products.get(product)
        if product in self._state.product_routes or not declared:
            return self._state.product_routes.get(product, ())
        return tuple(rows_of(declared, product, self._plant))

    def _made_of(self, source: Source, name: str) -> Route:
        key = id(source), name
        if not (made := self._made_before.get(key)):
            if isinstance(source, Product):
                made = self._routes.from_plant(source, name), source
            else:
                made = self._routes.from_rows(source, name), source
        self._made[key] = made
        return made[0]

    def _first_start(self, order: OrderRecord) -> int | None:
        starts = [stages[0].at for stages in order.past.values()] + [report.at for report in order.reports]
        if self._plant.planning.tracking == "assumed":
            starts += [booking.op.start for booking in order.plan]
        return min(starts, default=None)

    def _on_todays_machines(self, kept: Route, today: Route | None) -> Route:
        """A kept step keeps its times, but gains and loses machines with today's, unless that has only other ones."""
        steps = dict(kept.steps)
        for name, step in kept.steps.items():
            if today and name in today.steps:
                own, listed = step.times.keys() & self._plant.machines.keys(), today.steps[name].times
                if not own or not own.isdisjoint(listed):
                    steps[name] = step._replace(times={m: step.times.get(m, rate) for m, rate in listed.items()})
        return kept._replace(steps=steps)

    def _with_todays_resources(self, kept: Route, former: FormerRoute, today: Route | None) -> Route:
        """A kept step whose crew or tool is gone, or has another name, needs what today's does."""
        steps, known = dict(kept.steps), self._plant.resources.keys()
        for name in {row.step for row in former.rows if not known >= {*resources_of(row)}} & steps.keys():
            if today and (step := today.steps.get(name)):
                holds = {tool: last for tool, last in step.holds.items() if last in steps}
                steps[name] = steps[name]._replace(needs=step.needs, setup_needs=step.setup_needs, holds=holds)
        return kept._replace(steps=steps)


def _with_dropped_steps(route: Route, order: OrderRecord) -> Route:
    """Reported work stays, also where the order has since been given a route or a product without that step."""
    reported = {report.step for report in order.reports}
    dropped, before = {}, []
    for name, stages in sorted(order.past.items(), key=lambda item: item[1][0].at):
        last = stages[-1]
        if name in route.steps:
            before.append(name)
        elif name in reported and last.state in ("running", "finished"):
            times = {last.machine: Rate(duration((*last.done, *last.ahead)), 0)}
            dropped[name] = Step(name, times, after=tuple(before))
    return route._replace(steps={**route.steps, **dropped}) if dropped else route
