"""What the daemon tells, in the reader's language. Plans are stored in English, so a text is known by its wording.

A text that fits no template stays as it is.
"""

import re
from collections.abc import Sequence
from functools import cache
from string import Formatter

from ...config.language import current, number, tr, weekdays
from ...solvers.wording import WEEKDAYS
from .templates import CAUSES, SENTENCES

MOMENT = r"(?:\w{3} |\d{4}-\d\d-\d\d )?\d\d:\d\d"
COUNT = r"\d[\d,]*(?:\.\d+)?"
LENGTH = rf"{COUNT} (?:s|min|h)"
# What a field may hold, by its name without any digit. `rest` and `tail` are texts to be looked up in their turn.
SHAPES = {"time": MOMENT, "length": LENGTH, "n": COUNT, "rest": ".+?"}
SHAPES["tail"] = r"(?: (?:since|from|until|on|at|quantity|due) .+)?"
NAME = r"(?:(?!, which |, behind ).)+?"


def told(text: str) -> str:
    """A reason or a warning, without what the page itself put in the names of the files that it sent."""
    text = re.sub(r"^(dashboard|station)-\S+\.json: |-[0-9a-f]{8}\.planner(?=\.)", "", text)
    return _in_the_page(_translated(text, SENTENCES))


def _in_the_page(text: str) -> str:
    """A key of [import] as the table Settings has it, since a planner in the browser has no file to edit."""
    if not re.search(r"\bimport\.[a-z]", text):
        return text
    text = re.sub(r'import\.columns = \{ "(.*?)" = (".*?") \}', r"import.columns.\1 = \2", text)
    return re.sub(r"\b(?:in|of) plant\.(?:toml|xlsx)", tr("under Plant › Settings"), text)


def each_told(sentences: str) -> str:
    return " ".join(map(told, re.split(r"(?<=\.) ", sentences)))


def cause(text: str) -> str:
    """Why a plan was made."""
    if re.fullmatch(r"(dashboard|station)-\S+\.json taken back", text):
        return tr("an action taken back")
    return _translated(text, CAUSES)


def _translated(text: str, templates: tuple[str, ...]) -> str:
    if current() != "en":
        for template, pattern in _patterns(templates):
            if match := pattern.fullmatch(text):
                values = {name: _value(name, value, templates) for name, value in match.groupdict().items()}
                return tr(template).format(**values)
    return text


def _value(field: str, text: str, templates: tuple[str, ...]) -> str:
    match field.rstrip("0123456789"):
        case "rest" | "tail":
            return _translated(text, templates)
        case "time" if text[:3] in WEEKDAYS:
            return weekdays()[WEEKDAYS.index(text[:3])] + text[3:]
        case "length":
            figure, unit = text.split()
            return {"s": tr("{n} s"), "min": tr("{n} min"), "h": tr("{n} h")}[unit].format(n=_figure(figure))
        case "names" if text.startswith("Each of "):
            return tr("Each of {names}", names=text.removeprefix("Each of "))
        case "n":
            return _figure(text)
    return text


def _figure(text: str) -> str:
    return number(float(text.replace(",", "")))


@cache
def _patterns(templates: Sequence[str]) -> list[tuple[str, re.Pattern[str]]]:
    """Those with the most words of their own first, as they leave least to chance."""
    found = []
    for template in templates:
        parts = [(words, field) for words, field, _, _ in Formatter().parse(template)]
        shapes = (
            re.escape(words) + (f"(?P<{field}>{SHAPES.get(field.rstrip('0123456789'), NAME)})" if field else "")
            for words, field in parts
        )
        found.append((-sum(len(words) for words, _ in parts), template, re.compile("".join(shapes), re.DOTALL)))
    return [(template, pattern) for _, template, pattern in sorted(found, key=lambda item: item[0])]
