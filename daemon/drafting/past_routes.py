"""The route and the median times that a product's past orders show."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import combinations, groupby
from statistics import median

from ...config.rows import RouteRow
from .bookings import Booking
from .working_hours import Hours

# A step is told by its operation number, its name, and how often the order had come to it before.
StepKey = tuple[str | None, str, int]
# A setup time is worked out from the lots' sizes only from so many runs, and if it explains this much of their scatter.
FIT_FROM, FIT_GAIN, FIT_SAMPLE = 4, 0.4, 60
# A machine that had less than this share of a step's runs was a slip.
RARE = 0.03


@dataclass
class Run:
    """All the work of one order on one step, in seconds."""

    by_machine: Counter[str] = field(default_factory=Counter)
    setup: float = 0
    work: float = 0
    made: float = 0
    pieces: float = 1

    @property
    def machine(self) -> str:
        return self.by_machine.most_common(1)[0][0]


def past_routes(bookings: Sequence[Booking], hours: Mapping[str, Hours], nameless: str) -> Iterator[RouteRow]:
    """Orders with no product are of the product `nameless`."""
    orders: dict[str, list[Booking]] = defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.day or datetime.min):
        orders[booking.order].append(booking)
    quantities = [{booking.quantity for booking in its} - {None} for its in orders.values() if len(its) > 1]
    # A quantity that changes from row to row is what was made in that row, and not the order's.
    is_the_orders = sum(len(its) > 1 for its in quantities) <= len(quantities) / 10
    products = defaultdict(list)
    for its in orders.values():
        products[next((booking.product for booking in its if booking.product), nameless)].append(its)
    for product, its_orders in products.items():
        runs = _runs_of_orders(its_orders, hours, is_the_orders)
        route = _usual_route([list(of_order) for of_order in runs])
        for key, name in zip(route, _names(route), strict=True):
            yield from _rows(product, name, [of_order[key] for of_order in runs if key in of_order])


def _runs_of_orders(
    orders: list[list[Booking]], hours: Mapping[str, Hours], is_the_orders: bool
) -> list[dict[StepKey, Run]]:
    """Coming back to a step is a step of its own only if most orders do so in just the same way."""
    visits = [list(_visits(bookings)) for bookings in orders]
    usual, count = Counter(tuple(dict.fromkeys(keys)) for keys in visits).most_common(1)[0]
    repeats = set(usual) if count >= max(2, len(orders) / 2) else set()
    return [
        _runs(zip((key if key in repeats else (*key[:2], 0) for key in keys), its, strict=True), hours, is_the_orders)
        for keys, its in zip(visits, orders, strict=True)
    ]


def _visits(bookings: list[Booking]) -> Iterator[StepKey]:
    before: Counter[tuple[str | None, str]] = Counter()
    for (number, step), its in groupby(bookings, key=lambda booking: (booking.number, booking.step)):
        yield from [(number, step, 0 if number else before[number, step])] * len(list(its))
        before[number, step] += 1


def _runs(
    bookings: Iterable[tuple[StepKey, Booking]], hours: Mapping[str, Hours], is_the_orders: bool
) -> dict[StepKey, Run]:
    runs: dict[StepKey, Run] = defaultdict(Run)
    booked_until: dict[tuple[StepKey, str], datetime] = {}
    ordered = 0.0
    for key, booking in bookings:
        seconds, run = booking.seconds or 0, runs[key]
        if booking.seconds is None and booking.start and booking.end:
            # Two people on one machine book the same hours twice.
            start = max(booking.start, booked_until.get((key, booking.machine), booking.start))
            end = booked_until[key, booking.machine] = max(start, booking.end)
            seconds = max(0, hours.get(booking.machine, Hours()).worked(start, end) - booking.setup_seconds)
        run.by_machine[booking.machine] += round(seconds)
        run.setup += booking.setup_seconds + seconds * booking.is_setup
        run.work += seconds * (not booking.is_setup)
        run.made += booking.made or (0 if is_the_orders else booking.quantity or 0)
        ordered = max(ordered, booking.quantity or 0) if is_the_orders else 0
    most = ordered or max(run.made for run in runs.values())
    for run in runs.values():
        run.pieces = min(run.made, most) or most or 1
    return runs


def _usual_route(routes: list[list[StepKey]]) -> list[StepKey]:
    """The steps of most orders, and those of the most typical order, which decides between ways to do one thing."""
    counts = Counter(key for route in routes for key in route)
    kinds = Counter(map(frozenset, routes)).most_common(200)
    typical, _ = max(kinds, key=lambda kind: sum(n * len(kind[0] & k) / len(kind[0] | k) for k, n in kinds))
    usual = {key for key, n in counts.items() if n > len(routes) / 2 or (key in typical and n >= len(routes) / 4)}
    steps = [key for key in counts if key in (usual or typical)]
    if all(number and number.replace(".", "", 1).isdecimal() for number, _, _ in steps):
        return sorted(steps, key=lambda key: float(key[0] or 0))
    ahead = Counter(pair for route in routes for pair in combinations([key for key in route if key in steps], 2))
    return sorted(steps, key=lambda key: sum(ahead[other, key] > ahead[key, other] for other in steps))


def _names(route: list[StepKey]) -> Iterator[str]:
    before: Counter[str] = Counter()
    for _, name, _ in route:
        before[name] += 1
        yield name if before[name] == 1 else f"{name} ({before[name]})"


def _rows(product: str, step: str, runs: list[Run]) -> Iterator[RouteRow]:
    timed = [run for run in runs if run.work] or runs
    setups = [run.setup for run in runs if run.setup]
    within = 0 if setups else _fitted_setup(timed)
    setup = median(setups) if len(setups) >= len(runs) / 3 else within

    def time(runs: list[Run]) -> float:
        return median(max(0, run.work - within) / run.pieces for run in runs)

    used = Counter(machine for run in runs for machine in run.by_machine if machine)
    for machine, count in used.most_common():
        if count >= RARE * len(runs) or count == max(used.values()):
            own = [run for run in timed if run.machine == machine]
            seconds = time(own if _are_telling(own) else timed)
            yield RouteRow(product=product, step=step, machine=machine, time=_rounded(seconds), setup=_rounded(setup))


def _are_telling(runs: list[Run]) -> bool:
    """Whether they are enough to give a machine a time of its own: a few, or two that agree."""
    paces = sorted(run.work / run.pieces for run in runs)
    return len(paces) > 2 or (len(paces) == 2 and paces[1] < 1.5 * paces[0])


def _fitted_setup(runs: list[Run]) -> float:
    """What does not grow with the lot, by Theil and Sen's line through the runs of each machine."""
    by_machine = defaultdict(list)
    for run in runs[-FIT_SAMPLE:]:
        by_machine[run.machine].append(run)
    intercepts, groups = [], [its for its in by_machine.values() if len({run.pieces for run in its}) > 1]
    for its in groups:
        slopes = [(a.work - b.work) / (a.pieces - b.pieces) for a, b in combinations(its, 2) if a.pieces != b.pieces]
        intercepts += [run.work - max(0, median(slopes)) * run.pieces for run in its]
    if len(intercepts) - 2 * len(groups) < FIT_FROM - 2 or not all(run.work for run in runs):
        return 0

    def scatter(setup: float) -> float:
        errors = []
        for its in groups:
            time = median(max(0, run.work - setup) / run.pieces for run in its)
            errors += [min(1, abs(setup + time * run.pieces - run.work) / run.work) for run in its]
        return sum(errors)

    setup = max(0, median(intercepts))
    return setup if scatter(setup) < (1 - FIT_GAIN) * scatter(0) else 0


def _rounded(seconds: float) -> float:
    """To three digits of a minute, as no log is more exact than that."""
    return float(f"{seconds / 60:.3g}") * 60
