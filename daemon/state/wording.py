"""Counts and times as planners read them, whatever the computer's own time zone and language."""

from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def spoken(moment: int, now: int, zone: ZoneInfo) -> str:
    """The time of day, with its date unless that is today."""
    local, today = datetime.fromtimestamp(moment, zone), datetime.fromtimestamp(now, zone).date()
    return f"{local:%H:%M}" if local.date() == today else f"{local:%Y-%m-%d %H:%M}"


def spoken_date(moment: int, now: int, zone: ZoneInfo) -> str:
    """For a due date or a promise."""
    return day_ending(datetime.fromtimestamp(moment, zone)) or spoken(moment, now, zone)


def day_ending(local: datetime) -> str | None:
    """The day that people mean by a due date of midnight: the one that ends then."""
    return (local - timedelta(days=1)).date().isoformat() if local.time() == time.min else None


def full(moment: int, zone: ZoneInfo) -> str:
    return f"{datetime.fromtimestamp(moment, zone):%Y-%m-%d %H:%M}"
