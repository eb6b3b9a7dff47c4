"""Puts the rows of one route into steps, and the steps into their order."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ....config.names import folded, listed
from ..columns.cells import Values
from ..faults import Unreadable, quoted


class Entry(NamedTuple):
    line: int
    values: Values


Step = list[Entry]
Problem = tuple[int, Unreadable]
# 0010, 10a, OP10, and "10 Sawing" but not "5 axis milling".
NUMBER = re.compile(r"(?:(?:op|ag|afo)[ .-]?)?(\d{1,9}(?:\.\d+)?)([a-z]?)(?:(?<=0) .+)?", re.IGNORECASE)


def in_steps(route: list[Entry]) -> list[Step]:
    """Steps follow their numbers where all have one, and else their rows. Each gets a name of its own."""
    ranks = [_rank(values.get("number") or values["step"]) for _, values in route]
    if None not in ranks:
        route = [entry for _, entry in sorted(zip(ranks, route, strict=True), key=lambda pair: (pair[0], pair[1].line))]
    steps = [list(entries) for _, entries in groupby(route, key=_identity)]
    names = Counter(folded(step[0].values["step"]) for step in steps)
    for step in steps:
        name, number = step[0].values["step"], step[0].values.get("number")
        for _, values in step:
            values["step"] = f"{name} ({number})" if number and names[folded(name)] > 1 else name
    return steps


def repeated(steps: list[Step]) -> Iterator[Problem]:
    firsts: dict[str, int] = {}
    for line, values in (step[0] for step in steps):
        if (first := firsts.setdefault(folded(values["step"]), line)) != line:
            cause = f"the step {quoted(values['step'])} is in row {first} too, with other steps between"
            remedy = "Keep a step's machines in adjacent rows. Give a step that is done twice two names or numbers."
            yield line, Unreadable(cause, remedy, "step")


def spell_references(steps: list[Step]) -> Iterator[Problem]:
    """`after` and `holds` may name a step in any letter case, or by its number."""
    names = {_key(step[0].values["number"]): step[0].values["step"] for step in steps if "number" in step[0].values}
    names |= {_key(step[0].values["step"]): step[0].values["step"] for step in steps}
    for line, values in (entry for step in steps for entry in step):
        for column, named in (("after", values.get("after", ())), ("holds", values.get("holds", {}).values())):
            for name in (name for name in named if name and _key(name) not in names):
                remedy = f"Its steps are {listed([step[0].values['step'] for step in steps])}."
                yield line, Unreadable(f"the route has no step {quoted(name)}", remedy, column)
        if "after" in values:
            values["after"] = tuple(names.get(_key(name), name) for name in values["after"])
        if "holds" in values:
            holds = values["holds"].items()
            values["holds"] = {tool: names.get(_key(name), name or values["step"]) for tool, name in holds}


def share(entries: list[Entry], columns: list[str], what: str) -> Iterator[Problem]:
    """What is said in one row of a step or route holds for all its rows."""
    for column in columns if len(entries) > 1 else ():
        first = next((entry for entry in entries if column in entry.values), None)
        for line, values in entries if first else ():
            if first and values.setdefault(column, first.values[column]) != first.values[column]:
                cause = f"row {first.line} gives another {column} for this {what}"
                yield line, Unreadable(cause, f"Give one {column} for the whole {what}.", column)


def _rank(number: str) -> tuple[float, str] | None:
    found = NUMBER.fullmatch(number)
    return (float(found[1]), found[2].lower()) if found else None


def _identity(entry: Entry) -> tuple[str, str]:
    return _key(entry.values.get("number", "")), _key(entry.values["step"])


def _key(name: str) -> str:
    return name.lstrip("0") or "0" if name.isdecimal() else folded(name)
