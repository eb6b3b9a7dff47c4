"""Reading for a plant that does not exist yet."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime

from ...config.plant import Plant
from ..reading.columns.context import Context
from ..reading.columns.dialect import ORDER_HINTS, settle_dialect
from ..reading.columns.layout import counted
from ..reading.columns.summaries import skip_summaries
from ..reading.faults import Faults, by_place
from ..reading.table import Cell
from ..reading.values.words import Names
from .survey import Surveyed

# Whether a plant that was edited has dealt with a note on its draft. It is given the edited one, and the draft's.
Settled = Callable[[Plant, Plant], bool]


class NewNames(Names):
    """Every name is welcome, in the spelling in which it first came."""

    def __init__(self, what: str) -> None:
        super().__init__(what, ())

    def __call__(self, cell: Cell) -> str:
        return self.define(cell)

    def including(self, more: Iterable[str], what: str = "") -> Names:
        return self


@dataclass
class Drafting:
    """What all the files are read with, and what there is to tell of them, each thing once."""

    plant: Plant
    now: datetime
    machines: NewNames = field(default_factory=lambda: NewNames("machine"))
    products: NewNames = field(default_factory=lambda: NewNames("product"))
    guessed: dict[str, None] = field(default_factory=dict)
    missing: dict[str, None] = field(default_factory=dict)
    settled: dict[str, Settled] = field(default_factory=dict)
    day_orders: set[str] = field(default_factory=set)  # those that files prove

    def context(self, table: Surveyed) -> Context:
        dialect = settle_dialect(table.source, [table.layout], self.plant)
        self.day_orders |= {order for order, hint in ORDER_HINTS.items() if hint in dialect.hints}
        context = Context(self.plant, self.now, dialect, self.machines, self.products, (), set(), Faults(math.inf))
        skip_summaries(table.layout, context)
        return context

    def guess(self, text: str, until: Settled | None = None) -> None:
        self.guessed[text] = None
        self.settled |= {text: until} if until else {}

    def lack(self, text: str, until: Settled | None = None) -> None:
        self.missing[text] = None
        self.settled |= {text: until} if until else {}

    def tell_of(self, table: Surveyed, context: Context) -> None:
        for warning in (*table.source.warnings, *table.layout.warnings):
            self.guess(f"{table.file}: {warning}")
        if faults := sorted(context.faults, key=by_place):
            rows = counted(len({fault.place for fault in faults}), "row")
            self.lack(f"{table.name}: {rows} cannot be read. The first is {faults[0]}")
