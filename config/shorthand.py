"""Shorter ways to write values in plant.toml: "mon-fri", a changeover for all families, durations with a unit."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from .mistakes import Key, Mistake
from .plant import DAYS, UNIT_SECONDS

Toml = dict[str, Any]

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
GERMAN_DAY_NAMES = ("montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag")
UNITS = {
    1: ("s", "sec", "secs", "second", "seconds"),
    60: ("m", "min", "mins", "minute", "minutes"),
    3600: ("h", "hr", "hrs", "hour", "hours"),
    24 * 3600: ("d", "day", "days"),
    7 * 24 * 3600: ("w", "week", "weeks"),
}
SECONDS_IN = {word: seconds for seconds, words in UNITS.items() for word in words}
AMOUNT_AND_UNIT = r"\s*(\d+(?:\.\d+)?)\s*([a-z]+)\s*"


def spell_out(plant: Toml) -> Iterator[Mistake]:
    """Rewrites `plant` in place. What is malformed in other ways is left for the models to refuse."""
    for machine in tables(plant, "machines").values():
        if isinstance(machine.get("changeover"), int | float | str):
            machine["changeover"] = {"default": machine["changeover"]}
    for hours in _recurring_hours(plant):
        if isinstance(days := hours.get("days"), str | list):
            hours["days"] = [day for entry in ([days] if isinstance(days, str) else days) for day in _days(entry)]
    for key, parent, name in durations(plant):
        if isinstance(parent[name], str):
            if (value := _duration(parent[name], unit(plant))) is None:
                yield Mistake(key, f'"{parent[name]}" is no duration; write 90, or name the unit as in "3 days"')
            parent[name] = value or 0


def table(parent: Toml, key: str) -> Toml:
    value = parent.get(key)
    return value if isinstance(value, dict) else {}


def tables(parent: Toml, key: str) -> dict[str, Toml]:
    return {name: found for name, found in table(parent, key).items() if isinstance(found, dict)}


def rows(parent: Toml, key: str) -> dict[int, Toml]:
    value = parent.get(key)
    return {i: row for i, row in enumerate(value) if isinstance(row, dict)} if isinstance(value, list) else {}


def steps(plant: Toml) -> Iterator[tuple[Key, Toml]]:
    for name, product in tables(plant, "products").items():
        yield from ((("products", name, "steps", i), step) for i, step in rows(product, "steps").items())


def unit(plant: Toml) -> str:
    name = str(plant.get("time_unit", "min"))
    return name if name in UNIT_SECONDS else "s"


def durations(plant: Toml) -> Iterator[tuple[Key, Toml, str]]:
    """Each duration: its whole key, the table that holds it, and its name there."""
    for key, parent, names in _duration_tables(plant):
        yield from (((*key, name), parent, name) for name in names or parent if name in parent)


def _duration_tables(plant: Toml) -> Iterator[tuple[Key, Toml, tuple[str, ...]]]:
    """Each table that holds durations, with their keys unless all its values are durations."""
    yield ("planning",), table(plant, "planning"), ("freeze", "buffer", "repair", "grace")
    yield ("alerts", "quiet"), table(table(plant, "alerts"), "quiet"), ()
    for name, calendar in tables(plant, "calendars").items():
        yield ("calendars", name), calendar, ("overtime",)
    for name, machine in tables(plant, "machines").items():
        yield ("machines", name, "changeover"), table(machine, "changeover"), ()
    for key, step in steps(plant):
        yield key, step, ("fixed", "setup", "wait", "max_wait")
        yield (*key, "setup"), table(step, "setup"), ()
        yield (*key, "machines"), table(step, "machines"), ()
        yield (*key, "cooling"), table(step, "cooling"), ("after", "reheat")


def _duration(text: str, time_unit: str) -> float | None:
    with suppress(ValueError):
        return float(text)
    text = text.lower()
    parts = re.findall(AMOUNT_AND_UNIT, text[:100])
    if not parts or re.sub(AMOUNT_AND_UNIT, "", text[:100]) or any(word not in SECONDS_IN for _, word in parts):
        return None
    return sum(float(amount) * SECONDS_IN[word] for amount, word in parts) / UNIT_SECONDS[time_unit]


def _recurring_hours(plant: Toml) -> Iterator[Toml]:
    for calendar in tables(plant, "calendars").values():
        yield from rows(calendar, "shifts").values()
    for key in ("bands", "fees", "demand"):
        yield from rows(table(plant, "tariff"), key).values()


def _days(entry: object) -> Iterator[object]:
    """A range may pass Sunday, as "sat-mon" does."""
    for part in re.split("[,;]", entry) if isinstance(entry, str) else (entry,):
        ends = [_weekday(name) for name in re.split(r"[-\u2013]| to | bis ", part)] if isinstance(part, str) else []
        match ends:
            case [int(day)]:
                yield DAYS[day]
            case [int(first), int(last)]:
                yield from (DAYS[(first + ahead) % 7] for ahead in range((last - first) % 7 + 1))
            case _:
                yield part


def _weekday(name: str) -> int | None:
    name, days = name.strip().lower(), enumerate(DAY_NAMES + GERMAN_DAY_NAMES)
    return next((i % 7 for i, day in days if len(name) >= 2 and day.startswith(name)), None)
