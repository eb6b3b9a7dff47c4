"""How a value of the plant stands in one cell. What fits no form is passed on, for the plant's models to refuse."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from ..names import folded

# Text has no spaces at its ends, and an empty cell is "".
Cell = str | int | float | bool | date | time | timedelta

NONE, SAMPLE = "none", "e.g."
YES_NO = {"yes": True, "true": True, "x": True, "ja": True, "是": True, "1": True}
YES_NO |= {"no": False, "false": False, "nein": False, "否": False, "0": False}
QUOTED = r'"(?:[^"\\]|\\.)*"'
# Text that Excel or this reader would take for something else, unless it is in quotes.
NOT_PLAIN = re.compile(rf'^$|^["\s#]|\s$|^{re.escape(SAMPLE)}|_x[0-9A-Fa-f]{{4}}_|x005F_')


class Unfit(ValueError):
    """A cell cannot be read in its form. The message gives cause and remedy."""


def quote(text: str, special: str = "") -> str:
    """`text` as it is, or in quotes if it could be misread or holds one of the `special` characters."""
    if text.isprintable() and not NOT_PLAIN.search(text) and set(special).isdisjoint(text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable()).replace("_x", r"\u005fx").replace("F_", r"F\u005f")


def unquote(text: str) -> str:
    if re.fullmatch(QUOTED, text):
        with suppress(ValueError):
            return json.loads(text)
    return text


def split(text: str, separator: str) -> list[str]:
    """At each match of the pattern `separator` that is outside quotes."""
    parts = re.findall(rf"(?:{QUOTED}|(?!{separator}).)+", text, re.DOTALL)
    return [part.strip() for part in parts if part.strip()]


@dataclass(frozen=True)
class Form:
    """Text, and the base of the other forms. `choices` are for a drop-down list."""

    choices: tuple[str, ...] = ()

    def cell(self, value: Any, special: str = "") -> Cell:
        return quote(str(value), special)

    def value(self, cell: Cell) -> Any:
        if isinstance(cell, date | time | timedelta):
            raise Unfit("Excel has made a date or a time of this; format the cell as text, and type it again")
        text = unquote(f"{cell:.15g}" if isinstance(cell, float) else str(cell))
        return next((choice for choice in self.choices if folded(choice) == folded(text) != ""), text)


class Number(Form):
    """Or a duration with its unit, such as 3 days."""

    def cell(self, value: Any, special: str = "") -> Cell:
        return value if isinstance(value, int | float) else quote(str(value), special)

    def value(self, cell: Cell) -> Any:
        if isinstance(cell, time | timedelta):
            return f"{_seconds(cell):.10g} s"
        if isinstance(cell, date):
            raise Unfit("Excel has made a date of this; give the cell the format General, and type the number again")
        if not isinstance(cell, str):
            return cell
        if cell.startswith('"'):
            return unquote(cell)
        if percent := re.fullmatch(r"(\d+) ?%", cell):
            return int(percent[1]) / 100
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
            raise Unfit(f"{cell} reads two ways; write it with a decimal point, or with no comma")
        text = re.sub(r"(?<=\d),(?=\d)", ".", cell)
        for number in (int, float):
            with suppress(ValueError):
                return number(text)
        return text


@dataclass(frozen=True)
class Measure(Number):
    """15 kW, under a heading that names this unit."""

    unit: str = ""

    def value(self, cell: Cell) -> Any:
        return super().value(re.sub(rf"(?i)(?<=\d) ?{self.unit}$", "", cell) if isinstance(cell, str) else cell)


class YesNo(Form):
    def cell(self, value: Any, special: str = "") -> Cell:
        return ("yes" if value else "no") if isinstance(value, int) else str(value)

    def value(self, cell: Cell) -> Any:
        return YES_NO.get(folded(str(cell)), str(cell))


class Clock(Form):
    def value(self, cell: Cell) -> Any:
        if isinstance(cell, datetime) and cell.year <= 1904:  # as Excel holds 24:00
            cell = timedelta(days=1, hours=cell.hour, minutes=cell.minute)
        if isinstance(cell, time | timedelta):
            return "{:02}:{:02}".format(*divmod(round(_seconds(cell) / 60), 60))
        if isinstance(cell, float) and 0 < cell < 1:  # a time that has lost its format
            return self.value(timedelta(days=cell))
        # Excel makes 14.3 of 14.30. But 14.5 may be half past, and 1 is its 24:00.
        text = f"{cell:.2f}" if isinstance(cell, float) and round(cell % 1, 6) in (0, 0.15, 0.3, 0.45) else str(cell)
        if cell != 1 and (plain := re.fullmatch(r"(?i)(\d\d?)(?:[.:]([0-5]\d))?(?: ?(?:h|uhr))?", text)):
            return f"{int(plain[1]):02}:{plain[2] or '00'}" if ":" not in text else f"{plain[1]}:{plain[2]}"
        if half := re.fullmatch(r"(?i)(0?\d|1[0-2])(:\d\d)?(?::00)? ?([ap])m", str(cell)):
            return f"{int(half[1]) % 12 + 12 * (half[3] in 'pP'):02}{half[2] or ':00'}"
        return re.sub(r"^(\d\d?:\d\d):00$", r"\1", str(cell))


class Day(Form):
    def cell(self, value: Any, special: str = "") -> Cell:
        return value.date() if isinstance(value, datetime) else value

    def value(self, cell: Cell) -> Any:
        with suppress(ValueError):
            return datetime.fromisoformat(str(cell)).date()
        for form in ("%d.%m.%Y", "%Y/%m/%d"):
            with suppress(ValueError):
                return datetime.strptime(str(cell), form).date()
        return str(cell)


class Days(Form):
    """Dates, and stretches such as 24.12.2026 - 31.12.2026."""

    def value(self, cell: Cell) -> Any:
        return [day for part in Several(each=Day()).value(cell) for day in self._stretch(part)]

    def _stretch(self, part: date | str) -> list[date | str]:
        ends = re.split(r"\s+(?:-|to|bis)\s+|\s*\u2013\s*|(?<=\.\d{4})-", str(part))
        match [Day().value(end) for end in ends]:
            case [date() as first, date() as last] if 0 <= (last - first).days <= 366:
                return [first + timedelta(days=ahead) for ahead in range((last - first).days + 1)]
            case [_, _]:
                raise Unfit("write the first day and then the last, within a year, as in 2027-12-24 - 2027-12-31")
        return [part]


class Anything(Form):
    """A solver's parameter: its type is that which it looks like."""

    def cell(self, value: Any, special: str = "") -> Cell:
        if isinstance(value, str):
            return quote(value) if re.fullmatch(r"(?i)(?!true|false|nan|inf)[a-z]\w*", value) else json.dumps(value)
        return json.dumps(value) if isinstance(value, bool) else value

    def value(self, cell: Cell) -> Any:
        return {"true": True, "false": False}.get(str(cell).lower(), Number().value(cell))


@dataclass(frozen=True)
class Several(Form):
    """mon, tue, wed"""

    each: Form = Form()

    def cell(self, value: Any, special: str = "") -> Cell:
        if isinstance(value, str):
            return value
        cells = [str(self.each.cell(entry, ',;"')) for entry in value]
        return ", ".join(json.dumps(cell) if cell.lower() == NONE else cell for cell in cells) or NONE

    def value(self, cell: Cell) -> Any:
        if isinstance(cell, str):
            return [] if cell.lower() == NONE else [self.each.value(part) for part in split(cell, "[,;\n]")]
        return [self.each.value(cell)]


@dataclass(frozen=True)
class ByName(Form):
    """operators = 0.5; setters = 1"""

    each: Form = Form()

    def cell(self, value: Any, special: str = "") -> Cell:
        special = ',;="'
        return "; ".join(f"{quote(name, special)} = {self.each.cell(entry, special)}" for name, entry in value.items())

    def value(self, cell: Cell) -> Any:
        found = {}
        for part in split(str(cell), r"[;\n]|(?<!\d),|,(?!\d)"):
            match split(part, "="):
                case [name, *_] if unquote(name) in found:
                    raise Unfit(f"{name} is given twice; keep one")
                case [name, entry]:
                    found[unquote(name)] = self.each.value(entry)
                case [name] if isinstance(self.each, Number):
                    found[unquote(name)] = 1
                case _:
                    raise Unfit("write each entry as name = value, with a semicolon between two entries")
        return found


def options(annotation: Any) -> list[Any]:
    """The types that a field may have, without None and without their constraints."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return options(inner[0])
    if origin in (Union, UnionType):
        return [option for each in inner for option in options(each)]
    return [] if annotation is NoneType else [annotation]


def form_of(annotation: Any) -> Form:
    kind, *others = options(annotation)
    origin, inner = get_origin(kind), get_args(kind)
    if others:
        return Anything()
    if origin is tuple:
        return Several(each=form_of(inner[0]))
    if origin is dict:
        return ByName(each=form_of(inner[1]))
    if origin is Literal:
        return (Form if isinstance(inner[0], str) else Number)(tuple(map(str, inner)))
    return {str: Form(), int: Number(), float: Number(), bool: YesNo(("yes", "no")), date: Day()}[kind]


def _seconds(cell: time | timedelta) -> float:
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    return cell.total_seconds()
