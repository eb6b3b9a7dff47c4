"""Currency codes and signs."""

import re

from ..faults import Unreadable

DOLLARS = ("USD", "AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "MXN")
# What a sign or a word may stand for.
SIGNS = {
    "€": ("EUR",),
    "euro": ("EUR",),
    "us$": ("USD",),
    "r$": ("BRL",),
    "a$": ("AUD",),
    "$": DOLLARS,
    "£": ("GBP",),
    "¥": ("CNY", "JPY"),
    "￥": ("CNY", "JPY"),
    "元": ("CNY",),
    "円": ("JPY",),
    "rmb": ("CNY",),
    "₹": ("INR",),
    "₩": ("KRW",),
    "zł": ("PLN",),
    "kč": ("CZK",),
    "kr": ("SEK", "NOK", "DKK"),
}
# Hundredths of a currency, in which power is often priced.
CENTS: dict[str, tuple[str, ...]] = dict.fromkeys(
    ("ct", "cts", "c", "cent", "cents", "¢", "centimes", "céntimos", "分"), ()
)
CENTS |= {
    "eurocent": ("EUR",),
    "p": ("GBP",),
    "pence": ("GBP",),
    "rp": ("CHF",),
    "gr": ("PLN",),
    "öre": ("kr",),
    "øre": ("kr",),
}
OTHERS = ("CHF", "HUF", "RON", "BGN", "TRY", "UAH", "RSD", "ZAR", "THB", "VND", "IDR", "MYR", "PHP", "AED", "ILS")
CODES = sorted({*OTHERS, *(code for codes in SIGNS.values() for code in codes)})
_WORDS = "|".join(map(re.escape, [*CODES, *SIGNS]))
CURRENCY = re.compile(rf"(?<![a-z])(?:{_WORDS})(?![a-z])|[€$£¥]", re.IGNORECASE)


def currency_in(text: str) -> str | None:
    """The first currency code or sign in `text`, as it is written there."""
    found = CURRENCY.search(text)
    return found[0] if found else None


def could_be(currency: str, ours: str) -> bool:
    """A plant that names no currency takes any."""
    return not ours or not _codes(currency).isdisjoint(_codes(ours))


def check_currency(currency: str, ours: str) -> None:
    if not could_be(currency, ours):
        remedy = f"Convert it to {ours}, or correct currency in plant.toml."
        raise Unreadable(f"this is in {currency}, but the plant counts in {ours}", remedy)


def _codes(currency: str) -> set[str]:
    return set(SIGNS.get(currency.lower(), (currency.upper(),)))
