"""When the shift that is at work began."""

from datetime import datetime, time

from ...config.plant import Plant
from ...solvers.timeline import DAY, occurrences


def shift_began(plant: Plant, now: int) -> int:
    """The latest start of any machine's shift within a day, or else midnight."""
    calendars = [plant.calendars[name] for name in {machine.calendar for machine in plant.machines.values()} if name]
    starts = (
        start
        for calendar in calendars
        for shift in calendar.shifts
        for start, _ in occurrences(shift, plant.zone, (now, now), calendar.closed)
        if now - DAY < start <= now
    )
    midnight = datetime.combine(datetime.fromtimestamp(now, plant.zone), time.min, plant.zone)
    return max(starts, default=int(midnight.timestamp()))
