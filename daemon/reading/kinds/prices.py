"""Tables of electricity prices."""

from datetime import time

from ....config.rows import PriceRow
from ..columns.context import Context
from ..columns.headings import LOOSE
from ..columns.layout import Layout
from ..faults import Fault, quoted
from .periods import Period, read_periods
from .price_units import PriceReader
from .stamps import DAY, HOUR, Stamps


def read_prices(layout: Layout, context: Context) -> list[Period]:
    stamps = Stamps(layout, context)
    periods = read_periods(stamps, context, PriceReader(layout, context.dialect.amounts, context.plant).read)
    if may_be_ends(stamps) and len(periods) > 20 and periods[1].since - periods[0].since <= HOUR:
        first, last = (period.since.astimezone(stamps.zone) for period in (periods[0], periods[-1]))
        if last.time() == time.min and not (last - first + (periods[1].since - first)) % DAY:
            doubt = f"the times in {quoted(stamps.column.heading)} are taken for starts, though they look like ends"
            layout.warn(f'{doubt}. Set {stamps.column.mapping("until")} (or "from") in plant.toml.')
    return periods


def may_be_ends(stamps: Stamps) -> bool:
    """Whether nothing says which end of its period a time is."""
    layout = stamps.layout
    return (
        not stamps.are_ends and stamps.first is None and "until" not in layout.columns and layout.rank("from") >= LOOSE
    )


def price_rows(periods: list[Period], context: Context) -> list[tuple[str, PriceRow]]:
    """The known prices of a whole file, in order and without overlaps."""
    rows: list[tuple[str, PriceRow]] = []
    for period in sorted(periods, key=lambda period: period.since):
        if period.value is None or period.until is None:
            continue
        since = period.since
        if rows and since < rows[-1][1].until:
            place, last = rows[-1]
            if last.price != period.value:
                cause = f"{place} gives another price for {since.isoformat(' ', 'minutes')}"
                context.faults.add(Fault(period.place, "", cause, "Keep one of the two."))
                continue
            since = last.until
        if since < period.until:
            rows.append((period.place, PriceRow(since=since, until=period.until, price=period.value)))
    return rows
