"""The machines, calendars and products of a draft, as plant.toml has them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median

from ...config.names import folded
from ...config.plant import Plant
from ...config.routing import rows_by_step
from ...config.rows import RouteRow
from ...config.shorthand import Toml
from ..reading.columns.headings import DURATIONS
from ..reading.columns.layout import counted
from .context import Drafting
from .working_hours import Hours

CALENDARS = {1: "day", 2: "two shifts", 3: "around the clock"}
NOT_OF_THE_STEP = {"kind", "product", "order", "step", "number", "machine", "time", "fixed", "setup", "family"}


def machine_tables(known: dict[str, Toml], rows: Sequence[RouteRow], drafting: Drafting) -> dict[str, Toml]:
    """A name in a route is a machine, unless the list of machines has it as a group."""
    for name, machine in known.items():
        if "group" in machine:
            machine["group"] = drafting.machines.define(machine["group"])
        if machine.get("group") in known or name == machine.get("group"):
            del machine["group"]
    groups = {machine.get("group") for machine in known.values()}
    used = [name for name in drafting.machines.names if name not in groups]
    machines: dict[str, Toml] = {name: {} for name in sorted(used, key=_natural)} | known
    for name in {row.machine for row in rows if row.at_once} & machines.keys():
        machines[name] = machines[name] | {"unlimited": True}
        drafting.guess(f"{name} takes any number of orders at once, as a step must start on it at once.")
    return machines


def _natural(name: str) -> list[str]:
    """Machine 2 comes before Machine 10."""
    return [word.rstrip("-").zfill(12) if word[0].isdigit() else word for word in folded(name).split()]


def calendar_tables(machines: dict[str, Toml], hours: Mapping[str, Hours], drafting: Drafting) -> Toml:
    usual = Counter(hours.values()).most_common(1)[0][0] if hours else Hours()
    names: dict[Hours, str] = {}
    for name, machine in machines.items():
        if (its := hours.get(name, usual)) not in names:
            others = sum(other.shifts == its.shifts for other in names)
            names[its] = CALENDARS[its.shifts] + f" {others + 1}" * bool(others)
        machines[name] = {"calendar": names[its]} | machine
    counts = Counter(machine["calendar"] for machine in machines.values())
    if hours:
        each = "; ".join(f"{its} on {counted(counts[name], 'machine')}" for its, name in names.items())
        drafting.guess(f"Working hours, from the log: {each}.", until=_has_other_hours)
    else:
        drafting.guess(f"Working hours are {usual}, as the files show none.", until=_has_other_hours)
    return {name: {"shifts": [its.shift]} for its, name in names.items()}


def _has_other_hours(edited: Plant, drafted: Plant) -> bool:
    def hours(plant: Plant) -> set[object]:
        return {calendar and calendar.shifts for calendar in map(plant.calendar, plant.machines)}

    return hours(edited) != hours(drafted)


def product_table(rows: list[RouteRow], drafting: Drafting) -> Toml:
    steps = []
    for step, choices in rows_by_step(rows).items():
        once = {key: [getattr(row, key) for row in choices] for key in ("setup", "fixed")}
        if any(len(set(values)) > 1 for values in once.values()):
            drafting.guess("Where a step's setup differs by machine, it has the median. You can give each its own.")
        keys = choices[0].model_dump(mode="json", exclude_defaults=True, exclude=NOT_OF_THE_STEP)
        keys = {key: median(values) for key, values in once.items() if median(values)} | keys
        for table, durations in ((keys, DURATIONS), (keys.get("cooling", {}), ("after", "reheat"))):
            table.update({key: _minutes(table[key]) for key in durations if key in table})
        steps.append({"name": step, "machines": {row.machine: _minutes(row.time) for row in choices}, **keys})
    return ({"family": rows[0].family} if rows[0].family else {}) | {"steps": steps}


def _minutes(seconds: float) -> float | str:
    """Or seconds with their unit, where minutes would not come out even."""
    minutes = round(seconds / 60, 6)
    if abs(minutes * 60 - seconds) > 1e-9:
        return f"{seconds:.9f}".rstrip("0").rstrip(".") + " s"
    return int(minutes) if minutes.is_integer() else minutes
