"""Which columns of a series, of prices or of power, hold its periods."""

from datetime import UTC

from ..columns.companions import attach_clocks, attach_zones
from ..columns.headings import LOOSE, MAPPED, WEAK, stem
from ..columns.layout import Column, Layout
from ..columns.vocabulary import DAY_HEADINGS
from ..values.shapes import is_clock, is_moment
from ..values.words import entries
from ..values.zones import zone_in

DATES = frozenset(entries(DAY_HEADINGS))
CURRENCIES = frozenset(entries("currency, Währung, 币种"))


def free(layout: Layout) -> list[Column]:
    """The columns that hold anything and are not yet read."""
    return [column for column in layout.unread() if not layout.lines or layout.sample(column)]


def assign_time_columns(layout: Layout) -> None:
    """`from` may hold ranges. `date` is the day of times that have none. An `until` alone ends its period."""
    attach_clocks(layout, only_by_name=True)
    clocks = [column.beside["clock"] for column in layout.found if column.beside]
    columns = [column for column in free(layout) if column not in clocks]
    for column in (column for column in columns if not column.claims and layout.holds(column, is_clock)):
        column.claims["period"] = WEAK
    ends = [column for column in columns if column.claims.keys() & {"until", "period_end"}]
    starts = [
        c for c in columns if c not in ends and (c.claims.keys() & {"from", "period"} or stem(c.heading) in DATES)
    ]
    starts.sort(key=lambda column: _rank_as_start(layout, column))
    is_end_alone = any("period_end" in end.claims or end.claims["until"] == MAPPED for end in ends)
    if starts and not (is_end_alone and all(stem(start.heading) in DATES for start in starts)):
        start = layout.columns["from"] = starts.pop(0)
        start.claims.setdefault("from", LOOSE)
    elif not (is_end_alone or (ends and layout.kind == "power")):
        raise layout.refusal(None, "this needs a column from", "Give the start of each period.")
    for name, able in {
        "until": ends,
        "date": [column for column in starts if stem(column.heading) in DATES] or _days(layout, starts),
        "unit": [column for column in columns if "unit" in column.claims],
        "currency": [column for column in columns if stem(column.heading) in CURRENCIES],
    }.items():
        if able:
            layout.columns[name] = able[0]
            able[0].claims.setdefault(name, LOOSE)
    attach_zones(layout)


def _rank_as_start(layout: Layout, column: Column) -> tuple[int, bool, bool]:
    """A time of day goes before its date, and UTC before a clock that changes."""
    rank = column.claims.get("from", max(LOOSE, column.claims.get("period", WEAK)))
    is_day = stem(column.heading) in DATES or (stem(column.heading) == "settlementdate" and "from" in column.claims)
    if is_day and (rank != MAPPED or _has_clock(layout)):
        rank = WEAK + 1
    return rank, zone_in(column.says) != UTC, "period" in column.claims


def _has_clock(layout: Layout) -> bool:
    return any(layout.holds(column, is_clock) for column in layout.unread())


def _days(layout: Layout, columns: list[Column]) -> list[Column]:
    """Such as "Start date" beside "Hour"."""
    needs_day = "from" in layout.columns and not layout.holds(layout.columns["from"], is_moment)
    return [column for column in columns if needs_day and layout.holds(column, is_moment)]
