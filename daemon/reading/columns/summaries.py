"""Lines of a table that are no rows: totals, group headings and footers."""

import math
import re
from collections.abc import Callable
from datetime import date
from itertools import count

from ....config.names import listed
from ..faults import MAX_FAULTS, Unreadable, quoted
from ..table import Cell, Line
from ..values.shapes import is_clock, is_date, is_number
from .context import Context
from .layout import MAX_CAPTION_LENGTH, Layout, counted
from .unread import STATUS

KEYS = ("order", "product", "machine", "calendar", "resource", "from", "until")
# A line that fills its key and one of these is a row.
ANCHORS = ("product", "step", "machine", "state", "status", "after")
TOTAL = re.compile(
    r"(?:^|[\s*])(?:(?:sub-?|grand )?totals?|sum|\w*summe|\w*ergebnis|gesamt|insgesamt|result|average|avg|mean|"
    r"mittelwert|durchschnitt|totale|totaal|razem|suma|ogółem|somme|sous-total|übertrag|(?:carried|brought) forward|"
    r"moyenne|promedio|итого)(?:[\s:*]|$)|"
    r"[合小总總総][计計]|汇总|平均|[합소총]계|^\*+$|"
    r"^(?:min|max|minimum|maximum|count|anzahl|base|peak|off-?peak):?$",
    re.IGNORECASE,
)
ONLY_TOTALS = frozenset(("Total", "TOTAL", "Subtotal", "Grand Total", "Summe", "Zwischensumme", "合计", "小计"))
COUNTED_GROUP = re.compile(r".*\S \(\d+\)")
SENTENCE = re.compile(r"# |//|\W+$|\S+ \S+ \S|.*[:：]")
WEEK = re.compile(r"(?i)(kw|cw|week|woche) ?\d\d?|\d{4}-W\d\d|第\d\d?周")
PAGE = re.compile(r"(?i)(page|seite|página|strona) \d|\d+ \w+$|(printed|exported|generated|gedruckt) ")
MAX_CAPTIONS = 20


def skip_summaries(layout: Layout, context: Context) -> None:
    key = next((layout.columns[name].position for name in KEYS if name in layout.columns), None)
    if key is None or layout.kind == "action" or layout.table.noun == "item" or len(layout.columns) < 2:
        return
    anchors = [at for name in ANCHORS if name in layout.columns and (at := layout.columns[name].position) != key]
    kept: list[Line] = []
    totals, headings, group_start, labels = 0, [], 0, _Labels(layout, context, key)
    groups: list[str] = []
    tries = count()  # each line that is no sum is a bad row, and adds up all the others again
    for index, line in enumerate(layout.lines):
        cells = line[1]
        if cells[key] in ONLY_TOTALS and layout.kind == "order":
            totals, group_start = totals + 1, len(kept)
        elif cells[key] != "" and (any(cells[at] != "" for at in anchors) or _is_plain_row(cells, key)):
            kept.append(line)
        elif _is_total(cells, key, bool(anchors)) or (
            _may_be_a_sum(cells, key, kept)
            and next(tries) < totals + MAX_FAULTS
            and (
                _is_sum(cells, kept[group_start:], context)
                or (line is layout.lines[-1] and _is_sum(cells, kept, context))
            )
        ):
            totals, group_start = totals + 1, len(kept)
        elif label := labels.of(cells, layout.lines[index + 1 : index + 2]):
            headings.append(label)
            groups += [label] * (line is not layout.lines[-1])
            group_start = len(kept)
        else:
            kept.append(line)
    layout.lines = kept
    layout.captions += [heading[:MAX_CAPTION_LENGTH] for heading in headings[-MAX_CAPTIONS:]]
    for column in layout.found if totals or headings else ():
        column.sample = None
    if totals:
        layout.note(f"skipped {counted(totals, 'line')} of totals")
    if headings:
        layout.note(f"skipped {counted(len(headings), 'group heading')}: {listed(list(map(quoted, headings)))}")
    if layout.kind == "order":
        _warn_of_what_groups_say(groups, layout, context)
    if labels.doubtful:
        names = listed(list(map(quoted, labels.doubtful)))
        layout.warn(f"skipped as group headings: {names}. If one is meant as a row, fill in its other cells.")


def _warn_of_what_groups_say(groups: list[str], layout: Layout, context: Context) -> None:
    """A report may give a date, a product or a status once, above the orders that share it."""
    tells: dict[str, Callable[[str], object]] = {
        "due": lambda word: is_date(word) and "week" not in layout.columns,
        "product": context.products.has,
        "status": lambda word: STATUS.find(word) in ("done", "cancelled"),
    }
    for name in (name for name in tells if name not in layout.columns):
        for label in groups[:MAX_CAPTIONS]:
            if any(map(tells[name], [label, *re.split(r"[:：\s]+", label[:200])])):
                layout.warn(f"the group heading {quoted(label)} is not read. Give each order a column {name}.")
                break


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


def _may_be_a_sum(cells: list[Cell], key: int, above: list[Line]) -> bool:
    return cells[key] == "" and bool(above) and above[-1][1][key] != "" and not _texts(cells)


def _is_sum(cells: list[Cell], above: list[Line], context: Context) -> bool:
    """Whether its numbers include the sum of those above."""

    def number(cell: Cell) -> float:
        try:
            return context.dialect.amounts.number(cell)[0]
        except Unreadable:
            return 0

    sums = {at: number(cell) for at, cell in enumerate(cells) if cell != "" and above}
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
        if len(filled) == 1 and isinstance(filled[0], date) and cells[self.key] != "" and self.layout.kind == "order":
            return f"{filled[0]:%Y-%m-%d}"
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
        if WEEK.fullmatch(label) or ((SENTENCE.match(label) or is_date(label)) and _shape(label) not in shapes):
            return label
        if not shapes or (is_key and _shape(label) in shapes) or (not is_key and context.products.find(label)):
            return None
        if is_key and not following and " " in label and not PAGE.match(label):
            return None  # no group follows it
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
