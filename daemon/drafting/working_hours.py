"""The hours in which a log shows machines at work."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from ...config.plant import DAYS
from ...config.shorthand import Toml
from .bookings import Booking

SLOT, SLOTS = timedelta(minutes=30), 48
# With fewer starts and ends than this, a machine's own hours cannot be told from chance.
ENOUGH = 60
# A half hour or a weekday with less than this share of the usual activity is overtime.
QUIET_SLOT, QUIET_DAY = 0.15, 0.2
SHORTEST_NIGHT = 6


class Hours(NamedTuple):
    """One stretch on each of `days`, in half hours."""

    opens: int = 16
    length: int = 16
    days: tuple[int, ...] = (0, 1, 2, 3, 4)

    @property
    def shifts(self) -> int:
        return max(1, round(self.length / 16))

    @property
    def shift(self) -> Toml:
        closes = (self.opens + self.length - 1) % SLOTS + 1
        first, *others = [day for day in self.days if (day - 1) % 7 not in self.days] or [0]
        days = ", ".join(DAYS[day] for day in self.days)
        if len(self.days) > 2 and not others:
            days = f"{DAYS[first]}-{DAYS[(first + len(self.days) - 1) % 7]}"
        return {"from": _clock(self.opens), "to": _clock(closes), "days": days}

    def __str__(self) -> str:
        return "{days} {from}–{to}".format(**self.shift)

    def worked(self, start: datetime, end: datetime) -> float:
        """Seconds, without the nights and weekends that lie wholly between the two. Overtime counts."""
        first = datetime.combine(start.date(), time.min) + self.opens * SLOT
        days = (first + timedelta(days=ahead) for ahead in range(-1, (end - start).days + 2))
        openings = [day for day in days if day.weekday() in self.days]
        closed = ((before + self.length * SLOT, after) for before, after in pairwise(openings))
        # A booking that is broken off a little after the end of the shift has still rested overnight.
        rests = (min(b, end) - max(a, start) for a, b in closed if start <= a + 2 * SLOT and b - 2 * SLOT <= end)
        return max(0, (end - start - sum(rests, timedelta())).total_seconds())


def working_hours(bookings: Iterable[Booking]) -> dict[str, Hours]:
    """For each machine that has times of day. Machines with about as many hours and days share their hours."""
    stamps: dict[str, list[datetime]] = {}
    for booking in bookings:
        if booking.start and booking.start.time() == time.min:  # entered later, with just the date
            continue
        for stamp in filter(None, (booking.start, booking.end and booking.end - timedelta(seconds=1))):
            stamps.setdefault(booking.machine, []).append(stamp)
    alike = defaultdict(list)
    for machine in (machine for machine, its in stamps.items() if len(its) >= ENOUGH):
        own = _hours(stamps[machine])
        alike[round(own.length / 12), len(own.days)].append(machine)
    groups = list(alike.values()) or [list(stamps)] * bool(stamps)
    shared = [(_hours([s for machine in machines for s in stamps[machine]]), machines) for machines in groups]
    known = {machine: hours for hours, machines in shared for machine in machines}
    return {machine: known.get(machine) or _fitting(its, known.values()) for machine, its in stamps.items()}


def _fitting(stamps: list[datetime], known: Iterable[Hours]) -> Hours:
    """For a machine that is seldom used: the shortest hours of the others that hold most of its work."""

    def misfit(hours: Hours) -> tuple[float, int]:
        outside = sum((stamp.hour * 2 + stamp.minute // 30 - hours.opens) % SLOTS >= hours.length for stamp in stamps)
        return max(outside / len(stamps), QUIET_DAY), hours.length

    return min(known, key=misfit)


def _hours(stamps: list[datetime]) -> Hours:
    counts = Counter(stamp.hour * 2 + stamp.minute // 30 for stamp in stamps)
    usual = sorted(counts.values())[len(counts) * 2 // 3]
    is_busy = [counts[slot % SLOTS] > QUIET_SLOT * usual for slot in range(2 * SLOTS)]
    quiet = (list(slots) for busy, slots in groupby(range(2 * SLOTS), key=is_busy.__getitem__) if not busy)
    night = max(quiet, key=len, default=[])
    opens, length = ((night[-1] + 1) % SLOTS, SLOTS - len(night)) if len(night) >= SHORTEST_NIGHT else (0, SLOTS)
    if length == SLOTS:
        opens = _end_of_weekend(stamps)
    elif len(stamps) < ENOUGH:
        length = max(length, Hours().length)
    since = opens * SLOT - (SLOTS - length) * SLOT / 2
    weekdays = Counter((stamp - since).weekday() for stamp in stamps)
    days = {day for day, count in weekdays.items() if count > QUIET_DAY * max(weekdays.values())}
    if len(stamps) < ENOUGH or max(stamps) - min(stamps) < timedelta(days=7):
        days |= {*Hours().days}
    return Hours(opens, length, tuple(sorted(days)))


def _end_of_weekend(stamps: list[datetime]) -> int:
    """When a week of work around the clock begins: the time of day that leaves the most days nearly empty."""

    def in_the_quietest_days(opens: int) -> int:
        weekdays = Counter((stamp - opens * SLOT).weekday() for stamp in stamps)
        return sum(sorted(weekdays[day] for day in range(7))[:2])

    return min((0, 12, 14, 44, 10, 16), key=in_the_quietest_days)


def _clock(slot: int) -> str:
    return f"{slot // 2:02}:{slot % 2 * 30:02}"
