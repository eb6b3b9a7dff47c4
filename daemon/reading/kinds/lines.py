"""The ids of orders that come in several lines."""

from collections import defaultdict
from collections.abc import Iterable

from ....config.names import listed
from ..columns.cells import Values
from ..columns.context import Context
from ..columns.layout import Layout
from ..faults import quoted


def name_lines(found: Iterable[Values | None], layout: Layout, context: Context) -> None:
    """Lines 1 and 2 of SO-7 become SO-7/1 and SO-7/2. So does a line alone, once the site knows the order so."""
    if "line" not in layout.columns:
        return
    lined = [values for values in found if values and "line" in values and "order" in values]
    lines: dict[str, set[str]] = defaultdict(set)
    for values in lined:
        lines[values["order"]].add(values["line"])
    split = {name.rpartition("/")[0] for name in context.orders}
    is_listed = layout.kind in ("order", "operation")
    split |= {order for order, its in lines.items() if len(its) > 1 and is_listed}
    split &= lines.keys()
    if whole := sorted(split.intersection(context.orders)):
        layout.warn(f"{listed(list(map(quoted, whole)))}: now in several lines. Cancel the order of the plain id.")
    for values in lined:
        line = values.pop("line")
        if values["order"] in split:
            values["order"] = f"{values['order']}/{line}"
    if split and is_listed:
        layout.note("an order in several lines gives an order for each, named as in SO-7/1")
