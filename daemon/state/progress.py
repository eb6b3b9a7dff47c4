"""What an order's progress reports say, in whatever order they came."""

from dataclasses import dataclass

from ...solvers.plan import Operation
from .model import OrderRecord
from .routes import Route


@dataclass
class Word:
    """The floor's word on the latest attempt at a step. A later report corrects an earlier one."""

    started: int | None = None
    finished: int | None = None
    machine: str | None = None


@dataclass(frozen=True)
class Account:
    words: dict[str, Word]  # along the route
    scrapped: dict[str, int]  # what began on each of these steps before this moment is void

    def stands(self, op: Operation) -> bool:
        return op.start >= self.scrapped.get(op.step, op.start)


def account(order: OrderRecord, route: Route) -> Account:
    """Scrapping a step voids the steps after it too: they were done on the scrapped piece."""
    words: dict[str, Word] = {}
    scrapped: dict[str, int] = {}
    last_scrap: tuple[int, int] | None = None
    for step in route.steps:
        reports = [
            ((report.at, arrival), report) for arrival, report in enumerate(order.reports) if report.step == step
        ]
        scraps = [when for when, report in reports if report.state == "scrapped"]
        last_scrap = max([*scraps, last_scrap] if last_scrap else scraps, default=None)
        if last_scrap:
            scrapped[step] = last_scrap[0]
        for when, report in reports:
            if last_scrap and (when <= last_scrap or (report.state == "finished" and report.at == last_scrap[0])):
                continue
            word = words.setdefault(step, Word())
            word.machine = report.machine or word.machine
            if report.state == "started":
                word.started = report.at
            else:
                word.finished = report.at
    return Account(words, scrapped)
