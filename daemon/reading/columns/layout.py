"""Finds a table's header, its kind, and which of its columns is which of ours."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ....config.names import folded, listed, nearest
from ....config.rows import COLUMNS, IGNORE
from ..faults import Fault, Faults, Refused, quoted, shown
from ..table import Cell, Line, Table
from ..values.words import bare
from ..vocabulary import TELLTALES
from .headings import HEADER_WITHIN, MAPPED, OURS, kind_of, meanings, recognised, stem

KINDS = {
    "order": "orders",
    "machine": "machine states",
    "progress": "progress reports",
    "route": "routes",
    "price": "prices",
    "action": "actions",
}
REQUIRED = {
    "order": ("order",),
    "machine": ("machine", "state"),
    "progress": ("order", "step", "state"),
    "route": ("step", "machine", "time"),
    "action": ("action",),
}
NEAR_MISS = 0.85


@dataclass
class Layout:
    """`lines` are those below the header, none shorter than it. `columns` gives the position of each of ours."""

    table: Table
    kind: str
    header_place: str
    headings: list[str]
    lines: list[Line]
    columns: dict[str, int] = field(default_factory=dict)

    def heading(self, column: str) -> str:
        return self.headings[self.columns[column]] if column in self.columns else column

    def fault(self, number: int, column: str, cause: str, remedy: str) -> Fault:
        return Fault(self.table.place(number), shown(self.heading(column)), cause, remedy)

    def filled(self, position: int) -> bool:
        return any(cells[position] != "" for _, cells in self.lines)

    def notes(self) -> Iterator[str]:
        sheet = f"{self.table.sheet}: " if self.table.sheet else ""
        yield f"{sheet}{KINDS[self.kind]}, {len(self.lines):,} row{'s' * (len(self.lines) != 1)}"
        for column, position in self.columns.items():
            if self.headings[position] != column:
                yield f"{sheet}{quoted(self.headings[position])} is read as {column}"
        used = set(self.columns.values())
        if ignored := [quoted(heading) for at, heading in enumerate(self.headings) if heading and at not in used]:
            yield f"{sheet}not read: {listed(ignored)}"


def find_layout(table: Table, mapped: Mapping[str, str]) -> Layout | None:
    """None for a sheet with hardly a heading that we know, such as a cover page."""
    top = table.lines[: 1 if table.noun == "item" else HEADER_WITHIN]
    index = max(range(len(top)), key=lambda index: recognised(top[index][1], mapped))
    number, header = top[index]
    kind = kind_of(header, mapped)
    if kind is None:
        if recognised(header, mapped) < 2:
            return None
        raise unrecognised(table, index)
    width = len(header)
    lines = [
        (number, cells if len(cells) >= width else cells + [""] * (width - len(cells)))
        for number, cells in table.lines[index + 1 :]
        if cells != header and not (str(cells[0])[:3] in ("---", "===") and _is_rule(cells))
    ]
    return Layout(table, kind, table.place(number), [str(cell) for cell in header], lines)


def _is_rule(cells: list[Cell]) -> bool:
    """A line of dashes, as reports draw below their header."""
    return not "".join(map(str, cells)).strip("-=+ ")


def unrecognised(table: Table, index: int | None = None) -> Refused:
    top = table.lines[:HEADER_WITHIN]
    number, cells = top[index] if index is not None else max(top, key=lambda line: len(line[1]) - line[1].count(""))
    cause = f"the headings {listed([quoted(cell) for cell in cells if cell != ''])} are those of no kind of file"
    remedy = (
        "Orders need the column order; machine states machine and state; progress order, step and state; routes "
        "product, step, machine and time; prices from and price. Rename the headings, or say what they mean in "
        'plant.toml: import.columns = { "Their heading" = "order" }.'
    )
    return Refused.whole(cause, remedy + " A hidden sheet is not read." * bool(table.sheet), table.place(number))


def assign_columns(layout: Layout, mapped: Mapping[str, str]) -> None:
    """Fills in `layout.columns`, for any kind but prices."""
    ours = COLUMNS[layout.kind] + ("unit",) * (layout.kind == "route")
    claims = [meanings(heading, mapped) for heading in layout.headings]
    if layout.kind == "order":
        claims = _odoo_deadline(layout.headings, claims)
    faults = Faults()
    for column in ours:
        ranks = {at: claim[column] for at, claim in enumerate(claims) if column in claim}
        filled = {at: rank for at, rank in ranks.items() if len(ranks) == 1 or layout.filled(at)} or ranks
        if surest := [at for at, rank in filled.items() if rank == min(filled.values())]:
            layout.columns[column] = surest[0]
            faults.add(*_merge(layout, column, surest[1:]))
    missing = [column for column in COLUMNS[layout.kind] if column not in layout.columns]
    for at, heading in enumerate(layout.headings):
        if heading and not claims[at] and folded(heading) not in mapped and (meant := _resembled(heading, missing)):
            missing.remove(meant)
            remedy = f'Rename it, or set import.columns = {{ {quoted(heading)} = "{meant}" }} (or "{IGNORE}").'
            faults.add(Fault(layout.header_place, shown(heading), f"this looks like {meant}, but may not be", remedy))
    needed = REQUIRED[layout.kind] + ("product",) * (layout.kind == "route" and "order" in missing)
    for column in needed:
        if column in missing:
            cause = f"these look like {KINDS[layout.kind]}, which need a column {column}"
            remedy = f'Add it, or say which it is in plant.toml: import.columns = {{ "Its heading" = "{column}" }}.'
            if "step" in layout.columns and "order" in layout.columns:
                remedy += f' If they are orders, map {quoted(layout.heading("step"))} to "{IGNORE}" there.'
            faults.add(Fault(layout.header_place, "", cause, remedy))
    if faults:
        raise Refused(faults)


def _odoo_deadline(headings: list[str], claims: list[dict[str, int]]) -> list[dict[str, int]]:
    """Odoo calls a due date Deadline."""
    stems = set(map(stem, headings))
    is_odoo = "quantitytoproduce" in stems or {"reference", "state"} <= stems
    if not is_odoo or any("due" in claim for claim in claims):
        return claims
    return [{"due": OURS} if claim.get("deadline", MAPPED) != MAPPED else claim for claim in claims]


def _merge(layout: Layout, column: str, rivals: list[int]) -> Iterator[Fault]:
    """Two columns that are equally likely to be one of ours must agree, or be spellings of one JSON key."""
    kept = layout.columns[column]
    for rival in rivals:
        complete_each_other = layout.table.noun == "item"
        for _, cells in layout.lines:
            if complete_each_other and cells[kept] == "":
                cells[kept] = cells[rival]
            if cells[kept] != cells[rival] and not (complete_each_other and cells[rival] == ""):
                first, second = quoted(layout.headings[kept]), quoted(layout.headings[rival])
                choose = f', or choose in plant.toml: import.columns = {{ {first} = "{column}" }}' * (first != second)
                cause = f"{first} and {second} could each be {column}, and they differ"
                yield Fault(layout.header_place, "", cause, f"Remove one{choose}.")
                break


def _resembled(heading: str, missing: list[str]) -> str | None:
    spellings = {bare(column): column for column in missing if len(column) > 3}
    telltale = (
        column for column in missing if re.search(TELLTALES.get(column, "$^"), folded(heading.replace("_", " ")))
    )
    return spellings.get(nearest(stem(heading), spellings, NEAR_MISS) or "") or next(telltale, None)
