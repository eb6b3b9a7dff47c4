"""A clean table, spelled in another way, gives the same rows or a refusal."""

import csv
import io
from datetime import UTC, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest
from support.files import read, rows, xlsx

from retakt.daemon.reading import Refused

BERLIN = ZoneInfo("Europe/Berlin")
HEADINGS = {
    "order": ["Job No", "Auftrag", "工单号", "Prod. Order No.", "WORK_ORDER"],
    "product": ["Item", "Artikel", "物料编码", "PartNum"],
    "quantity": ["Qty", "Menge", "数量", "Qty ordered"],
    "due": ["Due", "Ship", "Delivery"],
    "step": ["Operation", "Arbeitsgang", "工序"],
    "machine": ["Work Center", "Maschine", "设备"],
    "time": ["Run time", "Stückzeit", "加工时间", "Machine time"],
    "setup": ["Setup", "Rüstzeit", "Set-up time"],
    "state": ["Status", "Zustand"],
    "from": ["Start", "Planned Start"],
    "until": ["End", "Planned End"],
    "price": ["Price", "Preis", "Spot price"],
}
TIME_UNITS = {"s": 1 / 60, "min": 1, "h": 60, "Std": 60, "分钟": 1}
UNITS = {
    "quantity": {"pcs": 1, "1000 pcs": 1000, "dozen": 12},
    "setup": TIME_UNITS,
    "time": TIME_UNITS | {"min/100 pcs": 0.01, "s/pc": 1 / 60, "pcs/h": None},
    "price": {"EUR/kWh": 1, "EUR/MWh": 0.001, "ct/kWh": 0.01, "c€/kWh": 0.01},
}
DAY_FORMS = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y"]


def clean_table(kind, random):
    first = datetime(2027, random.choice([1, 2, 5, 7]), random.randint(1, 25), random.randrange(20))
    times = [first + timedelta(hours=hour) for hour in range(5)]
    make = {
        "order": lambda n: {
            "order": f"A{n}",
            "product": "Größe",
            "quantity": 60 * random.randint(1, 99),
            "due": times[n],
        },
        "route": lambda n: {
            "product": "pin",
            "step": f"s{n}",
            "machine": "Säge 1",
            "setup": 15 * (n + 1),
            "time": random.choice([0.75, 1.5, 3, 12]),
        },
        "state": lambda n: {"machine": "press", "state": "down", "from": times[n], "until": times[n + 1]},
        "price": lambda n: {"from": times[n], "until": times[n + 1], "price": random.randint(1, 400) / 1000},
    }
    return [make[kind](n) for n in range(random.randint(1, 4))]


def respelled_columns(name, values, random, day_form, zone):
    """One column as a heading with its cells, and any column that has to go beside it."""
    heading = random.choice(HEADINGS[name])
    if isinstance(values[0], datetime):
        values = [value.replace(tzinfo=BERLIN).astimezone(UTC) if zone else value for value in values]
        days = [value.strftime(day_form) for value in values]
        clocks = [value.strftime(random.choice(["%H:%M", "%H:%M:%S", "%I:%M %p"])) for value in values]
        remark, beside = (
            random.choice([(f" ({zone})", []), ("", [["Time zone", *[zone] * len(days)]])]) if zone else ("", [])
        )
        if beside and name != "due":
            remark, beside = f" {zone}", []
        if random.random() < 0.5 or all(value.hour == 0 for value in values):
            return [
                [f"{heading} Date{remark}", *(f"{day} {clock}" for day, clock in zip(days, clocks, strict=True))],
                *beside,
            ]
        return [[f"{heading} Date{remark}", *days], [f"{heading} Time{remark}", *clocks], *beside]
    if name not in UNITS:
        return [[heading, *values]]
    unit, size = random.choice(list(UNITS[name].items()))
    numbers = [round(value / size if size else 60 / value, 6) for value in values]
    return random.choice(
        [
            [[f"{heading} ({unit})", *numbers]],
            [[f"{heading} [{unit}]", *numbers]],
            [[heading, *numbers], ["Unit" if name == "price" else f"{heading} unit", *[unit] * len(numbers)]],
        ]
    )


def respelled(table, random):
    day_form, zone = random.choice(DAY_FORMS), random.choice(["", "", "UTC"])
    groups = [respelled_columns(name, [row[name] for row in table], random, day_form, zone) for name in table[0]]
    groups += [[["Colour", *["red"] * len(table)]]] * (random.random() < 0.3)
    random.shuffle(groups)
    header, *lines = map(list, zip(*(column for group in groups for column in group), strict=True))
    if random.random() < 0.3:
        lines.insert(random.randrange(len(lines)), ["Week 2"] + [""] * (len(header) - 1))
    if random.random() < 0.3:
        lines.append([random.choice(["Total", "Summe", "合计"])] + [""] * (len(header) - 1))
    lines = [*[["Export of Monday"], []] * (random.random() < 0.3), header, *lines]
    if random.random() < 0.02:
        return xlsx(Sheet=lines)
    delimiter, mark = random.choice([",.", ";,", ";.", "\t.", "\t,"])
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [f"{cell:.15g}".replace(".", mark) if isinstance(cell, float) else cell for cell in line] for line in lines
    )
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return text.getvalue().encode(encoding if max(text.getvalue()) <= "€" else "utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["order", "route", "state", "price"])
def test_the_same_rows_or_a_refusal(kind):
    refused = 0
    for seed in range(200):
        random = Random(seed)
        table = clean_table(kind, random)
        clean = "".join(",".join(map(str, line)) + "\n" for line in [table[0], *(row.values() for row in table)])
        data = respelled(table, random)
        try:
            assert read(data).rows == rows(clean), (seed, data)
        except Refused as refusal:
            # Only a date or a number that truly reads two ways.
            assert "import.dates" in str(refusal) or "import.decimal" in str(refusal), (seed, data, refusal)
            refused += 1
    assert refused < 50
