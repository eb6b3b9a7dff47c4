"""Columns that complete the cells of another: a time of day beside a date, a zone, a unit."""

import re

from ..faults import Unreadable, quoted
from ..table import Cell
from ..values.pieces import MEASURE_WORDS, pieces_in
from ..values.shapes import is_bare_number, is_clock, is_moment, is_number, is_zone
from ..values.time_units import UNSAID, time_unit_in
from ..values.words import bare
from .headings import DURATIONS, LOOSE, MAPPED, MEANINGS, MOMENTS, PIECES, core, stem
from .kind import columns_of
from .layout import Column, Layout

CLOCK_WORDS = re.compile("uhrzeit|time|zeit|hour|时间|时刻")
DAY_WORDS = re.compile("datum|date|termin|day|tag|日期")
UNIT_WORDS = re.compile(
    "(?:units?|uom|um|einheit|单位)(?:ofmeas(?:ure)?)?(?:code)?$|^(?:units?|uom|einheit)(?:of|for)?"
)
UNIT_FORM = re.compile(r"\D+(?:[/ ]\d[\d.,]*\D*)?")


def attach_clocks(layout: Layout, only_by_name: bool = False) -> None:
    """Before columns are chosen, since "Start Date" and "Start Time" are no rivals."""
    durations = set(DURATIONS).intersection(columns_of(layout.kind))
    columns = [column for column in layout.found if not column.is_ignored]
    clocks = [
        column
        for column in columns
        if durations.isdisjoint(column.claims)
        and (CLOCK_WORDS.search(stem(column.heading)) or column.claims.keys() & MOMENTS or not column.heading)
        and not layout.holds(column, _is_day)
    ]
    days = [column for column in columns if column not in clocks and layout.holds(column, _is_day)] if clocks else []
    for clock in clocks:
        if not only_by_name or (_topic(clock) and _topic(clock) in map(_topic, days)):
            _attach_clock(layout, clock, days)


def _attach_clock(layout: Layout, clock: Column, days: list[Column]) -> None:
    free = [day for day in days if "clock" not in day.beside]
    day = next((day for day in free if _topic(day) == _topic(clock)), None)
    is_named = day and CLOCK_WORDS.search(stem(clock.heading))
    if not (layout.holds(clock, is_clock) or (is_named and layout.holds(clock, is_number))):
        if is_named and not layout.sample(clock):
            clock.claims = {}
        return
    before = [day for day in days if day.position < clock.position]
    if day is None and _topic(clock) and clock.claims.keys() & MOMENTS & {*columns_of(layout.kind)} and days:
        # One date for a start and an end.
        clock.beside["day"] = next((day for day in days if not _topic(day)), before[-1] if before else days[0])
        if not _topic(clock.beside["day"]) or clock.beside["day"].claims.keys() & clock.claims.keys() - {"from"}:
            clock.beside["day"].claims = {}
        return
    if day is None and before and before[-1] in free and before[-1].position == clock.position - 1:
        day = before[-1]
    if day:
        day.beside["clock"] = clock
        for name in clock.claims.keys() & MOMENTS if _topic(clock) or MAPPED in clock.claims.values() else ():
            day.claims[name] = min(clock.claims[name], day.claims.get(name, LOOSE + 1))
        clock.claims = {}


def _is_day(cell: Cell) -> bool:
    """Numbers such as 080000 are times of day."""
    return is_moment(cell) and not (isinstance(cell, str) and re.fullmatch(r"\d{6}", cell))


def _topic(column: Column) -> str:
    return DAY_WORDS.sub("", CLOCK_WORDS.sub("", stem(column.heading)))


def attach_zones(layout: Layout) -> None:
    """One column of zones is for all the times, and one of several for the times on its left."""
    moments = sorted((layout.columns[name] for name in MOMENTS if name in layout.columns), key=lambda c: c.position)
    named = re.compile("timezone|zeitzone|时区|^tz$|utcoffset")
    zones = [
        column
        for column in (layout.unread() if moments else ())
        if (named.search(stem(column.heading)) and layout.sample(column))
        or (re.search("zone|offset|^$", stem(column.heading)) and layout.holds(column, is_zone))
    ]
    for moment in moments if zones else ():
        moment.beside["zone"] = next((zone for zone in zones if zone.position > moment.position), zones[-1])


def attach_units(layout: Layout) -> None:
    valued = {name: column for name, column in layout.columns.items() if name in (*DURATIONS, *PIECES)}
    durations = [column for name, column in valued.items() if name in DURATIONS]
    counts = [column for name, column in valued.items() if name in PIECES]
    of_time = []
    for unit in (column for column in layout.unread() if valued and layout.sample(column)):
        left = layout.found[unit.position - 1]
        rest = UNIT_WORDS.sub("", stem(unit.heading))
        if stem(unit.heading) == "stdformat" and "time" in valued:
            valued["time"].beside["unit"] = unit
        elif "unit" not in unit.claims and rest != stem(unit.heading) and not layout.holds(unit, is_bare_number):
            meant = {*MEANINGS.get(rest, ()), *MEANINGS.get(f"{rest}time", ())}
            for name, column in valued.items():
                if name in meant or rest in (stem(column.heading), core(column.heading)):
                    column.beside.setdefault("unit", unit)
        elif "unit" in unit.claims or (left in durations and not unit.claims and _has_only_time_units(layout, unit)):
            if unit.heading and not unit.claims:
                guess = f"{quoted(unit.heading)} is read as the unit of {quoted(left.heading)}, which is a guess"
                layout.warn(f"{guess}. Head it Unit, or set {unit.mapping('ignore')} in plant.toml.")
            counts_things = layout.holds(unit, _is_quantity_unit)
            is_metres = left in counts and counts_things
            if (any(map(_is_time_unit, layout.sample(unit))) and durations and not is_metres) or (
                left in durations and not counts_things and not counts
            ):
                of_time.append(unit)
            elif counts:
                (left if left in counts else valued.get("quantity", counts[0])).beside.setdefault("unit", unit)
    _share_out(layout, of_time, [column for column in durations if "unit" not in column.beside])


def _share_out(layout: Layout, units: list[Column], durations: list[Column]) -> None:
    """One column of units is for each time that names none. Of several, each is for its neighbour."""
    if len(units) == 1:
        time = layout.columns.get("time")
        for column in [column for column in durations if not _is_time_unit(column.says)] or durations[:1]:
            column.beside["unit" if column is time or len(durations) == 1 else "shared unit"] = units[0]
    elif units:
        side = -1 if units[0].position and layout.holds(layout.found[units[0].position - 1], is_number) else 1
        if len(units) == len(durations):
            units, durations = (sorted(columns, key=lambda c: c.position) for columns in (units, durations))
            pairs = list(zip(durations, units, strict=True))
        else:
            pairs = [(c, unit) for c in durations for unit in units if c.position == unit.position + side]
        for column, unit in pairs:
            column.beside["unit"] = unit


def _has_only_time_units(layout: Layout, column: Column) -> bool:
    """Under a heading that does not say so. M8 is a thread, and 03/04/2026 a date."""
    return all(_is_time_unit(cell) and UNIT_FORM.fullmatch(str(cell)) for cell in layout.sample(column))


def _is_time_unit(cell: Cell) -> bool:
    try:
        return isinstance(cell, str) and time_unit_in(cell) != UNSAID
    except Unreadable:
        return True


def _is_quantity_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(pieces_in(cell) or bare(cell) in MEASURE_WORDS)
