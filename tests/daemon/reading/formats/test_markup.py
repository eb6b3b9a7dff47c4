"""Web pages and Excel 2003's XML, which systems send under the name of a workbook."""

from support.files import at, refusal, rows

SPACE = "urn:schemas-microsoft-com:office:spreadsheet"
PAGE = """<html><style>td { color: red }</style><body><table><tr><td colspan=3>Open orders</td></tr></table>
<TABLE><TR><TH>order<TH>product<TH>quantity
<tr><td>R&amp;D&nbsp;1</td><td rowspan="2"><b>fl</b>ange</td><td>5</td></tr>
<tr><td>007</td><td>6</td></tr></TABLE></body></html>"""


def cell(value, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


def book(*lines):
    formats = {"id": "000", "moment": "yyyy-mm-dd hh:mm", "day": "Short Date", "dozens": "0 &quot;doz&quot;"}
    styles = "".join(
        f'<Style ss:ID="{name}"><NumberFormat ss:Format="{code}"/></Style>' for name, code in formats.items()
    )
    header = "".join(map(cell, ["order", "notes", "quantity", "due"]))
    table = "".join(f"<Row>{line}</Row>" for line in [header, *lines])
    start = (
        f'<?xml version="1.0" encoding="UTF-8"?><Workbook xmlns="{SPACE}" xmlns:ss="{SPACE}"><Styles>{styles}</Styles>'
    )
    return f'{start}<Worksheet ss:Name="Orders"><Table>{table}</Table></Worksheet></Workbook>'


def test_a_page():
    found = [(row.order, row.product, row.quantity) for row in rows(PAGE)]
    assert found == [("R&D 1", "flange", 5), ("007", "flange", 6)]


def test_a_workbook_in_xml():
    midnight = "2027-01-15T00:00:00.000"
    first = cell(7, "Number", 'ss:StyleID="id"') + cell(2, "Number", 'ss:Index="3" ss:StyleID="dozens"')
    second = cell("B", more='ss:MergeAcross="1"') + cell(5, "Number")
    text = book(
        first + cell(midnight, "DateTime", 'ss:StyleID="day"'),
        second + cell(midnight, "DateTime", 'ss:StyleID="moment"'),
    )
    assert [(row.order, row.quantity, row.due) for row in rows(text)] == [
        ("007", 24, at("2027-01-16T00:00+01:00")),
        ("B", 5, at("2027-01-15T00:00+01:00")),
    ]
    assert "#N/A" in str(refusal(book(cell("A") + cell("") + cell("#N/A", "Error"))))


def test_one_that_is_cut_off_is_waited_for():
    assert refusal(PAGE[: PAGE.index("6</td>")]).unfinished
    assert refusal(book(cell("A"))[:-30]).unfinished
