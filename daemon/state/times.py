"""From the datetimes of rows to the state's epoch seconds."""

from datetime import datetime
from typing import overload
from zoneinfo import ZoneInfo


@overload
def epoch(moment: datetime) -> int: ...
@overload
def epoch(moment: datetime | None) -> int | None: ...
def epoch(moment: datetime | None) -> int | None:
    return None if moment is None else int(moment.timestamp())


def moment_of(given: datetime, zone: ZoneInfo) -> int:
    """A time without an offset is plant time."""
    return epoch(given if given.tzinfo else given.replace(tzinfo=zone))
