"""Which of a file's tables are read, and with which columns."""

from collections import defaultdict
from fnmatch import fnmatchcase

from ...config.names import folded, listed
from ...config.plant import Plant
from ...config.spelling import AUTO
from .columns.assignment import assign_columns
from .columns.day_rows import unfolded
from .columns.header import find_layout, unrecognised
from .columns.headings import HEADER_WITHIN, WEAK, by_heading
from .columns.kind import KINDS
from .columns.layout import Layout
from .columns.misfits import Misfits
from .columns.unread import warn_of_unread
from .faults import Fault, Faults, Refused, quoted
from .kinds.power import assign_power_columns
from .kinds.price_columns import assign_price_columns
from .kinds.step_numbers import find_step_numbers
from .own_outputs import refuse_own_output
from .table import Source, Table
from .values.words import Names

# A sheet with these may be a list of anything.
ASIDE = {"value", "unit", "customer", "notes", "priority", "year", "week", "count"}


def layouts_of(
    source: Source, plant: Plant, mapped: dict[str, str], names: dict[str, Names], faults: Faults, misfits: Misfits
) -> list[Layout]:
    """A fault of any header refuses the file. `faults` gains those of rows that have too many cells."""
    layouts, unknown, refusals = [], [], []
    for table in _chosen(source, plant):
        layout = find_layout(unfolded(table), mapped | mapping_for(table, plant), misfits)
        refuse_own_output(layout, plant)
        try:
            if not layout.kind:
                if (
                    sum(
                        min(column.claims.values(), default=WEAK) < WEAK and not column.claims.keys() & ASIDE
                        for column in layout.found
                    )
                    > 1
                ):
                    raise unrecognised(layout)
                unknown.append(layout)
                continue
            if source.delimiter and not layout.table.is_unfolded:
                _check_widths(layout, source, faults)
            assign(layout, plant, names)
            layouts.append(layout)
        except Refused as refused:
            if refused.has_more:
                raise
            refusals.append(refused)
    if refusals:
        every = [*(fault for refused in refusals for fault in refused.faults), *faults]
        raise Refused(every, refusals[0].unfinished, refusals[0].preview)
    if not layouts and unknown:
        raise unrecognised(unknown[0])
    if not layouts and not source.is_json:
        raise Refused.whole("the file holds no table", "Send it with its headings and rows.")
    _tell_of_sheets(source, layouts, unknown, plant)
    return layouts


def mapping_for(table: Table, plant: Plant) -> dict[str, str]:
    """The longest of `import.layouts` whose headings all stand in one of the table's first lines."""
    mappings = sorted(map(by_heading, plant.spelling.layouts.values()), key=len, reverse=True)
    top = [{folded(str(cell)) for cell in cells} for _, cells in table.lines[:HEADER_WITHIN]] if mappings else []
    found = next((mapping for mapping in mappings if any(mapping.keys() <= line for line in top)), {})
    return {heading: column for heading, column in found.items() if column != AUTO}


def assign(layout: Layout, plant: Plant, names: dict[str, Names] | None = None) -> None:
    if layout.kind == "price":
        assign_price_columns(layout, plant)
    elif layout.kind == "power":
        assign_power_columns(layout)
    else:
        assign_columns(layout, names or {}, plant.spelling.statuses)
    if layout.kind in ("route", "operation"):
        find_step_numbers(layout)
    warn_of_unread(layout, plant)


def _chosen(source: Source, plant: Plant) -> list[Table]:
    """`import.sheets` chooses among the sheets of a workbook that has any of them."""
    tables = [table for table in source.tables if table.lines]
    named = [t for t in tables if t.name and any(fnmatchcase(folded(t.name), folded(s)) for s in plant.spelling.sheets)]
    source.notes += [
        f"{table.sheet} is not in import.sheets, and not read" for table in tables if named and table not in named
    ]
    return named or tables


def _tell_of_sheets(source: Source, layouts: list[Layout], unknown: list[Layout], plant: Plant) -> None:
    for layout in unknown:
        remark = f"{layout.table.sheet} has no headings of ours, and is not read"
        source.notes.append(remark)
        if len(layout.found) > 2 and len(layout.lines) > 1:
            source.warnings.append(f"{remark}. Map them in import.columns, or name the others in import.sheets.")
    names: dict[str, list[str]] = defaultdict(list)
    for layout in (layout for layout in layouts if layout.table.name and layout.lines):
        names[layout.kind].append(layout.table.name)
    for kind, sheets in names.items():
        is_named = any(fnmatchcase(folded(sheets[0]), folded(pattern)) for pattern in plant.spelling.sheets)
        if len(sheets) > 1 and not is_named:
            remedy = f"To read only some, name them in plant.toml: import.sheets = [{quoted(sheets[0])}]."
            source.warnings.append(
                f"the sheets {listed(list(map(quoted, sheets)))} are all read as {KINDS[kind]}. {remedy}"
            )


def _check_widths(layout: Layout, source: Source, faults: Faults) -> None:
    """A delimiter too many, such as a decimal comma without quotes, shifts every cell after it."""
    width, table = len(layout.found), layout.table
    if source.open_ended and layout.lines and source.last_width < width:
        cause, remedy = (
            "the file stops in the middle of this row",
            "Send the file again, whole, or end its last row with a line break.",
        )
        raise Refused.whole(cause, remedy, table.place(table.lines[-1][0]), unfinished=True)
    layout.shifted_lines = [line for line in layout.lines if len(line[1]) > width and any(line[1][width:])]
    for number, _ in layout.shifted_lines:
        remedy = "Put quotes around a cell that holds the delimiter, such as a number with a comma."
        faults.add(Fault(table.place(number), "", f"the row has more cells than the {width} headings", remedy))
    if layout.shifted_lines:
        layout.lines = [line for line in layout.lines if not any(line[1][width:])]
