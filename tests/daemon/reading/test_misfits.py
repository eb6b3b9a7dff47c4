"""A column that another system has under one of our optional headings does not cost a file its meaning."""

import pytest
from support.files import read, refusal, rows, told, xlsx

ORDERS = "order,product,quantity\nA1,flange,40\nA2,flange,50\nA3,flange,60"
ROUTE = "product,step,machine,time\npin,cut,press,2\npin,cut,Säge 1,3\npin,bend,press,4"
OWN_ROUTE = ROUTE.replace("product", "order")
STOPS = "machine,state\npress,down\nSäge 1,down\npress,up"
REPORTS = "order,step,state\nA1,cut,started\nA2,cut,started\nA3,cut,finished"
ACTIONS = "action,order\naccept,A1\naccept,A2\nreject,A3"
NUMBERS, WORDS, MIXED = "10 20 30", "M8 M10 red", "10 M8 30"


def beside(table, heading, cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(table.split("\n"), [heading, *cells.split()], strict=True))


@pytest.mark.parametrize(
    ("table", "heading", "cells"),
    [
        *((ROUTE, heading, NUMBERS) for heading in ("Size", "size", "wait", "Max Wait", "Transfer", "Number")),
        *((ROUTE, heading, WORDS) for heading in ("after", "After", "per_order", "number")),
        (ROUTE, "At Once", "yes yes no"),
        (ROUTE, "Predecessor", "none none paint"),
        (ROUTE, "per", MIXED),
        *((OWN_ROUTE, heading, WORDS) for heading in ("Done", "Started", "Week", "Quantity", "Due")),
        *((ORDERS, heading, MIXED) for heading in ("Left", "made", "Week", "year")),
        *((STOPS, heading, MIXED) for heading in ("count", "Duration")),
        *((REPORTS, heading, MIXED) for heading in ("done", "Scrap", "Remaining")),
        *((ACTIONS, heading, WORDS) for heading in ("Version", "File", "After")),
    ],
)
def test_it_is_passed_over_with_one_warning(table, heading, cells):
    reading = read(beside(table, heading, cells))
    assert reading.rows == rows(table + "\n")
    assert sum(f'"{heading}" is not read as' in warning for warning in reading.warnings) == 1


def test_also_in_a_workbook_and_with_more_faults_than_are_listed():
    lines = [[f"p{n}", "cut", machine, 1, len(machine)] for n in range(60) for machine in ("press", "Säge 1")]
    reading = read(xlsx(Routes=[["product", "step", "machine", "time", "Size"], *lines]))
    assert [row.size for row in reading.rows] == [1] * 120
    assert '"Size" is not read as size' in reading.warnings[0]


def test_a_slip_in_a_column_that_is_surely_ours_is_its_rows_fault():
    assert "another max_wait" in str(refusal(beside(ROUTE, "max_wait", NUMBERS)))
    assert "another size" in str(refusal(beside(ROUTE, "Size", NUMBERS), spelling={"columns": {"Size": "size"}}))
    reading = read(beside(REPORTS, "Done", MIXED), spelling={"bad_rows": "set_aside"})
    assert [row.done for row in reading.rows] == [10, 30]
    assert [fault.place for fault in reading.set_aside] == ["row 3"]


@pytest.mark.parametrize("cells", [WORDS, "M8 M8 M8", "03/04/2026 04/05/2026 05/06/2026", "S M XL"])
def test_a_column_after_the_time_is_not_its_unit_by_chance(cells):
    assert rows(beside(ROUTE, "Drawing", cells)) == rows(ROUTE + "\n")


def test_a_unit_under_a_strange_heading_is_a_guess():
    text = beside(ROUTE, "Basis", "h h min/100")
    assert [row.time for row in rows(text)] == [7200, 10800, 2.4]
    assert '"Basis" is read as the unit of "time", which is a guess' in told(text)
