"""Checks between the parts of plant.toml.

Those that can read the TOML as it stands, and pass over what is malformed, so that one mistake does not hide others.
"""

from collections.abc import Iterator
from zoneinfo import ZoneInfo, available_timezones

from .mistakes import Mistake, unknown
from .names import folded, nearest
from .plant import MAX_DURATION_DAYS, UNIT_SECONDS, Plant
from .routing import RouteChecker, unknown_resource
from .shorthand import Toml, durations, steps, table, tables, unit
from .spelling_checks import spelling_mistakes


def cross_check(plant: Toml) -> Iterator[Mistake]:
    yield from _timezone(plant.get("timezone"))
    yield from _machines(plant)
    yield from _routes(plant)
    yield from _resources(plant)
    yield from _durations(plant)
    yield from spelling_mistakes(plant)


def route_mistakes(plant: Plant) -> Iterator[Mistake]:
    """For a plant that has passed `cross_check`."""
    checker = RouteChecker(plant)
    for name, product in plant.products.items():
        for step, key, message in checker.flaws(product.steps):
            yield Mistake(("products", name, "steps", step, key), message)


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
    calendars = table(plant, "calendars")
    families = {str(product.get("family", name)) for name, product in tables(plant, "products").items()}
    spellings = {folded(family): family for family in families}
    for name, machine in tables(plant, "machines").items():
        key, calendar = ("machines", name), machine.get("calendar")
        if isinstance(calendar, str) and calendar not in calendars:
            advice = f"add [calendars.{calendar}], or leave this out for a machine that is always open"
            yield Mistake((*key, "calendar"), unknown(f'calendar "{calendar}"', calendar, calendars, advice))
        for setting in ("idle_kw", "startup_kwh", "changeover", "capacity"):
            if machine.get("unlimited") is True and machine.get(setting):
                yield Mistake((*key, setting), "an unlimited machine has none; remove this, or unlimited = true")
        for change in table(machine, "changeover"):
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
    groups = (group for machine in tables(plant, "machines").values() if isinstance(group := machine.get("group"), str))
    machines = dict.fromkeys([*table(plant, "machines"), *groups])
    renamed = {str(machine["was"]): name for name, machine in tables(plant, "machines").items() if "was" in machine}
    seen = set()
    for key, step in steps(plant):
        if isinstance(name := step.get("name"), str):
            if (key[1], folded(name)) in seen:
                yield Mistake((*key, "name"), f'"{name}" is an earlier step too; give each step its own name')
            seen.add((key[1], folded(name)))
        if isinstance(setups := step.get("setup"), dict) and setups.keys() != table(step, "machines").keys():
            yield Mistake((*key, "setup"), "give one setup for all of the step's machines, or one for each of them")
        for machine in table(step, "machines"):
            if machine not in machines and machine in renamed:
                yield Mistake((*key, "machines", machine), f"unknown machine; it is now called {renamed[machine]}")
            elif machine not in machines:
                advice = f"add [machines.{machine}]"
                yield Mistake((*key, "machines", machine), unknown("machine", machine, machines, advice))


def _resources(plant: Toml) -> Iterator[Mistake]:
    machines, resources, calendars = (table(plant, key) for key in ("machines", "resources", "calendars"))
    taken = {folded(name) for name in machines}
    for name, resource in tables(plant, "resources").items():
        if folded(name) in taken:
            yield Mistake(("resources", name), "a machine has this name too; give each its own")
        for calendar in table(resource, "count"):
            if calendar not in calendars:
                advice = f"add [calendars.{calendar}], or give one number for a count that never changes"
                yield Mistake(("resources", name, "count", calendar), unknown("calendar", calendar, calendars, advice))
    for name, machine in tables(plant, "machines").items():
        if folded(str(machine.get("group", ""))) in taken:
            yield Mistake(("machines", name, "group"), "a machine has this name too; give each its own")
        for key in ("needs", "setup_needs"):
            for need in table(machine, key):
                if need not in resources:
                    yield Mistake(("machines", name, key, need), unknown_resource(need, resources))


def _durations(plant: Toml) -> Iterator[Mistake]:
    limit = MAX_DURATION_DAYS * 24 * 3600 / UNIT_SECONDS[unit(plant)]
    for key, parent, name in durations(plant):
        if isinstance(value := parent[name], int | float) and value > limit:
            cause = f"{value} {unit(plant)} is more than {MAX_DURATION_DAYS} days; check it against time_unit"
            yield Mistake(key, cause)
