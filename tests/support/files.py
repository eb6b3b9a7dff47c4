"""A small plant, and ways to write files for it."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from retakt.config.plant import Plant
from retakt.daemon.reading import Refused, read_file

NOW = datetime.fromisoformat("2027-01-04T08:00+01:00").timestamp()
PLANT = {
    "timezone": "Europe/Berlin",
    "currency": "EUR",
    "calendars": {"day": {"shifts": [{"from": "08:00", "to": "16:00"}], "overtime": 60}},
    "machines": {"press": {"calendar": "day", "changeover": {"steel>brass": 5}}, "Säge 1": {}},
    "products": {"flange": {}, "Größe": {}, "法兰": {}, "0042": {}},
}


def plant(spelling=None, **changes):
    return Plant.model_validate(PLANT | {"import": spelling or {}} | changes)


def read(content, name="file", orders=(), **settings):
    data = content.encode() if isinstance(content, str) else content
    return read_file(name, data, plant(**settings), orders=orders, now=NOW)


def told(content, **settings):
    return "\n".join(read(content, **settings).warnings)


def rows(content, **settings):
    return read(content, **settings).rows


def refusal(content, **settings):
    with pytest.raises(Refused) as caught:
        read(content, **settings)
    return caught.value


def at(text):
    return datetime.fromisoformat(text)


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    return book


def xlsx(**sheets):
    return saved(workbook(**sheets))


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(lines, repeated=1):
    def cell(value):
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}"/>'
        if isinstance(value, str) and value.startswith("<table:"):
            return value
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(map(cell, line))}</table:table-row>'
        for line in lines
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Orders">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )
