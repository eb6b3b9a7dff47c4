"""A site small enough to check by hand: a bolt is cut for an hour on the saw, then formed for an hour on the press."""

import csv
import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from itertools import count

from retakt.daemon.planning.options import Options
from retakt.daemon.service.clock import Clock
from retakt.daemon.service.once import run_once
from retakt.daemon.site import Site

PLANT = """
timezone = "UTC"
[machines.saw]
[machines.press]
[machines.spare]
[products.bolt]
steps = [{ name = "cut", machines = { saw = 60 } }, { name = "form", machines = { press = 60, spare = 600 } }]
"""
REPORTED = PLANT + '[planning]\ntracking = "reported"\n'
MONDAY = "2027-01-04"
QUICKLY = Options(iterations=3000, threads=1)


def iso(time):
    """A time on Monday, "08:00", on another day of that January, "05 08:00", or in full."""
    if time[:4].isdigit():
        return time
    day, _, clock = time.rpartition(" ")
    return f"{MONDAY[:8]}{day or MONDAY[8:]}T{clock}"


def epoch(time):
    return int(datetime.fromisoformat(iso(time)).replace(tzinfo=UTC).timestamp())


def brief(moment):
    clock = moment[11:16] if moment[17:19] == "00" else moment[11:19]
    return clock if moment.startswith(MONDAY) else f"{moment[8:10]} {clock}"


def table(rows):
    columns = list({column: None for row in rows for column in row})
    times = {"release", "due", "due_latest", "deadline", "from", "until", "at"}
    cells = [[iso(row[c]) if c in times and c in row else str(row.get(c, "")) for c in columns] for row in rows]
    return "".join(",".join(line) + "\n" for line in [columns, *cells])


class Published(dict):
    """schedule.json."""

    def order(self, name):
        return next((order for order in self["orders"] if order["order"] == name), None)

    def operation(self, order, step):
        return next(op for op in self["operations"] if (op["order"], op["step"]) == (order, step))

    def machine(self, name):
        return next(machine for machine in self["machines"] if machine["machine"] == name)

    def place(self, order, step):
        """Such as "saw 08:00-08:30 09:00-09:30"."""
        op = self.operation(order, step)
        return " ".join([op["machine"], *(f"{brief(start)}-{brief(end)}" for start, end in op["work"])])

    def tells(self, words):
        return any(words in warning for warning in self["warnings"])

    @property
    def names(self):
        return sorted(order["order"] for order in self["orders"])

    @property
    def places(self):
        return {(op["order"], op["step"]): self.place(op["order"], op["step"]) for op in self["operations"]}

    @property
    def promises(self):
        return {order["order"]: order["promise"] for order in self["orders"] if order["status"] == "accepted"}


class Workshop:
    def __init__(self, root, plant=PLANT):
        self.root, self.site, self._numbers = root, Site(root), count(1)
        self.site.inbox.mkdir(parents=True)
        self.write_plant(plant)

    def write_plant(self, text):
        self.site.plant.write_text(text, encoding="utf-8")

    def drop(self, *rows, name=None):
        path = self.site.inbox / (name or f"file{next(self._numbers):03}.csv")
        path.write_text(table(rows), encoding="utf-8")
        return path

    def order(self, *names, **terms):
        return self.drop(*({"order": name, "product": "bolt"} | terms for name in names))

    def machine(self, machine, state, since=None, **more):
        return self.drop({"machine": machine, "state": state} | ({"from": since} if since else {}) | more)

    def report(self, order, step, state="", **more):
        return self.drop({"order": order, "step": step, "state": state} | more)

    def act(self, action, order="", **more):
        return self.drop({"action": action, "order": order} | more)

    def run(self, now, refused=0, options=QUICKLY):
        """`run --once`, in this process."""
        assert run_once(self.site, options, Clock(epoch(now), speed=0)) == refused, self.errors()
        return self.plan()

    def plan(self):
        path = self.site.outbox / "schedule.json"
        return Published(json.loads(path.read_bytes())) if path.exists() else None

    def sheet(self, name):
        with (self.site.outbox / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def errors(self):
        return "".join(path.read_text(encoding="utf-8") for path in sorted(self.site.rejected.glob("*.error.txt")))

    def query(self, sql):
        with closing(sqlite3.connect(f"{self.site.database.as_uri()}?mode=ro", uri=True)) as db:
            return db.execute(sql).fetchall()

    def contents(self):
        return {path: path.read_bytes() for path in self.root.rglob("*") if path.is_file()}
