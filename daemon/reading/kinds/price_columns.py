"""Which columns of a price file hold its periods, and which the prices of the plant's market."""

from collections.abc import Mapping

from ....config.names import folded, listed
from ....config.plant import Plant
from ..columns.headings import LOOSE, MAPPED, REMARK, meanings, stem
from ..columns.layout import Layout
from ..faults import Refused, quoted
from ..values.currencies import could_be, currency_in
from ..values.words import entries
from ..vocabulary import MARKET_AREAS, PERIOD_ENDS

DATES = frozenset(entries("date, day, delivery date, Datum, Tag, 日期"))
CURRENCIES = frozenset(entries("currency, Währung, 币种"))
AREAS = frozenset(entries(MARKET_AREAS))
ENDS = frozenset(entries(PERIOD_ENDS))


def assign_price_columns(layout: Layout, mapped: Mapping[str, str], plant: Plant) -> None:
    """`from` may hold ranges. `date` is the day of times that have none. An `until` alone ends its period."""
    claims = {at: meanings(heading, mapped) for at, heading in enumerate(layout.headings)}
    claims = {at: claim for at, claim in claims.items() if not layout.lines or layout.filled(at)}
    stems = {at: stem(layout.headings[at]) for at in claims}
    starts = {
        at: LOOSE + 1 if stems[at] in DATES and claim.get("from") != MAPPED else claim.get("from", LOOSE)
        for at, claim in claims.items()
        if stems[at] not in ENDS and (claim.keys() & {"from", "period"} or stems[at] in DATES)
    }
    candidates = {
        "from": sorted(starts, key=lambda at: starts[at]),
        "until": [at for at, claim in claims.items() if "until" in claim or stems[at] in ENDS],
        "date": [at for at in claims if stems[at] in DATES],
        "unit": [at for at, claim in claims.items() if "unit" in claim],
        "currency": [at for at in claims if stems[at] in CURRENCIES],
    }
    for column, positions in candidates.items():
        if free := [at for at in positions if at not in layout.columns.values()]:
            layout.columns[column] = free[0]
    if "from" not in layout.columns and stem(layout.heading("until")) not in ENDS:
        raise Refused.whole("prices need a column from", "Give the start of each period.", layout.header_place)
    in_rows = _keep_one_market(layout, [at for at in claims if stems[at] in AREAS], plant)
    layout.columns["price"] = _price_column(layout, mapped, plant, "" if in_rows else plant.spelling.price_column)


def _price_column(layout: Layout, mapped: Mapping[str, str], plant: Plant, wanted: str | None) -> int:
    headings = {at: text for at, text in enumerate(layout.headings) if at not in layout.columns.values()}
    ranks = {at: rank for at, text in headings.items() if (rank := meanings(text, mapped).get("price")) is not None}
    choices = [at for at, rank in ranks.items() if rank == MAPPED] or list(ranks or filter(headings.get, headings))
    if wanted:
        named = _starting_with(wanted, headings)
        choices = [at for at in named if at in ranks] or named or choices
    if ranks:
        choices = [at for at in choices if layout.filled(at)] or choices[:1]
    ours = [at for at in choices if could_be(currency_in(headings[at]) or plant.currency, plant.currency)]
    if len(choices) > 1 and len(ours) == 1 and all(currency_in(headings[at]) for at in choices):
        return ours[0]
    return _only(layout, choices, wanted)


def _only(layout: Layout, choices: list[int], wanted: str | None) -> int:
    if len(choices) != 1:
        headings = [layout.headings[at] for at in choices]
        names = [REMARK.split(heading)[0].strip() for heading in headings]
        raise _choose(layout, names if len(set(names)) == len(names) else headings, wanted)
    return choices[0]


def _keep_one_market(layout: Layout, positions: list[int], plant: Plant) -> bool:
    """Some files list one market after another, and name it in each row."""
    varying = [at for at in positions if len({cells[at] for _, cells in layout.lines}) > 1]
    if not varying:
        return False
    markets = [" ".join(str(cells[at]) for at in varying) for _, cells in layout.lines]
    names = dict(enumerate(dict.fromkeys(markets)))
    chosen = _starting_with(plant.spelling.price_column, names) if plant.spelling.price_column else []
    if len(chosen) != 1:
        raise _choose(layout, list(names.values()), plant.spelling.price_column)
    layout.lines = [line for line, market in zip(layout.lines, markets, strict=True) if market == names[chosen[0]]]
    return True


def _starting_with(wanted: str, names: Mapping[int, str]) -> list[int]:
    whole = [at for at, name in names.items() if folded(wanted) in (folded(name), folded(REMARK.split(name)[0]))]
    return whole or [at for at, name in names.items() if folded(name).startswith(folded(wanted))]


def _choose(layout: Layout, names: list[str], wanted: str | None) -> Refused:
    cause = "the file has prices for several markets" + (f", and {quoted(wanted)} singles out none" if wanted else "")
    choices = ", ".join(map(quoted, names)) if len(names) <= 100 else listed([quoted(name) for name in names])
    return Refused.whole(cause, f"Set import.price_column in plant.toml to one of {choices}.", layout.header_place)
