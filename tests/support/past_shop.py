"""Two months of a small shop whose true routes and hours are known, and that past as different systems export it."""

import csv
import io
import random
from datetime import datetime, timedelta
from typing import NamedTuple

# Each step has its setup, and the minutes a piece on each machine.
ROUTES = {
    "Shaft": {"Saw": (10, {"S1": 1}), "Turn": (30, {"L1": 4, "L2": 6}), "Grind": (15, {"G1": 2})},
    "Flange": {"Saw": (10, {"S1": 2}), "Mill": (45, {"M1": 5}), "Turn": (20, {"L1": 3, "L2": 3})},
    "Pin": {"Turn": (20, {"L2": 1.5}), "Grind": (10, {"G1": 0.5})},
}
OPENS, CLOSES = 7, 15


class Work(NamedTuple):
    order: str
    product: str
    quantity: int
    number: int
    step: str
    machine: str
    start: datetime
    set_up: datetime
    end: datetime
    setup: float
    run: float


def after(moment, minutes):
    """So many working minutes on."""
    while True:
        opens, closes = (moment.replace(hour=hour, minute=0, second=0) for hour in (OPENS, CLOSES))
        moment = max(moment, opens)
        left = (closes - moment).total_seconds() / 60
        if moment.weekday() < 5 and minutes < left:
            return moment + timedelta(seconds=round(minutes * 60))
        minutes -= max(0, left) * (moment.weekday() < 5)
        moment = opens + timedelta(days=1)


def past(orders=90, seed=1, scatter=0.08):
    chance, first, free, work = random.Random(seed), datetime(2026, 9, 7, OPENS), {}, []
    for count in range(orders):
        product, quantity = chance.choice(list(ROUTES)), chance.choice((10, 20, 25, 40, 60))
        ready = after(first, count * 170)
        for place, (step, (setup, times)) in enumerate(ROUTES[product].items(), 1):
            machine = chance.choice(list(times))
            run = times[machine] * quantity * chance.uniform(1 - scatter, 1 + scatter)
            start = after(max(ready, free.get(machine, first)), 0)
            ready = free[machine] = after(start, setup + run)
            times = start, after(start, setup), ready, setup, run
            work.append(Work(f"W{1000 + count}", product, quantity, place * 10, step, machine, *times))
    return work


def exported(headings, rows, delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([headings.split(","), *rows])
    return text.getvalue().encode(encoding)
