"""What a workbook shows, beyond the values that it stores."""

import io
import re
import zipfile

import pytest
import xlsxwriter
import xlwt
from support.files import at, ods, refusal, rows, saved, workbook, zipped

pytestmark = pytest.mark.slow

ROUTES = ["product", "step", "machine", "time"]
TIMES = [
    (1.5, '0.0 "h"', 5400), (45, r"0\ \s", 45), (120, '0 "pcs/h"', 30), (1.25, "h:mm", 108_000), (2, "0.00", 120),
    (90 / 86400, "mm:ss", 90), (1.25, "[h]:mm:ss", 108_000), (3, 'General" min"', 180), (2, "#,##0;[Red]-#,##0", 120),
]  # fmt: skip


def formatted(header, lines, **options):
    """Each cell is a value, or a value and its format."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([header, *lines]):
            for column, cell in enumerate(cells):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(row, column, value, book.add_format({"num_format": code}))
    return file.getvalue()


def xls(header, lines):
    file, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, cells in enumerate([header, *lines]):
        for column, cell in enumerate(cells):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            if value == "#N/A":
                sheet.row(row).set_cell_error(column, "#N/A!")
            else:
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    book.save(file)
    return file.getvalue()


def rewritten(data, change):
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {name: archive.read(name).decode() for name in archive.namelist()}
    return zipped({name: change(xml) if "worksheets/s" in name else xml for name, xml in members.items()})


def as_other_programs_write_it(xml):
    """With a prefix on each tag, no references, and whole numbers with a decimal."""
    xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
    return re.sub(r'( s="\d+"><x:v>\d+)<', r"\1.0<", re.sub(r' r="\w+"', "", xml))


@pytest.mark.parametrize("write", [formatted, xls])
def test_a_number_format_gives_the_unit(write):
    lines = [[f"p{number}", "cut", "press", time[:2]] for number, time in enumerate(TIMES)]
    assert [row.time for row in rows(write(ROUTES, lines))] == [seconds for *_, seconds in TIMES]


def test_minutes_and_seconds_that_excel_took_for_hours():
    lines = [["a", "cut", "press", (1.5 / 24, "h:mm")], ["b", "cut", "press", (90 / 86400, "mm:ss")]]
    assert [row.time for row in rows(formatted([*ROUTES[:3], "time (mm:ss)"], lines))] == [90, 90]


@pytest.mark.parametrize(
    "write", [formatted, xls, lambda *table: rewritten(formatted(*table), as_other_programs_write_it)]
)
def test_zeros_and_midnights_are_kept(write):
    lines = [[(7, "000"), (46392, "yyyy-mm-dd hh:mm")], [(8, '"WO-"0000'), (46392, "dd.mm.yyyy")]]
    assert [(row.order, row.due) for row in rows(write(["order", "due"], lines))] == [
        ("007", at("2027-01-05T00:00+01:00")),
        ("WO-0008", at("2027-01-06T00:00+01:00")),
    ]


def test_days_may_count_from_1904():
    lines = [["A1", 44930], ["A2", (44930, "yyyy-mm-dd")], ["A3", (44930, "yyyy-mm-dd hh:mm")]]
    found = rows(formatted(["order", "release"], lines, date_1904=True))
    assert [row.release for row in found] == [at("2027-01-05T00:00+01:00")] * 3


def test_percentages_and_currencies():
    assert rows(formatted(["machine", "state", "speed (%)"], [["press", "slow", (0.8, "0%")]]))[0].speed == 0.8
    assert rows(formatted(["order", "revenue"], [["A1", (5, "#,##0.00 [$€-407]")]]))[0].revenue == 5
    assert "counts in EUR" in str(refusal(formatted(["order", "revenue"], [["A1", (5, '"$"#,##0')]])))


def ods_cell(attributes, shown):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda table: rewritten(saved(workbook(S=table("#N/A"))), as_other_programs_write_it), "#N/A"),
        (lambda table: xls(table("#N/A")[0], table("#N/A")[1:]), "#N/A"),
        (
            lambda table: ods(
                table(ods_cell('table:formula="of:=1/0" office:value-type="string" office:string-value=""', "#DIV/0!"))
            ),
            "#DIV/0!",
        ),
        (lambda table: formatted(table("=2*3")[0], table("=2*3")[1:]), "never worked out"),
    ],
)
def test_errors_are_refused_in_every_format(make, cause):
    [fault] = refusal(make(lambda cell: [["order", "quantity", "product"], ["A1", cell, "flange"]])).faults
    assert (fault.column, cause in fault.cause) == ("quantity", True)


def test_ods_is_read_as_it_is_shown():
    order = ods_cell('office:value-type="float" office:value="7"', "007")
    due = ods_cell('office:value-type="date" office:date-value="2027-01-05"', "05.01.27 00:00")
    [row] = rows(ods([["order", "due"], [order, due]]))
    assert (row.order, row.due) == ("007", at("2027-01-05T00:00+01:00"))
    hours = ods_cell('office:value-type="float" office:value="1.5"', "1,5 h")
    long = ods_cell('office:value-type="time" office:time-value="PT30H00M00S"', "06:00")
    assert [row.time for row in rows(ods([ROUTES, ["a", "cut", "press", hours], ["b", "cut", "press", long]]))] == [
        5400,
        108_000,
    ]
