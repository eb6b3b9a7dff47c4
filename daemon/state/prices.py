"""The dated price series: later files are laid over earlier ones."""

from collections.abc import Sequence

from ...solvers.timeline import DAY, subtract, union
from .model import Price

KEPT_BEHIND = 7 * DAY


def laid_over(known: Sequence[Price], sent: Sequence[Price], now: int) -> tuple[Price, ...]:
    """The series from a week ago on. Its last price stays however old, as a sign that the site relies on a series."""
    covered = union((start, end) for start, end, _ in sent)
    rest = [(a, b, price) for start, end, price in known for a, b in subtract([(start, end)], covered)]
    series = sorted([*rest, *set(sent)])
    return tuple([price for price in series if price[1] > now - KEPT_BEHIND] or series[-1:])
