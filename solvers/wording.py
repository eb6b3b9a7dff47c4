"""Moments, lengths of time and power, in a planner's words."""

from datetime import datetime

from .problem import Problem
from .timeline import HOUR

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def clock(problem: Problem, moment: int) -> str:
    """The time alone for today, with its weekday within the week ahead, and otherwise with its date."""
    then, today = (datetime.fromtimestamp(t, problem.plant.zone) for t in (moment, problem.now))
    days = (then.date() - today.date()).days
    day = "" if days == 0 else f"{WEEKDAYS[then.weekday()]} " if 0 < days < 7 else f"{then:%Y-%m-%d} "
    return f"{day}{then:%H:%M}"


def due_clock(problem: Problem, moment: int) -> str:
    """People take a due date of midnight for the end of the day before."""
    text = clock(problem, moment)
    return clock(problem, moment - 1).replace("23:59", "24:00") if text.endswith("00:00") and not moment % 60 else text


def length(seconds: int) -> str:
    if 0 < seconds < 60:
        return f"{seconds} s"
    if 0 < seconds < HOUR:
        return f"{round(seconds / 60)} min"
    return f"{round(seconds / HOUR, 1 if seconds < 10 * HOUR else None):g} h"


def kilowatts(kw: float) -> str:
    """With the decimals that it has, so that a small cap is not 0, and a load just above a cap does not equal it."""
    return f"{kw:,.{2 if kw >= 1 else 6}f}".rstrip("0").rstrip(".")
