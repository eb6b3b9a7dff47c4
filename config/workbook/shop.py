"""The sheets of the shop itself: its machines, shifts, crews and tools, and its tariff."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from ..mistakes import unknown
from ..plant import Band, Calendar, Daily, DemandCharge, Fee, Machine
from ..plant import Tariff as DeclaredTariff
from ..shorthand import Toml, table
from .forms import Day, Days, Form, Number, quote
from .sheet import Column, Entries, Line, Row, Sheet, columns_of, row_of


def changeovers_of(machine: Toml) -> dict[str, Any]:
    given = machine.get("changeover", {})
    return given if isinstance(given, dict) else {"default": given}


class Machines(Sheet):
    name = "Machines"
    # The sheet Changeovers has the others.
    usual_changeover = Column("changeover", ("changeover", "default"), Number())
    columns = (Column("machine"), *columns_of(Machine, but=("changeover",)), usual_changeover)
    naming = ("machine",)
    sample = ({"machine": "saw", "calendar": "day", "work_kw": 8, "changeover": 15},)

    def rows(self, plant: Toml) -> Iterator[Row]:
        for name, machine in table(plant, "machines").items():
            yield {"machine": quote(name)} | row_of(machine | {"changeover": changeovers_of(machine)}, self.columns)

    def take(self, lines: list[Line], entries: Entries) -> None:
        for line in lines:
            if (name := entries.name(line, "machine")) is None:
                continue
            if name in entries.at("machines"):
                entries.fault(line, "machine", f"{name} is in an earlier row too; give each machine its own name")
            else:
                entries.open(("machines", name), line, "machine")
                entries.fill(("machines", name), line, self.columns)


class Shifts(Sheet):
    """A row for each shift. The closed dates of a calendar run down their column, in as many rows as they need."""

    name = "Shifts and holidays"
    of_shift, of_calendar = tuple(columns_of(Daily)), tuple(columns_of(Calendar, but=("shifts", "closed")))
    columns = (Column("calendar"), *of_shift, Column("closed", form=Day()), *of_calendar)
    naming = ("calendar", "from", "closed")
    sample = ({"calendar": "day", "from": "08:00", "to": "16:00", "days": "mon-fri", "holidays": "DE-BY"},)

    def rows(self, plant: Toml) -> Iterator[Row]:
        for name, calendar in table(plant, "calendars").items():
            shifts = [row_of(shift, self.of_shift) for shift in calendar["shifts"]]
            shifts[0] |= row_of(calendar, self.of_calendar)
            for shift, day in zip_longest(shifts, calendar.get("closed", ())):
                yield {"calendar": quote(name), **(shift or {}), "closed": Day().cell(day or "")}

    def take(self, lines: list[Line], entries: Entries) -> None:
        name = None
        for line in lines:
            if (name := entries.name(line, "calendar", above=name)) is None:
                continue
            key = ("calendars", name)
            entries.open(key, line, "calendar")
            entries.places.setdefault((*key, "shifts"), line.place("from"))
            entries.fill(key, line, self.of_calendar)
            if any(column.heading in line.cells for column in self.of_shift):
                entries.fill(entries.append((*key, "shifts"), line, "from"), line, self.of_shift)
            for day in entries.read(line, "closed", Days()) or ():
                dates = entries.at(*key, "closed")
                entries.places[*key, "closed", len(dates)] = line.place("closed")
                dates[len(dates)] = day


class Resources(Sheet):
    name = "Crews and tools"
    columns = (Column("resource"), Column("calendar"), Column("count", form=Number()))
    naming = ("resource", "calendar")
    sample = ({"resource": "setters", "calendar": "day", "count": 2}, {"resource": "fixtures", "count": 3})

    def rows(self, plant: Toml) -> Iterator[Row]:
        for name, resource in table(plant, "resources").items():
            if isinstance(count := resource["count"] or 0, dict):
                yield from ({"resource": quote(name), "calendar": quote(on), "count": n} for on, n in count.items())
            else:
                yield {"resource": quote(name), "count": count}

    def take(self, lines: list[Line], entries: Entries) -> None:
        name, calendars = None, dict[str, list[str | None]]()
        for line in lines:
            if (name := entries.name(line, "resource", above=name)) is None:
                continue
            calendar, earlier = entries.read(line, "calendar"), calendars.setdefault(name, [])
            entries.open(("resources", name), line, "resource")
            if "count" not in line.cells:
                entries.fault(line, "count", "missing; say how many there are")
            elif earlier and (calendar is None or None in earlier or calendar in earlier):
                entries.fault(line, "calendar", f"give {name} one row for each calendar, or one row with no calendar")
            else:
                on = () if calendar is None else (calendar,)
                entries.put(("resources", name, "count", *on), line, "count", Number())
                entries.names["resources", name, "count", *on] = line.place("calendar")
            earlier.append(calendar)


class Tariff(Sheet):
    """A row for each single amount of the tariff, and one for each entry of its lists."""

    name = "Tariff"
    lists: dict[str, tuple[str, type[Daily]]] = {
        "band": ("bands", Band),
        "fee": ("fees", Fee),
        "demand": ("demand", DemandCharge),
    }
    amounts = tuple(column.heading for column in columns_of(DeclaredTariff, but=("bands", "fees", "demand")))
    kinds = Form((*amounts, *lists))
    of_entry = tuple({c.heading: c for _, model in lists.values() for c in columns_of(model)}.values())
    columns = (Column("kind", form=kinds), *sorted(of_entry, key=lambda c: c.heading not in ("name", "price")))
    naming = ("kind", "name", "from")
    sample = (
        {"kind": "price", "price": 0.25},
        {"kind": "band", "name": "night", "price": 0.15, "from": "22:00", "to": "06:00"},
    )

    def rows(self, plant: Toml) -> Iterator[Row]:
        tariff = table(plant, "tariff")
        yield from ({"kind": kind, "price": tariff[kind]} for kind in self.amounts if kind in tariff)
        for kind, (key, _) in self.lists.items():
            yield from ({"kind": kind} | row_of(entry, self.of_entry) for entry in tariff.get(key, ()))

    def take(self, lines: list[Line], entries: Entries) -> None:
        for line in lines:
            kind = entries.read(line, "kind", self.kinds)
            if kind in self.lists:
                key, model = self.lists[kind]
                columns = [*columns_of(model)]
                entries.fill(entries.append(("tariff", key), line, "kind"), line, columns)
                used = [column.heading for column in columns]
            elif kind in self.amounts:
                entries.put(("tariff", kind), line, "price", Number())
                used = ["price"]
            else:
                entries.fault(line, "kind", unknown("kind", kind or "", self.kinds.choices))
                continue
            for heading in (heading for heading in line.cells if heading not in ("kind", *used)):
                entries.fault(line, heading, f"a {kind} has none; empty this cell, or choose another kind")
