"""Checks between the parts of plant.toml.

They read the TOML as it stands, and pass over what is malformed, so that one mistake does not hide the others.
"""

from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import ValidationError

from .mistakes import Key, Mistake, unknown
from .names import folded, nearest
from .plant import MAX_DURATION_DAYS, UNIT_SECONDS, Calendar
from .rows import COLUMNS, IGNORE

Toml = dict[str, Any]


def cross_check(plant: Toml) -> Iterator[Mistake]:
    yield from _timezone(plant.get("timezone"))
    yield from _machines(plant)
    yield from _routes(plant)
    yield from _whole_steps(plant)
    yield from _durations(plant)
    yield from _columns(plant)


def _table(parent: Toml, key: str) -> Toml:
    value = parent.get(key)
    return value if isinstance(value, dict) else {}


def _tables(parent: Toml, key: str) -> dict[str, Toml]:
    return {name: table for name, table in _table(parent, key).items() if isinstance(table, dict)}


def _steps(plant: Toml) -> Iterator[tuple[Key, Toml]]:
    for name, product in _tables(plant, "products").items():
        steps = product.get("steps")
        for index, step in enumerate(steps if isinstance(steps, list) else ()):
            if isinstance(step, dict):
                yield ("products", name, "steps", index), step


def _number(value: object) -> float:
    try:
        return float(str(value))
    except ValueError:
        return 0


def _unit(plant: Toml) -> str:
    unit = str(plant.get("time_unit", "min"))
    return unit if unit in UNIT_SECONDS else "s"


def _timezone(name: object) -> Iterator[Mistake]:
    if not isinstance(name, str) or _is_zone(name):
        return
    zones = sorted(available_timezones() - {"localtime"})
    cities = {zone.rpartition("/")[2]: zone for zone in zones}
    guess = nearest(name, zones, 0.8) or cities.get(nearest(name, cities, 0.8) or "")
    advice = f", did you mean {guess}?" if guess else '; use a name such as "Europe/Berlin" or "Asia/Shanghai"'
    yield Mistake(("timezone",), f'unknown time zone "{name}"{advice}')


def _is_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return name != "localtime"  # which would make plans depend on the computer


def _machines(plant: Toml) -> Iterator[Mistake]:
    calendars = _table(plant, "calendars")
    families = {str(product.get("family", name)) for name, product in _tables(plant, "products").items()}
    spellings = {folded(family): family for family in families}
    for name, machine in _tables(plant, "machines").items():
        key, calendar = ("machines", name), machine.get("calendar")
        if isinstance(calendar, str) and calendar not in calendars:
            advice = f"add [calendars.{calendar}], or leave this out for a machine that is always open"
            yield Mistake((*key, "calendar"), unknown(f'calendar "{calendar}"', calendar, calendars, advice))
        for setting in ("idle_kw", "startup_kwh", "changeover"):
            if machine.get("unlimited") is True and machine.get(setting):
                yield Mistake((*key, setting), "an unlimited machine has none; remove this, or unlimited = true")
        for change in _table(machine, "changeover"):
            if message := _changeover_mistake(change, families, spellings):
                yield Mistake((*key, "changeover", change), message)


def _changeover_mistake(change: str, families: set[str], spellings: dict[str, str]) -> str | None:
    """A family that no product has is fine, since route files bring more. One that would never match is not."""
    before, _, after = change.partition(">")
    if change == "default" or (before in families and after in families):
        return None
    sides = [side if side in families else side.strip(" -=") for side in (before, after)]
    if not all(sides) or ">" in after:
        return 'must be default, or two families as in "steel>brass"'
    meant = ">".join(side if side in families else spellings.get(folded(side), side) for side in sides)
    return None if meant == change else f'would never apply, did you mean "{meant}"?'


def _routes(plant: Toml) -> Iterator[Mistake]:
    machines = _table(plant, "machines")
    unlimited = {name for name, machine in _tables(plant, "machines").items() if machine.get("unlimited")}
    seen = set()
    for key, step in _steps(plant):
        if isinstance(name := step.get("name"), str):
            if (key[1], folded(name)) in seen:
                yield Mistake((*key, "name"), f'"{name}" is an earlier step too; give each step its own name')
            seen.add((key[1], folded(name)))
        for machine in _table(step, "machines"):
            if machine not in machines:
                advice = f"add [machines.{machine}]"
                yield Mistake((*key, "machines", machine), unknown("machine", machine, machines, advice))
            elif step.get("at_once") is True and machine not in unlimited:
                advice = "remove at_once, or use a machine with unlimited = true"
                yield Mistake((*key, "at_once"), f"{machine} may be busy, as it is not unlimited; {advice}")


def _whole_steps(plant: Toml) -> Iterator[Mistake]:
    unit, longest = _unit(plant), {}
    for name, table in _tables(plant, "calendars").items():
        try:
            calendar = Calendar.model_validate(table)
        except ValidationError:
            continue
        longest[name] = calendar.longest_shift_minutes * 60 / UNIT_SECONDS[unit] + calendar.overtime
    limits = {name: longest.get(str(machine.get("calendar"))) for name, machine in _tables(plant, "machines").items()}
    for key, step in _steps(plant):
        if step.get("run") != "whole":
            continue
        times = {name: _number(step.get("fixed")) + _number(time) for name, time in _table(step, "machines").items()}
        too_long = {name: limit for name in times if (limit := limits.get(name)) and times[name] > limit + 1e-9}
        if too_long and len(too_long) == len(times):
            machine, limit = next(iter(too_long.items()))
            yield Mistake(
                (*key, "run"),
                f"this whole step fits no shift: one unit takes {times[machine]:g} {unit} on {machine}, whose longest "
                f"shift and overtime last {limit:g} {unit}; allow more overtime, or make it pausable or unattended",
            )


def _durations(plant: Toml) -> Iterator[Mistake]:
    unit = _unit(plant)
    limit = MAX_DURATION_DAYS * 24 * 3600 / UNIT_SECONDS[unit]
    for key, table, names in _duration_tables(plant):
        for name in names or table:
            if name in table and _number(table[name]) > limit:
                cause = f"{table[name]} {unit} is more than {MAX_DURATION_DAYS} days; check it against time_unit"
                yield Mistake((*key, name), cause)


def _duration_tables(plant: Toml) -> Iterator[tuple[Key, Toml, tuple[str, ...]]]:
    """Each table that holds durations, with their keys unless all its values are durations."""
    yield ("planning",), _table(plant, "planning"), ("freeze", "buffer", "repair")
    for name, calendar in _tables(plant, "calendars").items():
        yield ("calendars", name), calendar, ("overtime",)
    for name, machine in _tables(plant, "machines").items():
        yield ("machines", name, "changeover"), _table(machine, "changeover"), ()
    for key, step in _steps(plant):
        yield key, step, ("fixed",)
        yield (*key, "machines"), _table(step, "machines"), ()
        yield (*key, "cooling"), _table(step, "cooling"), ("after", "reheat")


def _columns(plant: Toml) -> Iterator[Mistake]:
    ours = dict.fromkeys([*(column for columns in COLUMNS.values() for column in columns), IGNORE])
    for heading, column in _table(_table(plant, "import"), "columns").items():
        if isinstance(column, str) and column not in ours:
            advice = f'write "the file\'s heading" = "our column", where ours is one of {", ".join(ours)}'
            yield Mistake(("import", "columns", heading), unknown(f'column "{column}"', column, ours, advice))
