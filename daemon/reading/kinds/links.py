"""Tables of links between orders."""

from collections.abc import Iterator

from ....config.rows import LinkRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.layout import Layout
from ..faults import Unreadable, quoted


def read_links(layout: Layout, context: Context) -> Iterator[tuple[int, LinkRow]]:
    cells = Cells(layout, context)
    return cells.make(layout.lines, cells.read(layout.lines, layout.columns, required=("order", "after")), _rows)


def _rows(values: Values) -> list[LinkRow]:
    if values["order"] in values["after"]:
        raise Unreadable(f"{quoted(values['order'])} would wait for itself", "Name another order.", "after")
    return [LinkRow.model_validate(values | {"after": after}) for after in values["after"]]
