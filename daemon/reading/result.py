"""What a file was read as."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ...config.rows import Row
from .bad_rows import Origins
from .columns.layout import ColumnReading
from .faults import Fault, Refused, by_place


@dataclass(frozen=True)
class Reading:
    """`places` says where each row stood. `notes` is the receipt, and `warnings` what the user must be told.

    `kinds` are the kinds of row that the file's tables are for, even if they are empty. `open_ended` says that the last
    line has no line end, so its writer may not be done with its last cell. `is_correction` says that the file is one of
    bad rows sent again, which lists only a part of what its name may promise.
    """

    rows: list[Row]
    places: list[str]
    notes: list[str]
    open_ended: bool = False
    warnings: list[str] = field(default_factory=list)
    columns: list[ColumnReading] = field(default_factory=list)
    kinds: frozenset[str] = frozenset()
    is_correction: bool = False
    set_aside: list[Fault] = field(default_factory=list)
    set_aside_orders: frozenset[str] = frozenset()
    origins: Origins = field(default_factory=Origins, repr=False, compare=False)

    def without(self, faults: Iterable[Fault]) -> "Reading":
        """Sets aside the rows at these faults' places, and those that stand or fall with them.

        The file is refused if no row is left, or if a fault is not that of a row.
        """
        if not (faults := list(faults)):
            return self
        set_aside = sorted(dict.fromkeys([*self.set_aside, *faults, *self.origins.taken_along(faults)]), key=by_place)
        lost = {fault.place for fault in set_aside}
        kept = [(row, place) for row, place in zip(self.rows, self.places, strict=True) if place not in lost]
        if not kept or not all(map(self.origins.has, lost)):
            raise Refused(sorted(dict.fromkeys([*self.set_aside, *faults]), key=by_place))
        dropped = (row for row, place in zip(self.rows, self.places, strict=True) if place in lost)
        orders = {*self.origins.orders(lost), *(order for row in dropped if (order := getattr(row, "order", None)))}
        return replace(
            self,
            rows=[row for row, _ in kept],
            places=[place for _, place in kept],
            set_aside=set_aside,
            set_aside_orders=self.set_aside_orders | orders,
        )

    def bad_rows_file(self) -> tuple[str, bytes]:
        """A suffix and a file: the rows set aside as they came, each with its cause and remedy, to be dropped again."""
        return self.origins.file(self.set_aside)
