"""Which columns of a series, of prices or of power, hold its periods."""

from ..columns.companions import attach_zones
from ..columns.headings import LOOSE, MAPPED, WEAK, stem
from ..columns.layout import Column, Layout
from ..values.shapes import is_clock, is_moment
from ..values.words import entries
from ..values.zones import zone_in

DATES = frozenset(entries("date, day, delivery date, trade date, read date, opr date, Datum, Tag, Liefertag, 日期"))
CURRENCIES = frozenset(entries("currency, Währung, 币种"))


def free(layout: Layout) -> list[Column]:
    """The columns that hold anything and are not yet read."""
    return [column for column in layout.unread() if not layout.lines or layout.sample(column)]


def assign_time_columns(layout: Layout) -> None:
    """`from` may hold ranges. `date` is the day of times that have none. An `until` alone ends its period."""
    columns = free(layout)
    ends = [column for column in columns if column.claims.keys() & {"until", "period_end"}]
    starts = [
        c for c in columns if c not in ends and (c.claims.keys() & {"from", "period"} or stem(c.heading) in DATES)
    ]
    starts.sort(key=lambda column: _rank_as_start(layout, column))
    ends.sort(key=lambda column: not layout.holds(column, is_clock))
    is_end_alone = any("period_end" in end.claims or end.claims["until"] == MAPPED for end in ends)
    if starts and not (is_end_alone and all(stem(start.heading) in DATES for start in starts)):
        start = layout.columns["from"] = starts.pop(0)
        start.claims.setdefault("from", LOOSE)
    elif not (is_end_alone or (ends and layout.kind == "power")):
        raise layout.refusal(None, "this needs a column from", "Give the start of each period.")
    for name, able in {
        "until": ends,
        "date": [column for column in starts if stem(column.heading) in DATES] or _days(layout, "from", starts),
        "end_date": _days(layout, "until", ends[1:]) if ends and layout.holds(ends[0], is_clock) else [],
        "unit": [column for column in columns if "unit" in column.claims],
        "currency": [column for column in columns if stem(column.heading) in CURRENCIES],
    }.items():
        if able:
            layout.columns[name] = able[0]
            able[0].claims.setdefault(name, LOOSE)
    attach_zones(layout)


def _rank_as_start(layout: Layout, column: Column) -> tuple[int, bool, bool]:
    """A time of day goes before its date, and a column that names its zone before one that does not."""
    rank = column.claims.get("from", max(LOOSE, column.claims.get("period", WEAK)))
    if stem(column.heading) in DATES and rank != MAPPED:
        rank = WEAK + 1
    return -1 if layout.holds(column, is_clock) else rank, zone_in(column.says) is None, "period" in column.claims


def _days(layout: Layout, name: str, columns: list[Column]) -> list[Column]:
    """Such as "Start date" beside "Start time"."""
    needs_day = name == "until" or (name in layout.columns and not layout.holds(layout.columns[name], is_moment))
    return [column for column in columns if needs_day and layout.holds(column, is_moment)]
