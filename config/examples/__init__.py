"""Example plants: NAME.toml, and sample orders in NAME.csv, whose times are written like "day 2 14:00"."""

import csv
import io
import re
from datetime import date, datetime, timedelta
from itertools import count
from pathlib import Path

from ..load import load_plant
from ..plant import DAYS, Plant

FOLDER = Path(__file__).parent
EXAMPLES = {
    "forge": "a drop forge: shifts, changeovers, cooling billets, a kiln, cheap hours, a demand charge",
    "gearbox": "a gear works: assemblies, setters and operators, fixtures, an oven that takes loads, and a power cap",
    "galvanising": "a line with more offers than time: which to accept, for when, and in which hours (for ehts)",
    "toolroom": "a job shop with a choice of machines, weighing finish, lateness and load (for ga-ts)",
    "urea": "three towers whose batches cool while they wait: hold or reheat (for ga-vns)",
    "electronics": "three stages of unlike machines, to be done as early as possible (for iga-ts)",
    "precast": "a concrete line with shifts, moulds and curing, where early costs as well as late (for ga-ts-precast)",
}
# What `retakt init` can write. The blank plant has no orders, so there is no demo of it.
STARTS = EXAMPLES | {"blank": "one machine and no orders, to fill in"}
# Every new site gets these, at the head of its [planning] and at its end.
TRACKING = """\
tracking = "assumed"         # work is taken to go as planned, unless a progress report says otherwise.
                             # With "reported", a step starts and finishes only when the floor reports it
"""
IMPORT = """
[import]
bad_rows = "set_aside"       # take a file's good rows, and put the others in rejected/; "refuse" takes all or none
# If your ERP exports all open orders each time, name that file. An order that it then leaves out is done.
# snapshot = ["open_orders*"]
"""
# Later in the day than this, the samples start on the next working day, so that they are not born late.
LAST_STARTING_HOUR = 8


def write_example(name: str, folder: Path, now: datetime) -> None:
    """Writes plant.toml and, but for the blank plant, inbox/orders.csv dated from `now`."""
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    plant = (FOLDER / f"{name}.toml").read_text(encoding="utf-8").replace("[planning]\n", f"[planning]\n{TRACKING}")
    (folder / "plant.toml").write_text(plant + IMPORT, encoding="utf-8")
    if name in EXAMPLES:
        (folder / "inbox" / "orders.csv").write_text(_dated_orders(name, now), encoding="utf-8")


def sample_orders(name: str, now: datetime) -> list[dict[str, str]]:
    """The rows that `write_example` writes, without their empty cells. Times are ISO, in plant time."""
    rows = csv.DictReader(io.StringIO(_dated_orders(name, now)))
    return [{column: cell for column, cell in row.items() if cell} for row in rows]


def _dated_orders(name: str, now: datetime) -> str:
    plant = load_plant(FOLDER / f"{name}.toml")
    local = now.astimezone(plant.zone) if now.tzinfo else now
    first = local.date() + timedelta(days=local.hour > LAST_STARTING_HOUR)
    orders = (FOLDER / f"{name}.csv").read_text(encoding="utf-8")
    return re.sub(r"day (\d+)", lambda day: str(_working_day(plant, first, int(day[1]))), orders)


def _working_day(plant: Plant, first: date, number: int) -> date:
    """Working day `number`, where day 1 is `first` or the next day with a shift."""
    weekdays = {day for calendar in plant.calendars.values() for shift in calendar.shifts for day in shift.days}
    days = (first + timedelta(days=ahead) for ahead in count())
    working = (day for day in days if DAYS[day.weekday()] in (weekdays or DAYS))
    return next(day for nth, day in enumerate(working, 1) if nth == number)
