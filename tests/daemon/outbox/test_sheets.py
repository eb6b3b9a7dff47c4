"""The outbox's spreadsheets, from a real plan."""

import codecs
import csv
import io
from datetime import datetime

import openpyxl
import pytest
from support.sites import Workshop

from retakt.daemon.outbox.sheets import table_csv

LONG = "Säge [alt]/neu: the one by the loading bay"
PLANT = f"""
timezone = "Europe/Berlin"
machines = {{ "{LONG}" = {{}}, "{LONG} 2" = {{}}, "schedule" = {{}} }}
products."法兰".steps = [{{ name = "cut", machines = {{ "{LONG}" = 90 }} }}]
"""


@pytest.fixture(scope="module")
def outbox(tmp_path_factory, kernels):
    shop = Workshop(tmp_path_factory.mktemp("site"), PLANT)
    shop.drop(
        {"order": "=1+1", "product": "法兰", "due": "10:00"},
        {"order": "007", "product": "法兰", "due": "20:00"},
        {"order": "Größe <&>"},
    )
    shop.run("08:00")
    return shop.site.outbox


def table(data):
    assert data.startswith(codecs.BOM_UTF8)
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_schedule_csv_is_in_plant_time_and_runs_no_formula(outbox):
    first, second = table((outbox / "schedule.csv").read_bytes())
    assert (first["order"], first["product"], first["machine"]) == ("'=1+1", "法兰", LONG)
    assert (first["start"], first["end"], first["work_hours"]) == ("2027-01-04 09:00:00", "2027-01-04 10:30:00", "1.5")
    assert second["order"] == "007"


def test_promises_csv_has_every_order(outbox):
    orders = {row["order"]: row for row in table((outbox / "promises.csv").read_bytes())}
    assert (orders["'=1+1"]["late_hours"], orders["'=1+1"]["promise"]) == ("0.5", "2027-01-04 10:00:00")
    assert (orders["Größe <&>"]["status"], orders["Größe <&>"]["end"]) == ("waiting", "")


def test_the_workbook_has_a_list_to_print_for_each_machine(outbox):
    book = openpyxl.load_workbook(outbox / "schedule.xlsx")
    assert len(book.sheetnames) == 5
    saw = book.worksheets[2]
    assert [(cell.value, cell.data_type) for cell in saw["C"][1:]] == [("=1+1", "s"), ("007", "s")]
    assert saw["A2"].value == datetime(2027, 1, 4, 9)
    assert saw.sheet_properties.pageSetUpPr.fitToPage
    assert saw.print_title_rows == "$1:$1"
    assert [sheet.max_row for sheet in book] == [3, 4, 3, 1, 1]
    assert LONG in saw.oddHeader.left.text


def test_text_is_guarded_and_numbers_are_not():
    [row] = table(table_csv([{"=a": "@x", "b": -1.5, "c": None, "d": True, "e": "x;=1+1"}]))
    assert row == {"'=a": "'@x", "b": "-1.5", "c": "", "d": "yes", "e": "x;'=1+1"}
