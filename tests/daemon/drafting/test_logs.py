"""A log of past production gives back the shop that made it, however it is exported."""

import io
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest
from support.past_shop import ROUTES, exported, past

from retakt.config.load import Declared
from retakt.daemon.drafting.draft import bare_plant, draft

NOW = datetime(2027, 1, 4, tzinfo=UTC)
PAST = past()


def drafted(**files):
    result = draft({f"{name}.csv": data for name, data in files.items()}, bare_plant("Europe/Berlin"), NOW)
    return result, Declared("", result.table).plant()


def comma(number):
    return f"{number:.3f}".replace(".", ",")


def workbook(headings, rows):
    book = openpyxl.Workbook()
    for row in (["Shop floor report"], [], headings.split(","), *rows):
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def plain(work):
    return exported("Order,Part,Qty,Operation,Machine,Start,End", [(*w[:3], *w[4:7], w.end) for w in work])


LOGS = {
    "start and end": lambda: plain(PAST),
    "newest first, with headings of its own": lambda: exported(
        "Traveler,Drawing Ref,Batch Qty,Task,Asset Tag,Operator,Clock In,Clock Out",
        [(*w[:3], w.step, w.machine, "Ann", f"{w.start:%m/%d/%Y %I:%M %p}", f"{w.end:%m/%d/%Y %I:%M %p}")
         for w in reversed(PAST)],
    ),
    "German, with days and clocks apart": lambda: exported(
        "Fertigungsauftrag,Artikel,AG,Arbeitsgang,Arbeitsplatz,Startdatum,Startzeit,Enddatum,Endzeit,Gutmenge",
        [(*w[:2], *w[3:6], *(f"{at:{form}}" for at in (w.start, w.end) for form in ("%d.%m.%Y", "%H:%M")), w.quantity)
         for w in PAST],
        ";", "cp1252",
    ),
    "Chinese": lambda: exported(
        "工单号,产品名称,工序,设备,实际开始时间,实际结束时间,合格数量",
        [(*w[:2], *w[4:7], w.end, w.quantity) for w in PAST], encoding="gbk",
    ),
    "French": lambda: exported(
        "OF,Produit,Quantité,Opération,Poste,Début,Fin", [(*w[:3], *w[4:7], w.end) for w in PAST], ";"
    ),
    "a language that we do not know": lambda: exported(
        "Tilaus,Tuote,Määrä,Työvaihe,Kone,Alku,Loppu", [(*w[:3], *w[4:7], w.end) for w in PAST], ";"
    ),
    "one heading that we do not know": lambda: exported(
        "Order,Part,Qty,Bay,What,Machine,Start,End",
        [(*w[:3], "AB"[w.start.minute % 2], *w[4:7], w.end) for w in PAST],
    ),
    "events": lambda: exported(
        "case:concept:name,case:product,case:quantity,concept:name,org:resource,lifecycle:transition,time:timestamp",
        [(*w[:3], *w[4:6], event, at.isoformat())
         for w in PAST for event, at in (("start", w.start), ("complete", w.end))],
    ),
    "setup in rows of its own, and machines in the steps": lambda: exported(
        "Job,Item,Order Qty,Activity,Resource,Actual Start,Actual End",
        [(*w[:3], step, w.machine, *times) for w in PAST
         for step, times in (("Setup", (w.start, w.set_up)), (f"{w.step} - {w.machine}", (w.set_up, w.end)))],
    ),
    "a workbook with a start and minutes": lambda: workbook(
        "WO,Product,Quantity,Process,Work Center,Started,Duration (min)",
        [(*w[:3], *w[4:7], w.setup + w.run) for w in PAST],
    ),
    "planned and actual": lambda: exported(
        "Order,Material,Order Qty,Op,Op Desc,Work Ctr,Planned Start,Planned End,Actual Start,Actual End,Status",
        [(*w[:6], w.start.date(), w.start.date(), w.start, w.end, "CNF") for w in PAST],
    ),
}  # fmt: skip
WITHOUT_HOURS = {
    "time tickets": lambda: exported(
        "Date,Employee,Job No,Part No,Op,Op Desc,Work Center,Setup Hrs,Run Hrs,Good Qty",
        [(w.end.date(), 7, *w[:2], *w[3:6], w.setup / 60, w.run / 60, w.quantity) for w in PAST],
    ),
    "confirmations in two parts": lambda: exported(
        "Buchungsdatum,Auftrag,Material,Vorgang,Kurztext Vorgang,Arbeitsplatz,Istzeit (h),Menge",
        [(f"{w.end:%d.%m.%Y}", *w[:2], *w[3:6], comma(minutes / 60), pieces) for w in PAST
         for minutes, pieces in ((w.setup + w.run * 0.4, w.quantity * 2 // 5), (w.run * 0.6, w.quantity * 3 // 5))],
        ";",
    ),
}  # fmt: skip


def check_routes(plant):
    assert plant.products.keys() == ROUTES.keys()
    for product, route in ROUTES.items():
        steps = plant.products[product].steps
        assert [(step.name, set(step.machines)) for step in steps] == [(n, set(s[1])) for n, s in route.items()]
        for step, (setup, times) in zip(steps, route.values(), strict=True):
            for machine, time in times.items():
                for lot in (15, 50):
                    assert step.setup + lot * step.machines[machine] == pytest.approx(setup + lot * time, rel=0.12)


@pytest.mark.parametrize("shape", LOGS | WITHOUT_HOURS)
def test_routes_times_and_hours_are_found(shape):
    result, plant = drafted(log=(LOGS | WITHOUT_HOURS)[shape]())
    check_routes(plant)
    hours = {"from": "07:00", "to": "15:00"} if shape in LOGS else {"from": "08:00", "to": "16:00"}
    assert result.table["calendars"] == {"day": {"shifts": [hours | {"days": "mon-fri"}]}}
    assert not result.inbox
    assert any("Powers" in line for line in result.missing)


def test_products_and_quantities_may_stand_in_the_list_of_orders():
    orders = {(*w[:3], "closed") for w in PAST} | {("N1", "Pin", 5, "open"), ("N2", "Nut", 5, "open")}
    result, plant = drafted(
        log=exported("Order,Operation,Machine,Start,End", [(w.order, *w[4:7], w.end) for w in PAST]),
        orders=exported("Order,Part,Qty,Status", sorted(orders)),
    )
    assert plant.products.pop("Nut").steps == ()
    check_routes(plant)
    assert list(result.inbox) == ["orders.csv"]
    assert "Routes for Nut" in result.missing[0]


def test_rework_slips_and_bad_rows_change_no_route_and_are_told():
    odd = [PAST[0]._replace(step="Rework turn"), PAST[3]._replace(step="Polish"), PAST[5]._replace(end="soon")]
    result, plant = drafted(log=plain([*PAST, *odd, PAST[8]._replace(end=PAST[8].end + timedelta(days=30))]))
    check_routes(plant)
    assert any("rework" in line for line in result.guessed)
    assert "1 row cannot be read" in result.missing[0]


def test_a_step_that_every_order_comes_back_to_is_two_steps():
    _, plant = drafted(log=plain([w._replace(step="Saw") if w.step == "Grind" else w for w in PAST]))
    assert [step.name for step in plant.products["Shaft"].steps] == ["Saw", "Turn", "Saw (2)"]


def test_with_no_steps_in_the_log_like_machines_stand_in_for_each_other():
    _, plant = drafted(log=exported("Order,Part,Qty,Machine,Start,End", [(*w[:3], *w[5:7], w.end) for w in PAST]))
    assert [set(step.machines) for step in plant.products["Shaft"].steps] == [{"S1"}, {"L1", "L2"}, {"G1"}]


def test_a_machine_that_runs_at_night_gets_hours_of_its_own():
    starts = [datetime(2026, 9, 7, 6) + timedelta(minutes=97 * count) for count in range(500)]
    starts = [start for start in starts if (start - timedelta(hours=6)).weekday() < 5]
    ends = [start + timedelta(minutes=5) for start in starts]
    nights = [
        (f"N{start}", "Nut", 1, 10, "Press", "P1", start, start, end, 0, 0)
        for start, end in zip(starts, ends, strict=True)
    ]
    result, plant = drafted(log=plain([*PAST, *map(PAST[0]._make, nights)]))
    assert plant.machines["L1"].calendar == "day"
    shifts = result.table["calendars"][plant.machines["P1"].calendar]["shifts"]
    assert shifts == [{"from": "06:00", "to": "06:00", "days": "mon-fri"}]


def test_dates_that_read_both_ways_are_taken_for_neighbouring_days():
    early = [w for w in PAST if w.end < datetime(2026, 9, 12)]
    rows = [(*w[:3], *w[4:6], f"{w.start:%m/%d/%Y %X}", f"{w.end:%m/%d/%Y %X}") for w in early]
    result, plant = drafted(log=exported("Order,Part,Qty,Operation,Machine,Start,End", rows))
    assert "log.csv: dates have the month first." in result.guessed
    assert plant == drafted(log=plain(early))[1]


def test_a_log_with_only_ends_gives_routes_and_says_how_it_came_by_times():
    result, plant = drafted(
        log=exported("Case,Product,Qty,Activity,Resource,Timestamp", [(*w[:3], *w[4:6], w.end) for w in PAST])
    )
    assert any("only ends" in line for line in result.guessed)
    grind = plant.products["Shaft"].steps[2]
    assert grind.setup + 40 * grind.machines["G1"] == pytest.approx(95, rel=0.12)


def test_a_log_that_shows_the_order_of_its_dates_settles_that_of_the_orders():
    rows = [(*w[:3], *w[4:6], f"{w.start:%m/%d/%Y %X}", f"{w.end:%m/%d/%Y %X}") for w in PAST]
    log = exported("Order,Part,Qty,Operation,Machine,Start,End", rows)
    orders = b"order,product,quantity,due\nN1,Shaft,3,02/03/2027\n"
    result, plant = drafted(log=log, orders=orders)
    assert (plant.spelling.dates, result.orders) == ("mdy", 1)
    refusal, *others = drafted(log=plain(PAST), orders=orders)[0].missing
    assert "orders.csv will be refused" in refusal
    assert not any("Open orders" in line for line in others)
