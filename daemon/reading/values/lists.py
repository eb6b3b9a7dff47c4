"""Cells that hold several names: the steps to wait for, the crews and tools that a step needs or holds."""

import re

from ..faults import Unreadable, quoted
from ..table import Cell
from .words import Names, identifier

NONE = frozenset(("[]", "none", "keine", "无"))
AMOUNT = r"\d+(?:[.,]\d+)?"
NEED_FORMS = [
    re.compile(form)
    for form in (rf"(?P<name>.+?) ?[=:] ?(?P<count>{AMOUNT})", rf"(?P<count>{AMOUNT})(?: ?[x×*])? (?P<name>.+)")
]


def names_in(cell: Cell) -> tuple[str, ...]:
    """Separated by semicolons or commas, with or without the brackets and quotes of plant.toml."""
    text = identifier(cell)
    if text.lower() in NONE:
        return ()
    if text[0] + text[-1] in ("[]", "{}"):
        text = text[1:-1].replace('"', "")
    # A comma between digits after "=" is a decimal mark.
    text = re.sub(r"([=:] ?\d+),(\d+)(?=\s*(?:[;,]|$))", r"\1.\2", text)
    return tuple(name for part in re.split("[;,；，、]", text) if (name := part.strip()))


def needs_in(cell: Cell, resources: Names) -> dict[str, float]:
    """As in "operators = 0.5; crane", where a name alone is one."""
    needs = {}
    for part in names_in(cell):
        found = next(filter(None, (form.fullmatch(part) for form in NEED_FORMS)), None)
        name, count = (found["name"], found["count"]) if found and not resources.find(part) else (part, "1")
        needs[resources(name)] = float(count.replace(",", "."))
    if any(count > 1e6 for count in needs.values()):
        raise Unreadable(f"{quoted(cell)} is out of range", "Give the number of people or tools.")
    return needs


def holds_in(cell: Cell, resources: Names) -> dict[str, str]:
    """As in "fixtures = grind". A tool alone is held to the end of its own step, which is given as ""."""
    pairs = (re.split(r" ?[=:] ?| until ", part, maxsplit=1) for part in names_in(cell))
    return {resources(tool): "".join(step) for tool, *step in pairs}
