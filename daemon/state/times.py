"""Times as planners read them, whatever the computer's own time zone and language."""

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


def spoken(moment: int, now: int, zone: ZoneInfo) -> str:
    """The time of day, with its date unless that is today."""
    local, today = datetime.fromtimestamp(moment, zone), datetime.fromtimestamp(now, zone).date()
    return f"{local:%H:%M}" if local.date() == today else f"{local:%Y-%m-%d %H:%M}"
