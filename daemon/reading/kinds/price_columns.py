"""Which column of a price file holds the prices of the plant's market."""

from collections.abc import Mapping
from typing import TypeVar

from ....config.names import folded, listed
from ....config.plant import Plant
from ..columns.headings import LOOSE, MAPPED, REMARK, spaced, stem
from ..columns.layout import Column, Layout, counted
from ..columns.vocabulary import MARKET_AREAS
from ..faults import Refused, quoted
from ..values.currencies import could_be, currency_in
from ..values.words import entries
from .series_columns import assign_time_columns, free

Key = TypeVar("Key")
AREAS = frozenset(entries(MARKET_AREAS))


def assign_price_columns(layout: Layout, plant: Plant) -> None:
    assign_time_columns(layout)
    in_rows = _keep_one_market(layout, [column for column in free(layout) if stem(column.heading) in AREAS], plant)
    layout.columns["price"] = _price_column(layout, plant, "" if in_rows else plant.spelling.price_column)


def _price_column(layout: Layout, plant: Plant, wanted: str | None) -> Column:
    headings = {column: column.heading for column in layout.unread()}
    ranks = {column: column.claims["price"] for column in headings if "price" in column.claims}
    choices = [column for column in ranks if ranks[column] == MAPPED] or list(ranks or filter(headings.get, headings))
    if wanted:
        named = _starting_with(wanted, headings)
        choices = [column for column in named if column in ranks] or named or choices
    if ranks:
        choices = [column for column in choices if layout.sample(column)] or choices[:1]
        # The parts of a price may stand beside it.
        choices = [column for column in choices if ranks.get(column) != LOOSE] or choices
    currencies = {column: currency_in(column.heading) or currency_in(spaced(column.heading)) for column in choices}
    ours = [column for column in choices if could_be(currencies[column] or plant.currency, plant.currency)]
    if len(choices) > 1 and len(ours) == 1 and all(currencies.values()):
        return ours[0]
    if not choices:
        raise layout.refusal(None, "prices need a column price", "Add it.")
    if len(choices) > 1:
        names = [REMARK.split(column.heading)[0].strip() for column in choices]
        raise _choose(layout, names if len(set(names)) == len(names) else [c.heading for c in choices], wanted)
    return choices[0]


def _keep_one_market(layout: Layout, columns: list[Column], plant: Plant) -> bool:
    """Some files list one market after another, and name it in each row."""
    varying = [column.position for column in columns if len({cells[column.position] for _, cells in layout.lines}) > 1]
    if not varying:
        return False
    markets = [" ".join(str(cells[at]) for at in varying) for _, cells in layout.lines]
    names = {name: name for name in markets}
    chosen = _starting_with(plant.spelling.price_column, names) if plant.spelling.price_column else []
    if len(chosen) != 1:
        raise _choose(layout, list(names), plant.spelling.price_column)
    layout.lines = [line for line, market in zip(layout.lines, markets, strict=True) if market == chosen[0]]
    layout.note(f"skipped {counted(len(markets) - len(layout.lines), 'row')} of markets other than {quoted(chosen[0])}")
    return True


def _starting_with(wanted: str, names: Mapping[Key, str]) -> list[Key]:
    whole = [key for key, name in names.items() if folded(wanted) in (folded(name), folded(REMARK.split(name)[0]))]
    return whole or [key for key, name in names.items() if folded(name).startswith(folded(wanted))]


def _choose(layout: Layout, names: list[str], wanted: str | None) -> Refused:
    cause = "the file has prices for several markets" + (f", and {quoted(wanted)} singles out none" if wanted else "")
    choices = ", ".join(map(quoted, names)) if len(names) <= 100 else listed([quoted(name) for name in names])
    return layout.refusal(None, cause, f"Set import.price_column in plant.toml to one of {choices}.")
