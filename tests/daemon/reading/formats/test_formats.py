"""However a table is saved, it gives the rows of the clean file."""

import codecs
import json
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from support.files import at, ods, read, refusal, rows, saved, workbook, xlsx

from retakt.config.rows import OrderRow
from retakt.daemon.reading import templates

CLEAN = "order,product,quantity,due\n007,flange,1200,2027-01-15\n1001,Größe,2.5,2027-02-03 16:00\n"
CELLS = [
    ["order", "product", "quantity", "due"],
    ["007", "flange", 1200, date(2027, 1, 15)],
    [1001, "Größe", 2.5, datetime(2027, 2, 3, 16)],
]
RECORDS = json.loads(json.dumps([dict(zip(CELLS[0], line, strict=True)) for line in CELLS[1:]], default=str))
EXPECTED = [
    OrderRow(order="007", product="flange", quantity=1200, due=at("2027-01-16T00:00+01:00")),
    OrderRow(order="1001", product="Größe", quantity=2.5, due=at("2027-02-03T16:00+01:00")),
]
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";").replace("2.5", "2,5").replace("1200", "1.200"),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Orders, week 2; as of Monday\n\n" + CLEAN,
    "empty rows and columns": "".join(f",{line},,\n,,,,,,\n" for line in CLEAN.splitlines()),
    "a million empty rows": CLEAN + ",,,\r\n" * 1_000_000,
    "spaces": CLEAN.replace(",", " , ").replace("flange", ' "flange"'),
    "letter case": CLEAN.upper(),
    "extra column": "".join(f'{line},"a, b\nc"\n' for line in CLEAN.splitlines()),
    "header again": CLEAN.replace("1001", "\ufefforder,product,quantity,due\n1001"),
    "total": CLEAN + "Total,,1202.5,\n",
    "guarded id": CLEAN.replace("007", '="007"'),
    "German": CLEAN.replace("order,product,quantity,due", "Auftrag,Artikel,Menge,Fälligkeit").encode("cp1252"),
    "JSON": json.dumps(RECORDS),
    "JSON Lines": "\n".join(map(json.dumps, RECORDS)),
    "wrapped JSON": json.dumps({"count": 2, "orders": RECORDS}),
    "JSON of columns": json.dumps({key: [record[key] for record in RECORDS] for key in RECORDS[0]}),
    "xlsx": xlsx(Cover=[["Week 2"]], Orders=[["Open orders"], [], *CELLS]),
    "xls": Path(__file__).with_name("orders.xls").read_bytes(),
    "ods": ods(CELLS),
}


@pytest.mark.parametrize("form", SAVED)
def test_gives_the_rows_of_the_clean_file(form):
    assert rows(SAVED[form]) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("gbk", "急"),
        ("gbk", "甲1"),
        ("gbk", "加急订单"),
        *(("cp1252", n) for n in ("Größe", "AÇÃO", "Müller", "Nº 5 €")),
    ],
)
def test_tells_code_pages_apart_from_one_word(encoding, name):
    assert rows(f"order,product\n{name},flange\n".encode(encoding))[0].order == name


def test_reads_chinese_headings_in_gbk():
    [row] = rows("工单号,产品编码,计划数量,计划完工时间,状态\nG1,法兰,30,2027年1月15日,已下达\n".encode("gbk"))
    assert row == OrderRow(order="G1", product="法兰", quantity=30, due=at("2027-01-16T00:00+01:00"))


def test_refuses_a_mixture_of_encodings():
    assert "CSV UTF-8" in str(refusal("order\nGröße\n".encode() + "Müller\n".encode("cp1252")))


def test_says_how_it_read_the_file_and_where_each_row_stood():
    reading = read("Week 2\nAuftrag;Menge;Farbe\n\nA1;1,5;rot\n".encode("utf-16"))
    assert reading.places == ["row 4"]
    assert {"text in UTF-16", "orders, 1 row", '"Menge" is read as quantity', 'not read: "Farbe"'} < set(reading.notes)


def test_each_sheet_may_be_another_kind_and_hidden_ones_are_left():
    book = workbook(
        Orders=[["order", "product"], ["A1", "BOLT"]],
        Routes=[
            ["product", "step", "machine", "time", "fixed"],
            ["bolt", 10, "press", time(1, 30), timedelta(hours=30)],
        ],
        Old=[["order"], ["A0"]],
    )
    book["Old"].sheet_state = "hidden"
    reading = read(saved(book))
    order, route = reading.rows
    assert (order.product, route.step, route.time, route.fixed) == ("bolt", "10", 5400, 108_000)
    assert reading.places == ["sheet Orders, row 2", "sheet Routes, row 2"]


def test_one_json_file_may_mix_kinds():
    records = [{"order": "A1"}, {"machine": "press", "state": "up"}, {"Order": "A2", "due": None}, {"action": "replan"}]
    assert [row.kind for row in rows(json.dumps(records))] == ["order", "machine", "order", "action"]


def test_a_workbook_is_read_as_excel_shows_it():
    book = workbook(Orders=[["order", "product", "due"], [7, 42, datetime(2027, 1, 15)], ["A2", "flange"]])
    sheet = book["Orders"]
    sheet["A2"].number_format, sheet["B2"].number_format = "000", "0000"
    sheet.merge_cells("C2:C3")
    midnight = at("2027-01-15T00:00+01:00")
    assert [(r.order, r.product, r.due) for r in rows(saved(book))] == [
        ("007", "0042", midnight),
        ("A2", "flange", midnight),
    ]


@pytest.mark.parametrize(("cell", "cause"), [("#N/A", "shows the error #N/A"), ("=2*3", "never worked out")])
def test_a_cell_without_a_value_does_not_pass_for_an_empty_one(cell, cause):
    [fault] = refusal(xlsx(Orders=[["order", "quantity"], ["A1", cell]])).faults
    assert (fault.place, fault.column) == ("sheet Orders, row 2", "quantity")
    assert cause in fault.cause


def test_refuses_dates_that_excel_converted_only_in_part():
    data = xlsx(Orders=[["order", "due"], ["A1", date(2027, 12, 1)], ["A2", "13/01/2027"]])
    assert "swapped their day and month" in str(refusal(data))


def test_a_comma_too_many_is_refused_and_shifts_nothing():
    assert "row 2: the row has more cells" in str(refusal("order,quantity,revenue\nA1,2,5,100\n"))


def test_a_stray_quote_swallows_no_rows():
    assert "row 2: a quote is opened" in str(refusal('order,note\nA1,"rush\nA2,"later"\n'))


@pytest.mark.parametrize(
    "cut",
    [
        b"",
        b"ord",
        b"order,product,due\nA1,flange",
        b"order,product\nA1,fla",
        b'order,note\nA1,"to be\n',
        b'[{"order": "A',
    ],
)
def test_a_file_cut_off_says_so(cut):
    assert refusal(cut).unfinished


@pytest.mark.parametrize("form", ["xlsx", "xls", "UTF-16 with tabs", "JSON"])
def test_half_a_file_says_so(form):
    assert refusal(SAVED[form][: len(SAVED[form]) // 2 | 1]).unfinished


def test_a_whole_file_with_a_fault_is_not_waited_for():
    assert not refusal("order,product\nA1,fla\n").unfinished
    assert not refusal('[{"order": "A1",}]').unfinished


def test_a_last_line_without_its_end_is_flagged():
    assert read("order,quantity\nA1,12").open_ended
    assert not read("order,quantity\nA1,12\n").open_ended


@pytest.mark.parametrize("name", templates())
def test_a_template_is_a_file_with_no_rows(name):
    reading = read(templates()[name])
    assert reading.rows == []
    assert any(note.startswith(name[:4]) for note in reading.notes)
