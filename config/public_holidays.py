"""Public holidays, by country and region as in "DE-BY". The package that knows them is imported only if asked."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache

from .mistakes import Mistake
from .names import nearest
from .plant import Calendar
from .shorthand import Toml, tables


def closed_dates(calendar: Calendar, years: Iterable[int]) -> set[date]:
    """The calendar's own dates, and its public holidays in these years."""
    return set(calendar.closed).union(*(_holidays(calendar.holidays, year) for year in years if calendar.holidays))


@cache
def _holidays(place: str, year: int) -> frozenset[date]:
    """With the days off that are given for a holiday on a weekend."""
    from holidays import country_holidays

    country, _, region = place.upper().partition("-")
    return frozenset(country_holidays(country, subdiv=region or None, years=year))


def holiday_mistakes(plant: Toml) -> Iterator[Mistake]:
    for name, calendar in tables(plant, "calendars").items():
        if isinstance(place := calendar.get("holidays"), str) and (message := _unknown_place(place)):
            yield Mistake(("calendars", name, "holidays"), message)


def _unknown_place(place: str) -> str | None:
    from holidays import country_holidays
    from holidays.registry import COUNTRIES

    country, _, region = place.upper().partition("-")
    try:
        regions = [f"{country}-{code}" for code in country_holidays(country).subdivisions if code == code.upper()]
    except (NotImplementedError, TypeError):
        codes = {name.replace("_", " "): code for name, (_, code, *_) in COUNTRIES.items()}
        if name := nearest(place, codes, 0.85):
            return f'unknown country "{place}", did you mean {codes[name]}?'
        return f'unknown country "{place}"; write its code, and that of a region if you like: "US", "CN" or "DE-BY"'
    if region and place.upper() not in regions:
        return f'unknown region "{place}"; use one of {", ".join([country, *regions])}'
    return None
