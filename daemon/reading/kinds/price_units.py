"""Turns the prices of a file into the plant's currency per kWh."""

import re
from functools import cache

from ....config.plant import MAX_PRICE, Plant
from ..columns.headings import ENERGY, PER, PER_ENERGY, stem
from ..columns.layout import Layout
from ..faults import Unreadable, quoted
from ..table import Cell
from ..values.amounts import Amounts
from ..values.currencies import CENTS, check_currency, could_be, currency_in
from ..values.words import entries
from ..vocabulary import HEADINGS, NO_VALUE

PLAIN_HEADINGS = frozenset(entries(f"price, {HEADINGS['price']}"))
# Markets whose files leave the unit unsaid.
IMPLIED_UNITS = {"rrp": "AUD/MWh"}
# In these currencies a kWh has never cost more than a few units, so a larger price is in cents or per MWh.
LARGE_UNITS, MOST_PER_KWH = ("EUR", "USD", "GBP", "CHF", "AUD", "CAD", "NZD", "CNY"), 20
# A market's column that names no unit is per kWh only if every price in it is as small as this.
USUAL_PER_KWH = 2
MONEY_PER_ENERGY = re.compile(rf"([^\W\d_]+|¢)\s*{PER}\s*{ENERGY}", re.IGNORECASE)
SAY_THE_UNIT = 'Put the unit in the heading, as in "price (EUR/MWh)", or set import.price_unit = "MWh" or "kWh".'


class PriceReader:
    def __init__(self, layout: Layout, amounts: Amounts, plant: Plant) -> None:
        self.columns, self.amounts, self.plant = layout.columns, amounts, plant
        self.heading = layout.heading("price")[:200]
        self.divisor = cache(self._divisor)

    def read(self, cells: list[Cell]) -> float | None:
        """None where the price is not known."""
        cell = cells[self.columns["price"]]
        if cell in NO_VALUE:
            return None
        value, unit = self.amounts.number(cell)
        if unit and not (currency_in(unit) or PER_ENERGY.search(unit) or unit.lower() in CENTS):
            raise Unreadable(f"{quoted(cell)} is not a price", "Write a number, such as 0.18.")
        beside = [
            str(cells[self.columns[column]])[:40] if column in self.columns else "" for column in ("unit", "currency")
        ]
        divisor = self.divisor(unit, *beside)
        if divisor is None:
            divisor = self._unstated(value)
        if abs(value / divisor) > MAX_PRICE:
            raise Unreadable(f"{quoted(cell)} is no possible price", "Correct it, or leave it empty.")
        return round(value / divisor, 12)

    def _divisor(self, in_cell: str, unit: str, currency: str) -> int | None:
        """From what the cell, its neighbours and the heading say, in that order."""
        texts = [
            in_cell,
            unit,
            currency,
            *re.split(r"[()\[\]]", self.heading),
            IMPLIED_UNITS.get(stem(self.heading), ""),
        ]
        moneys = [found[1] for text in texts if (found := MONEY_PER_ENERGY.search(text))]
        cents = next((word for text in [*moneys, *texts] if (word := text.strip().lower()) in CENTS), None)
        codes = [
            code for code in (*moneys, currency) if re.fullmatch("[A-Za-z]{3}", code) and code.lower() not in CENTS
        ]
        for named in [*filter(None, map(currency_in, texts)), *codes, *(CENTS[cents] if cents else ())]:
            check_currency(named, self.plant.currency)
        energy = next((found[0].lower() for text in texts if (found := re.search(f"(?i){ENERGY}", text))), None)
        if energy is None:
            return 100 if cents else None
        return (1000 if energy in ("mwh", "兆瓦时") else 1) * (100 if cents else 1)

    def _unstated(self, value: float) -> int:
        """Our own column is per kWh whatever `import.price_unit` says, unless that cannot be."""
        setting, currency = self.plant.spelling.price_unit, self.plant.currency
        if stem(self.heading) in PLAIN_HEADINGS:
            has_large_units = currency and any(could_be(large, currency) for large in LARGE_UNITS)
            if abs(value) > MOST_PER_KWH and has_large_units and setting != "kWh":
                remedy = 'Put the unit in the heading, as in "price (EUR/MWh)" or "price (ct/kWh)".'
                raise Unreadable("these prices are too much for a kWh", remedy)
        elif setting:
            return 1000 if setting == "MWh" else 1
        elif abs(value) > USUAL_PER_KWH or currency_in(self.heading):
            raise Unreadable("the file does not say whether its prices are per kWh or per MWh", SAY_THE_UNIT)
        return 1
