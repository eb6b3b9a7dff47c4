"""Turns the prices of a file into the plant's currency per kWh."""

import re
from functools import cache

from ....config.plant import MAX_PRICE, Plant
from ..columns.headings import ENERGY, PER_ENERGY, PER_SIGN, meanings, stem
from ..columns.layout import Layout
from ..faults import Unreadable, quoted
from ..table import Cell
from ..values.amounts import Amounts
from ..values.currencies import CENTS, check_currency, could_be, currency_in
from ..values.spellings import NO_VALUE
from ..values.words import HUMP, entries, spreadsheet_error

PLAIN_HEADINGS = frozenset(entries("price, electricity price, Preis, Strompreis, 电价, 价格"))
# In these currencies a kWh has never cost more than a few units, so a larger price is in cents or per MWh.
LARGE_UNITS, MOST_PER_KWH = ("EUR", "USD", "GBP", "CHF", "AUD", "CAD", "NZD", "CNY"), 20
# A market's column that names no unit is per kWh only if every price in it is as small as this.
USUAL_PER_KWH = 2
MONEY_PER_ENERGY = re.compile(rf"((?:[^\W\d_]|[¢€$£])+)\.?\s*{PER_SIGN}\s*{ENERGY}", re.IGNORECASE)
# Cents of a named currency: c€, €ct, EURcent, US¢.
NAMED_CENTS = re.compile(r"(?:c|ct|cents?)\s?(€|\$|eur\b)|(€|\$|\beur|\busd?)[ -]?(?:c|cts?|cents?|¢)(?![a-z])", re.I)
OTHER_ENERGY = re.compile(rf"{PER_SIGN}\s*(?:\d+ ?[km]wh|[gt]?wh|[km]w|gj|therm|mmbtu)\b", re.IGNORECASE)


class PriceReader:
    """A doubt about the unit refuses the whole file, since it holds for every row."""

    def __init__(self, layout: Layout, amounts: Amounts, plant: Plant) -> None:
        self.layout, self.amounts, self.plant = layout, amounts, plant
        self.column = layout.columns["price"]
        self.beside = [layout.columns[name].position for name in ("unit", "currency") if name in layout.columns]
        self.divisor = cache(self._divisor)

    def read(self, cells: list[Cell]) -> float | None:
        """None where the price is not known."""
        cell = cells[self.column.position]
        if cell in NO_VALUE:
            return None
        if error := spreadsheet_error(cell):
            raise error
        value, unit = self.amounts.number(cell)
        if unit and not (currency_in(unit) or PER_ENERGY.search(unit) or unit.lower() in CENTS):
            raise Unreadable(f"{quoted(cell)} is not a price", "Write a number, such as 0.18.")
        try:
            divisor = self.divisor(unit, *[str(cells[at])[:40] for at in self.beside]) or self._unstated(value)
        except Unreadable as unreadable:
            raise self.layout.refusal(self.column, *unreadable.words) from None
        if abs(value / divisor) > MAX_PRICE:
            raise Unreadable(f"{quoted(cell)} is no possible price", "Correct it, or leave it empty.")
        return round(value / divisor, 12)

    def _divisor(self, *in_row: str) -> int | None:
        """From what the cell, its neighbours, the heading and the title say, in that order."""
        column = self.column
        texts = [
            *in_row,
            *re.split(r"[()\[\]]", HUMP.sub(" ", column.says[:200])),
            column.implied_unit * (not column.stated),
        ]
        if not any(re.search(f"(?i){ENERGY}", text) for text in texts):
            texts += [found[0] for caption in self.layout.captions if (found := _unit_in_caption(caption))]
        if other := next(filter(None, map(OTHER_ENERGY.search, texts)), None):
            raise Unreadable(f"prices {other[0].strip()} are not understood", self._say_the_unit())
        has_cents = self._has_cents(texts, in_row)
        energy = next((found[0].lower() for text in texts if (found := re.search(f"(?i){ENERGY}", text))), None)
        if energy is None and not has_cents:
            return None
        is_per_mwh = energy in ("mwh", "兆瓦时")
        column.remark = f"{'cents ' * has_cents}per {'MWh' if is_per_mwh else 'kWh'}"
        return (1000 if is_per_mwh else 1) * (100 if has_cents else 1)

    def _has_cents(self, texts: list[str], in_row: tuple[str, ...]) -> bool:
        """Also checks every currency that is named."""
        moneys = [found[1] for text in texts if (found := MONEY_PER_ENERGY.search(text))]
        named_cents = any(NAMED_CENTS.search(text) for text in texts)
        words = [*moneys, *texts, *re.findall(r"(?i)\b(?:cents?|ct|pence)\b|¢", " ".join(texts))]
        cents = next((word for text in words if (word := text.strip().lower()) in CENTS), None)
        codes = [code for code in (*moneys, *in_row[1:]) if re.fullmatch("[A-Za-z]{3}", code) and not named_cents]
        codes = [code for code in codes if code.lower() not in (*CENTS, "kwh", "mwh")]
        for named in [*filter(None, map(currency_in, texts)), *codes, *(CENTS[cents] if cents else ())]:
            check_currency(named, self.plant.currency)
        for found in filter(None, map(MONEY_PER_ENERGY.fullmatch, map(str.strip, texts))):
            if not (named_cents or cents or currency_in(found[1]) or codes or meanings(found[1], {})):
                remedy = f"To state the unit, set {self.column.mapping('price (ct/kWh)')} in plant.toml."
                self.layout.warn(
                    f"{quoted(found[1])} in {quoted(found[0])} is taken for the plant's currency. {remedy}"
                )
        return named_cents or bool(cents)

    def _unstated(self, value: float) -> int:
        """Our own column is per kWh whatever `import.price_unit` says, unless that cannot be."""
        setting, currency, column = self.plant.spelling.price_unit, self.plant.currency, self.column
        if stem(column.heading) in PLAIN_HEADINGS:
            has_large_units = any(could_be(large, currency) for large in LARGE_UNITS) and (currency or setting)
            if abs(value) > MOST_PER_KWH and has_large_units and setting != "kWh":
                remedy = 'Put the unit in the heading, as in "price (EUR/MWh)" or "price (ct/kWh)".'
                remedy += f" Or set {column.mapping('price (per MWh)')} in plant.toml."
                raise Unreadable("these prices are too much for a kWh", remedy)
        elif not setting and (abs(value) > USUAL_PER_KWH or currency_in(HUMP.sub(" ", column.heading))):
            raise Unreadable("the file does not say whether its prices are per kWh or per MWh", self._say_the_unit())
        elif setting == "MWh":
            column.remark = "per MWh"
            return 1000
        column.remark = "per kWh"
        return 1

    def _say_the_unit(self) -> str:
        mapping = self.column.mapping("price (ct/kWh)")
        return f'Set import.price_unit = "MWh" or "kWh" in plant.toml, or state any unit there: {mapping}.'


def _unit_in_caption(caption: str) -> re.Match[str] | None:
    return re.search(rf"(?i)(?:\S+ ?)?{PER_SIGN}\s*{ENERGY}", caption.replace("(", " ").replace("[", " "))
