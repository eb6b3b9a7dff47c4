"""Tables of power: base loads, caps, and what the meter read."""

import re
from collections.abc import Iterator
from datetime import time
from itertools import pairwise

from ....config.names import listed
from ....config.plant import MAX_KW
from ....config.rows import PowerRow
from ..columns.context import Context
from ..columns.headings import OURS, POWERS, spaced
from ..columns.layout import Column, Layout, counted
from ..faults import Unreadable, quoted
from ..table import Cell
from ..values.spellings import NO_VALUE
from ..values.words import spreadsheet_error, tokens
from .periods import Period, read_periods
from .prices import may_be_ends
from .series_columns import assign_time_columns, free
from .stamps import ENDS, HOUR, Stamps

# Each unit in kW or kWh, and whether it is one of energy.
UNITS = {"w": (1e-3, False), "kw": (1, False), "mw": (1e3, False), "千瓦": (1, False)}
UNITS |= {"wh": (1e-3, True), "kwh": (1, True), "mwh": (1e3, True), "千瓦时": (1, True), "度": (1, True)}
OTHER_FLOWS = re.compile(
    r"export|feed|einspeis|liefer|reactive|blind|kvar|kva\b"
    r"|generat|erzeug|\bpv\b|solar|received|inject|oddan|反向|无功|\b2\.2?[589]\.0"
)
REGISTER = re.compile(r"register|cumulative|counter|zaehlerstand|表底|示数")

Amounts = dict[str, tuple[float, bool]]


def assign_power_columns(layout: Layout) -> None:
    _keep_what_is_drawn(layout)
    assign_time_columns(layout)
    for name in POWERS:
        able = [column for column in free(layout) if name in column.claims]
        able = [column for column in able if not OTHER_FLOWS.search(spaced(column.heading))]
        best = [column for column in able if column.claims[name] == min(other.claims[name] for other in able)]
        best = [column for column in best if re.search("total|summe|gesamt", spaced(column.heading))] or best
        # Meters often give one flow both as power and as energy.
        if len({_unit_in(column.says) for column in best}) < len(best):
            cause = f"{' and '.join(quoted(column.heading) for column in best[:4])} could each be {name}"
            raise layout.refusal(None, cause, f"Choose in plant.toml: {best[0].mapping(name)}.")
        if best:
            layout.columns[name] = best[0]
    if layout.lines and layout.columns.keys().isdisjoint(POWERS):
        raise layout.refusal(None, "power needs a column base_kw, max_kw or metered_kw", "Add one, with its values.")


def _keep_what_is_drawn(layout: Layout) -> None:
    """Some meters list each direction in rows of its own."""
    for column in layout.unread():
        others = {cell for cell in layout.sample(column) if OTHER_FLOWS.search(spaced(str(cell)))}
        if others and len(others) < len(layout.sample(column)):
            kept = [line for line in layout.lines if line[1][column.position] not in others]
            layout.note(
                f"skipped {counted(len(layout.lines) - len(kept), 'row')} of {listed(sorted(map(quoted, others)))}"
            )
            layout.lines = kept


def read_power(layout: Layout, context: Context) -> Iterator[tuple[int, PowerRow]]:
    columns = {name: layout.columns[name] for name in POWERS if name in layout.columns}

    def amounts(cells: list[Cell]) -> Amounts | None:
        filled = (name for name, column in columns.items() if cells[column.position] not in NO_VALUE)
        return {name: _amount(cells, name, layout, context) for name in filled} or None

    stamps = Stamps(layout, context)
    periods = read_periods(stamps, context, amounts, "metered_kw" in columns)
    if "metered_kw" in columns and periods:
        _refuse_register(layout, periods)
        if layout.rank("metered_kw") > OURS and periods[0].since > context.now:
            remedy = f'For a cap, set {columns["metered_kw"].mapping("max_kw")}; for a forecast, "base_kw".'
            raise layout.refusal(columns["metered_kw"], "these times are to come, so no meter has read them", remedy)
        _refuse_several_meters(layout, periods)
        if may_be_ends(stamps) and _are_ends(stamps, periods):
            layout.hints = {ENDS}
            periods = read_periods(Stamps(layout, context), context, amounts, True)
    for period in sorted(periods, key=lambda period: period.line):
        if period.value and period.until:
            hours = (period.until - period.since) / HOUR
            kw = {
                name: round(value / (hours if is_energy else 1), 9) for name, (value, is_energy) in period.value.items()
            }
            yield period.line, PowerRow(since=period.since, until=period.until, **kw)


def _amount(cells: list[Cell], name: str, layout: Layout, context: Context) -> tuple[float, bool]:
    column = layout.columns[name]
    cell = cells[column.position]
    try:
        value, own = context.dialect.amounts.number(cell)
    except Unreadable as unreadable:
        raise Unreadable(*(spreadsheet_error(cell) or unreadable).words, name) from None
    if own and own.lower() not in UNITS:
        raise Unreadable(f"{quoted(cell)} is neither power nor energy", "Give it in kW or kWh.", name)
    unit = own.lower() or _unit_in(str(layout.cell(cells, "unit"))) or _unit_of(column, name, layout)
    column.remark = {"kwh": "kWh", "mwh": "MWh", "wh": "Wh", "kw": "kW", "mw": "MW", "w": "W"}.get(unit, unit)
    scale, is_energy = UNITS[unit]
    if name == "metered_kw":  # below 0 the site feeds the grid
        value = max(0, value)
    if not 0 <= value * scale <= MAX_KW:
        raise Unreadable(f"{quoted(cell)} is out of range", f"Give a power from 0 to {MAX_KW:,.0f} kW.", name)
    return value * scale, is_energy


def _unit_of(column: Column, name: str, layout: Layout) -> str:
    titled = {unit for caption in layout.captions if (unit := _unit_in(caption))}
    unit = _unit_in(column.says) or (titled.pop() if len(titled) == 1 else None)
    if unit is None and name == "metered_kw" and (column.claims[name] > OURS or column.stated):
        remedy = f'Set {column.mapping("metered_kw (kWh)")} (or "metered_kw (kW)") in plant.toml.'
        remedy += ' For prices, set "price (per MWh)" or "price (per kWh)".' * layout.table.is_unfolded
        raise layout.refusal(column, "the file does not say whether this is kW or kWh", remedy)
    return unit or "kw"


def _unit_in(text: str) -> str | None:
    """The last, as "metered_kw (kWh)" has two."""
    return next((word for word in reversed(tokens(text)) if word in UNITS), None) if text else None


def _refuse_register(layout: Layout, periods: list[Period]) -> None:
    column = layout.columns["metered_kw"]
    read = [period.value["metered_kw"] for period in periods if "metered_kw" in (period.value or ())]
    only_rises = (
        len(read) > 11 and read[0][1] and 2 * len(set(read)) > len(read) and all(a <= b for a, b in pairwise(read))
    )
    if REGISTER.search(spaced(column.heading)) or (only_rises and not column.stated):
        cause = "these look like the meter's running totals"
        raise layout.refusal(column, cause, "Export the load profile, with the kW or kWh of each interval.")


def _refuse_several_meters(layout: Layout, periods: list[Period]) -> None:
    read = [period for period in periods if "metered_kw" in (period.value or ())]
    for one, other in pairwise(read):
        if one.since == other.since and one.value["metered_kw"] != other.value["metered_kw"]:
            cause = f"{one.place} and {other.place} give two readings for {one.since.isoformat(' ', 'minutes')}"
            raise layout.refusal(layout.columns["metered_kw"], cause, "Send the site's main meter alone, or the sum.")


def _are_ends(stamps: Stamps, periods: list[Period]) -> bool:
    """A meter's day runs from 0:00 if it stamps starts, and up to 0:00 if it stamps ends."""
    first, last = (period.since.astimezone(stamps.zone).time() for period in (periods[0], periods[-1]))
    if time.min not in (first, last):
        doubt = f"the times in {quoted(stamps.column.heading)} are taken for the starts of their intervals"
        stamps.layout.warn(f'{doubt}. Set {stamps.column.mapping("from")} (or "until") in plant.toml.')
    return first != last == time.min
