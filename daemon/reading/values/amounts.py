"""Cells that hold a number: how it is written, and money."""

import math
import re
import unicodedata
from collections.abc import Iterable

from ..faults import Unreadable, quoted
from ..table import Cell, Measure
from .currencies import check_currency, currency_in
from .words import bare

NUMBER = r"[0-9](?:[0-9.,' ]*[0-9])?|[.,][0-9]+"
AMOUNT = re.compile(rf"([+-]?) ?([^\d\s.,+-]*) ?([+-]?)({NUMBER})[.,]?([eE][+-]?[0-9]+)? ?(\D*)")
SHAPES = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]+)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,[0-9]+)?"),
}
# Most cells: no thousands, and not three decimals, so that there is one way to read them.
USUAL = re.compile(r"(-?[0-9]{1,15}(?:[.,](?:[0-9]{1,2}|[0-9]{4,20}))?) ?([€%]?)")
ONES = bytes.maketrans(b"23456789", b"11111111")
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'"})
MAX_LENGTH = 60


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove. 1,5 and 1.234.567 prove a comma; 1,234 proves nothing."""
    texts = [cell for cell in cells if isinstance(cell, str) and len(cell) <= MAX_LENGTH]
    # Only the shape of a number counts, and a file has few shapes.
    shapes = set("\n".join(texts).encode(errors="replace").translate(ONES).decode().split("\n"))
    numbers = {digits for shape in shapes if ":" not in shape for digits in re.findall(NUMBER, tidy(shape))}
    fitting = ([mark for mark, shape in SHAPES.items() if shape.fullmatch(digits)] for digits in numbers)
    return {marks[0] for marks in fitting if len(marks) == 1}


class Amounts:
    """Reads the numbers of one file. `decimal` settles those such as 1,234, if anything does."""

    def __init__(self, decimal: str | None, point_is_decimal: bool, currency: str) -> None:
        self.decimal, self.point_is_decimal, self.currency = decimal, point_is_decimal, currency
        self.signs = {""}

    def number(self, cell: Cell) -> tuple[float, str]:
        """The value, and whatever stands before or after it."""
        if isinstance(cell, str) and (usual := USUAL.fullmatch(cell)):
            return float(usual[1].replace(",", ".")), usual[2]
        unit = ""
        if isinstance(cell, Measure):
            value, unit = cell
        elif isinstance(cell, int | float) and not isinstance(cell, bool):
            value = float(cell)
        elif isinstance(cell, str) and (parts := AMOUNT.fullmatch(tidy(cell))) and not (parts[1] and parts[3]):
            value = float(f"{parts[1] or parts[3]}{self.digits(parts[4], parts[2])}{parts[5] or ''}")
            unit = f"{parts[2]} {parts[6]}".strip()
        else:
            value = math.nan
        if not math.isfinite(value) or (unit and re.search(r"[-()]", unit)):
            raise Unreadable(f"{quoted(cell)} is not a number", "Write a number, such as 12 or 1.5.")
        return value, unit

    def digits(self, digits: str, sign: str = "") -> str:
        """As Python spells them."""
        if digits.isdigit():
            return digits
        readings = {
            mark: re.sub(rf"[^0-9{mark}]", "", digits).replace(",", ".")
            for mark, shape in SHAPES.items()
            if shape.fullmatch(digits)
        }
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), "nan")
        mark = self.decimal or ("." if ("." in digits and self.point_is_decimal) or sign in ("$", "£", "¥") else None)
        if mark is None:
            low, high = sorted(map(float, readings.values()))
            cause = f"{quoted(digits)} could be {low:g} or {high:g}"
            raise Unreadable(cause, 'Name the decimal mark in plant.toml: import.decimal = "," or ".".')
        return readings[mark]

    def measure(self, cell: Cell, units: Iterable[str]) -> float:
        value, unit = self.number(cell)
        if unit and bare(unit) not in units:
            raise Unreadable(f"{quoted(cell)} has a unit that does not fit here", "Write the number alone.")
        return value

    def money(self, cell: Cell) -> float:
        value, unit = self.number(cell)
        if unit not in self.signs:
            currency = currency_in(unit)
            if currency is None or re.sub(r"\s*/\s*h$", "", unit).lower() != currency.lower():
                raise Unreadable(f"{quoted(cell)} is not an amount of money", "Write the number alone.")
            check_currency(currency, self.currency)
            self.signs.add(unit)
        return value

    def factor(self, cell: Cell, in_percent: bool) -> float:
        value, unit = self.number(cell)
        return value / 100 if unit == "%" or (in_percent and not unit) else self.measure(cell, ("x",))


def tidy(text: str) -> str:
    if len(text) > MAX_LENGTH:
        return ""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(TYPOGRAPHY)
