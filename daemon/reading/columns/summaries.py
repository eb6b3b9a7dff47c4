"""Lines of a table that are no rows: totals, group headings and footers."""

import math
import re

from ....config.names import listed
from ..faults import Unreadable, quoted
from ..table import Cell, Line
from ..values.shapes import is_clock, is_date, is_number
from .context import Context
from .layout import Layout, counted

KEYS = ("order", "product", "machine", "calendar", "resource", "from", "until")
# A line that fills its key and one of these is a row.
ANCHORS = ("product", "step", "machine", "state", "status", "after")
TOTAL = re.compile(
    r"(?:^|[\s*])(?:(?:sub-?|grand )?totals?|sum|\w*summe|\w*ergebnis|gesamt|insgesamt|result|average|avg|mean|"
    r"mittelwert|durchschnitt|totale|totaal|razem|итого)(?:[\s:*]|$)|合计|小计|总计|汇总|平均|"
    r"^(?:min|max|minimum|maximum|count|anzahl|base|peak|off-?peak):?$",
    re.IGNORECASE,
)
COUNTED_GROUP = re.compile(r".*\S \(\d+\)")
SENTENCE = re.compile(r"# |//|\W+$|\S+ \S+ \S|.*[:：]")
WEEK = re.compile(r"(?i)(kw|cw|week|woche) ?\d\d?|\d{4}-W\d\d|第\d\d?周")
MAX_CAPTIONS = 20


def skip_summaries(layout: Layout, context: Context) -> None:
    key = next((layout.columns[name].position for name in KEYS if name in layout.columns), None)
    if key is None or layout.kind == "action" or layout.table.noun == "item" or len(layout.columns) < 2:
        return
    anchors = [at for name in ANCHORS if name in layout.columns and (at := layout.columns[name].position) != key]
    kept: list[Line] = []
    totals, headings, group_start, labels = 0, [], 0, _Labels(layout, context, key)
    for index, line in enumerate(layout.lines):
        cells = line[1]
        if cells[key] != "" and (any(cells[at] != "" for at in anchors) or _is_plain_row(cells, key)):
            kept.append(line)
        elif _is_total(cells, key, bool(anchors)) or (
            _is_sum(cells, key, kept[group_start:], context)
            or (line is layout.lines[-1] and _is_sum(cells, key, kept, context))
        ):
            totals, group_start = totals + 1, len(kept)
        elif label := labels.of(cells, layout.lines[index + 1 : index + 2]):
            headings.append(label)
            group_start = len(kept)
        else:
            kept.append(line)
    layout.lines = kept
    layout.captions += headings[-MAX_CAPTIONS:]
    for column in layout.found if totals or headings else ():
        column.sample = None
    if totals:
        layout.note(f"skipped {counted(totals, 'line')} of totals")
    if headings:
        layout.note(f"skipped {counted(len(headings), 'group heading')}: {listed(list(map(quoted, headings)))}")
    if labels.doubtful:
        names = listed(list(map(quoted, labels.doubtful)))
        layout.warn(f"skipped as group headings: {names}. If one is meant as a row, fill in its other cells.")


def _is_plain_row(cells: list[Cell], key: int) -> bool:
    """The short cut for tables of ids or times with nothing but numbers beside them."""
    first = cells[key]
    if cells.count("") == len(cells) - 1:
        return False
    return not isinstance(first, str) or (first[0].isdigit() and first[-1].isdigit())


def _texts(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != "" and not is_number(cell) and not is_clock(cell)]


def _is_total(cells: list[Cell], key: int, has_anchors: bool) -> bool:
    label = cells[key] or next((cell for cell in cells if cell != ""), "")
    if not isinstance(label, str):
        return False
    if TOTAL.search(label):
        return bool(TOTAL.fullmatch(label)) or len([cell for cell in _texts(cells) if len(str(cell)) > 3]) <= 1
    return has_anchors and bool(COUNTED_GROUP.fullmatch(label)) and len(_texts(cells)) == 1


def _is_sum(cells: list[Cell], key: int, above: list[Line], context: Context) -> bool:
    """A line with no label, whose numbers include the sum of those above."""
    if cells[key] != "" or not above or above[-1][1][key] == "" or _texts(cells):
        return False

    def number(cell: Cell) -> float:
        try:
            return context.dialect.amounts.number(cell)[0]
        except Unreadable:
            return 0

    sums = {at: number(cell) for at, cell in enumerate(cells[: len(above[0][1])]) if cell != ""}
    return any(
        math.isclose(value, sum(number(row[at]) for _, row in above if at < len(row)), abs_tol=0.01)
        for at, value in sums.items()
    )


class _Labels:
    """Tells a group heading from a row that has only its first cell, such as an order that waits for its route."""

    def __init__(self, layout: Layout, context: Context, key: int) -> None:
        self.layout, self.context, self.key = layout, context, key
        self.shapes: set[str] | None = None
        self.doubtful: list[str] = []

    def of(self, cells: list[Cell], following: list[Line]) -> str | None:
        filled = [cell for cell in cells if cell != ""]
        if len(filled) != 1 or not isinstance(label := filled[0], str) or is_number(label) or is_clock(label):
            return None
        context, is_key = self.context, cells[self.key] != ""
        if is_key and self.layout.kind in ("price", "power"):
            return None if label[0].isdigit() or (is_date(label) and not WEEK.fullmatch(label)) else label
        if any(label in row and row.count("") < len(row) - 1 for _, row in following):
            return label
        if is_key and self.layout.kind in ("route", "operation") and following and following[0][1][self.key] == "":
            following[0][1][self.key] = label
            return label
        if label in context.routed or label in context.orders or context.machines.find(label):
            return None
        shapes = self._shapes()
        if WEEK.fullmatch(label) or (SENTENCE.match(label) and _shape(label) not in shapes):
            return label
        if not shapes or (is_key and _shape(label) in shapes) or (not is_key and context.products.find(label)):
            return None
        if " " not in label:
            if is_key and ("9" in _shape(label) or not all("9" in shape for shape in shapes)):
                return None
            self.doubtful.append(label)
        return label

    def _shapes(self) -> set[str]:
        """Those of the keys of full rows."""
        if self.shapes is None:
            full = [cells for _, cells in self.layout.lines[:2000] if len(cells) - cells.count("") > 1]
            self.shapes = {_shape(str(cells[self.key])) for cells in full if not _is_total(cells, self.key, True)} - {
                ""
            }
        return self.shapes


def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))
