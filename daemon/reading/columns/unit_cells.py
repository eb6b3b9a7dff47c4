"""Reads columns of durations and of pieces, each in the unit that its cell, neighbour, heading or title gives."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from ....config.plant import UNIT_SECONDS
from ..faults import Unreadable, quoted
from ..table import Cell
from ..values.durations import Work, read_duration, reads_two_ways
from ..values.pieces import MEASURE_WORDS, pieces_in, read_pieces
from ..values.spellings import NO_VALUE
from ..values.time_units import EXAMPLES, UNSAID, TimeUnit, strict_time_unit, time_unit_in
from ..values.words import bare, entries, tokens
from .captions import pieces_for, time_units_for
from .context import Context
from .headings import REMARK, stem
from .layout import Column, Layout
from .vocabulary import IDLE_REMARKS

IDLE = frozenset(entries(IDLE_REMARKS))
THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
# Epicor's codes, under the heading StdFormat.
STANDARD_FORMATS = {"HP": "h/pc", "MP": "min/pc", "PH": "pcs/h", "PM": "pcs/min", "HR": "h/order"}


class WithUnit(NamedTuple):
    cell: Cell
    unit: Cell


def with_unit(column: Column, unit: Column) -> Callable[[list[Cell]], Any]:
    def cell(cells: list[Cell]) -> Any:
        own, beside = cells[column.position], cells[unit.position]
        return own if own in NO_VALUE or beside in NO_VALUE else WithUnit(own, beside)

    return cell


def duration_reader(layout: Layout, name: str, context: Context) -> Callable[[Any], Any]:
    """`time` gives `Work`, since it may be for a piece or for more. The others give seconds."""
    column, amounts = layout.columns[name], context.dialect.amounts
    said = _time_unit(layout, name)
    usual = said.over(TimeUnit(UNIT_SECONDS[context.plant.time_unit]))
    beside = column.beside.get("unit") or column.beside.get("shared unit")
    codes = STANDARD_FORMATS if beside and stem(beside.heading) == "stdformat" else {}
    column.remark = f"unit in {quoted(beside.heading)}" if beside else str(usual)
    if said == UNSAID:
        _warn_of_remark(layout, name, f"{usual}", "h")
    if doubt := _doubt_of_unit(column, said):
        layout.warn(
            f"{quoted(column.heading)} is taken for {usual}. If not, set {column.mapping(f'{name} ({doubt})')}."
        )

    def read(cell: Any) -> Work | float:
        own = UNSAID
        if isinstance(cell, WithUnit):
            cell, text = cell.cell, codes.get(str(cell.unit), str(cell.unit))
            own = UNSAID if pieces_in(text) else strict_time_unit(text)
            own = UNSAID if own.basis and "shared unit" in column.beside else own
        unit = own.over(usual)
        if reads_two_ways(cell, own.over(said)):
            unit, remedy = unit._replace(clock=60), f'{column.mapping(f"{name} (mm:ss)")} (or "{name} (h:mm)")'
            layout.warn(
                f"times such as 1:30 in {quoted(column.heading)} are taken for minutes and seconds. Set {remedy}."
            )
        work = read_duration(cell, unit, amounts)
        if name == "time":
            return work
        if work.basis == "piece":
            raise Unreadable(f"this is a time for each piece, and {name} is not", "Give the time for the whole order.")
        return work.seconds

    return read


def _doubt_of_unit(column: Column, said: TimeUnit) -> str:
    """Another unit that the heading may mean. In the US, an M is a thousand."""
    if not column.beside and said == UNSAID and re.search("rate$|cadence|output", stem(column.heading)):
        return "pcs/h"
    return "h/1000 pcs" if re.search(r"(?:/|(?i:per) ) ?M\b", column.says) and not said.is_rate else ""


def _time_unit(layout: Layout, name: str) -> TimeUnit:
    column, written = layout.columns[name], UNSAID
    try:
        with suppress(*[Unreadable] * bool(column.stated)):
            written = time_unit_in(column.heading)
        unit = strict_time_unit(column.stated).over(written).over(time_unit_in(column.implied_unit))
        titled = [] if unit.seconds and unit.basis else list(map(time_unit_in, time_units_for(name, layout.captions)))
    except Unreadable as unreadable:
        remedy = f"{EXAMPLES} State it in the heading, or in plant.toml: {column.mapping(f'{name} (min)')}."
        raise layout.refusal(column, unreadable.cause, remedy) from None
    if not unit.seconds and len({title.seconds for title in titled} - {0}) > 1:
        remedy = f"State it in the heading, or in plant.toml: {column.mapping(f'{name} (min)')}."
        raise layout.refusal(column, "the text around the table names several units of time", remedy)
    for title in titled:
        if name == "time" or not title.is_rate:
            unit = unit.over(title if name == "time" else title._replace(basis="", pieces=1))
    return unit


def pieces_reader(layout: Layout, name: str, context: Context) -> Callable[[Any], float]:
    column, amounts = layout.columns[name], context.dialect.amounts
    said = [column.stated] if column.stated else _remarks(column)
    stated = next(filter(None, map(pieces_in, said)), None)
    if column.stated and not stated:
        remedy = "In import.columns, name one such as pcs, dozen or 1000 pcs."
        raise layout.refusal(column, f"{quoted(column.stated)} is not a known unit of quantity", remedy)
    factor = stated or (name != "per" and pieces_for(layout.captions)) or 1
    column.remark = f"times {factor:,}" if factor != 1 else ""
    if not stated and MEASURE_WORDS.isdisjoint(map(bare, said)):
        _warn_of_remark(layout, name, "pieces", "1000 pcs")

    if name == "quantity" and not amounts.decimal and amounts.point_is_decimal:
        for cell in [cell for cell in layout.sample(column) if isinstance(cell, str) and THOUSANDS.fullmatch(cell)][:1]:
            remedy = 'Set import.decimal = "." or "," in plant.toml.'
            layout.warn(f"the point in the quantity {quoted(cell)} is taken for a decimal mark. {remedy}")

    def read(cell: Any) -> float:
        if not isinstance(cell, WithUnit):
            return read_pieces(cell, amounts, factor)
        count = pieces_in(str(cell.unit))
        if not count and not column.stated and bare(str(cell.unit)) not in MEASURE_WORDS:
            remedy = f"If a step's time is for one of them, set {column.beside['unit'].mapping('ignore')}."
            layout.warn(f"quantities in {quoted(cell.unit)} are taken as so many pieces. {remedy}")
        return read_pieces(cell.cell, amounts, count if count and count != 1 else factor)

    return read


def _remarks(column: Column) -> list[str]:
    """What stands in brackets, or at the end of a heading such as "Qty in thousands"."""
    words = tokens(REMARK.sub(" ", column.heading))
    ends = [" ".join(words[at:]) for at in range(1, len(words))]
    return [*(remark[1:-1] for remark in REMARK.findall(column.heading)), *filter(pieces_in, ends)]


def _warn_of_remark(layout: Layout, name: str, taken_for: str, example: str) -> None:
    column = layout.columns[name]
    remarks = [bare(remark) for remark in REMARK.findall(column.heading)]
    # SAP adds the name of its field, such as VGW02.
    if not column.beside and any(r and r not in IDLE and not re.fullmatch(r"[a-z]{3,}\d+", r) for r in remarks):
        remedy = f"To state the unit, set {column.mapping(f'{name} ({example})')}."
        layout.warn(f"the remark in {quoted(column.heading)} is not understood, so it counts {taken_for}. {remedy}")
