"""Whether a step's time is for a piece, for a lot or for the whole order."""

from ....config.plant import MAX_DURATION_DAYS
from ..columns.cells import Values
from ..columns.headings import LOOSE, OURS, core, stem
from ..columns.layout import Layout
from ..columns.vocabulary import TIMES_EITHER_WAY, TIMES_PER_ORDER, TIMES_PER_PIECE
from ..faults import Unreadable, quoted
from ..values.words import entries

PER_PIECE, PER_ORDER, EITHER_WAY = (set(entries(w)) for w in (TIMES_PER_PIECE, TIMES_PER_ORDER, TIMES_EITHER_WAY))


class StepTimes:
    """Turns the `Work` of each row into a time for one piece, or into a fixed one."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.column = layout, layout.columns["time"]
        heading = core(self.column.heading)
        self.is_for_the_order = heading in PER_ORDER
        # A lot size may be there only for information.
        is_lot_size = "per" in layout.columns and layout.rank("per") == LOOSE
        self.ignores_lot = is_lot_size and (heading in PER_PIECE or self.column.heading == "time")
        is_vague = not EITHER_WAY.isdisjoint((heading, stem(self.column.heading)))
        self.reads_two_ways = layout.kind == "operation" and is_vague and layout.rank("time") > OURS
        if self.reads_two_ways and "per" not in layout.columns:
            # SAP gives an operation's time for all of its quantity.
            self.is_for_the_order = stem(layout.heading("quantity")) in ("operationquantity", "vorgangsmenge")

    def settle(self, values: Values, quantity: float | None) -> None:
        (seconds, basis), lot = values["time"], values.pop("per", None)
        if values.pop("per_order", False):
            basis, quantity = "order", None
        elif lot is not None and lot not in (0, 1):
            if basis == "piece" or (self.ignores_lot and not basis):
                self._warn(f"is not divided by {quoted(self.layout.heading('per'))}", "min/lot")
            elif basis != "order":
                self.layout.columns["per"].remark = "each time is for so many pieces"
                seconds, basis = seconds / lot, "piece"
        elif lot is not None and basis == "lot":
            basis = "piece"
        elif not basis and lot is None and self.reads_two_ways and quantity not in (None, 1):
            taken, other = ("the whole order", "pc") if self.is_for_the_order else ("one piece", "order")
            self._warn(f"may be for one piece or for the whole order, and is taken for {taken}", f"min/{other}")
        if basis in ("order", "lot") or (not basis and self.is_for_the_order):
            self.layout.note(f"{quoted(self.column.heading)} gives times for a whole order")
            if quantity:
                seconds /= quantity
            else:
                seconds, values["fixed"] = 0, values.get("fixed", 0) + seconds
        if seconds > MAX_DURATION_DAYS * 86400:
            raise Unreadable("a piece would take over a year", "Check the quantity that this time is for.", "time")
        values["time"] = round(seconds, 9)

    def _warn(self, doubt: str, unit: str) -> None:
        remedy = f"To settle it, state the unit in plant.toml, as in {self.column.mapping(f'time ({unit})')}."
        self.layout.warn(f"{quoted(self.column.heading)} {doubt}. {remedy}")
