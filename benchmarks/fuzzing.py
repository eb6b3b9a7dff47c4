"""Damaged and hostile files, under a cap on time and memory. Each must give rows or a refusal."""

import argparse
import csv
import io
import json
import multiprocessing
import re
import sys
import time
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from html import escape
from itertools import chain
from pathlib import Path
from random import Random

import xlsxwriter

from retakt.config.plant import Plant
from retakt.daemon.reading import Refused, implausible, read_file
from retakt.daemon.reading.columns.headings import MEANINGS

Lines = list[list[str]]
NOW = 1_799_046_000
PLANT = {
    "timezone": "Europe/Berlin",
    "currency": "EUR",
    "calendars": {"day": {"shifts": [{"from": "08:00", "to": "16:00"}]}},
    "resources": {"crew": {"count": 2}},
    "machines": {"saw": {"calendar": "day"}, "mill": {}},
    "products": {"pin": {}},
}
PLANTS = [Plant.model_validate(PLANT | {"import": {"bad_rows": way}}) for way in ("refuse", "set_aside")]
TABLES = [
    "order,line,product,quantity,unit,due,revenue,status|A,1,pin,5,pcs,2027-01-15,9.5,open|A,2,pin,7,dozen,2027-W04,,",
    "Job,Item,Qty,Due Date,Due Time,Time zone,Closed|A,pin,5,15.01.2027,10:00,UTC,no|Total,,5,,,,",
    "product,number,step,machine,time,setup,after,needs,holds,run|pin,10,a,saw,1,5,,crew,,whole|pin,20,b,mill,2,,10,,crew,",
    "Item,Op,Work Center,Setup,Unit,Run time,Unit,Base quantity|pin,10,saw,30,min,1.5,h,100|,20,mill,1,h,01:30,min,1",
    "Order,Qty,Due,Op No,Work centre,Run time (s),Yield,Status|A,5,2027-01-15,10,saw,9,5,CNF|A,5,,20,mill,3,0,REL",
    "machine,resource,state,from,until,duration,count,speed|saw,,slow,2027-01-05 08:00,,2 h,,0.5|,crew,down,,,,1,",
    "order,step,state,started,finished,done,remaining|A,a,paused,2027-01-03 08:00,,2,1 h|A,b,,,2027-01-03 09:00,,",
    "order,after,step|A,B,a|B,C; D,",
    "action,order,step,machine,at,version|pin,A,a,saw,2027-01-06 09:00,|undo,,,,,3",
    "MTU (CET/CEST),Price (EUR/MWh)|31.10.2027 02:00 - 31.10.2027 03:00,80|31.10.2027 02:00 - 31.10.2027 03:00,70",
    "Date,Hour,Area,Price,Unit|2027-03-28,1,DE,8,ct/kWh|2027-03-28,2,DE,7,ct/kWh|2027-03-28,24,DE,7,ct/kWh",
    "Datum,Uhrzeit,Wert (kWh)|03.01.2027,23:30,100|03.01.2027,23:45,100|03.01.2027,24:00,50",
    "kWh," + ",".join(f"{hour}:00" for hour in range(24)) + "|2027-01-03" + ",5" * 24,
]
CELLS = """|-|0|-1|1.200|1,5|1e308|1e-320|NaN|inf|²|٣|01:30|24:00|99:99|1 h|50%|€|#N/A|=|=""|\u200b|03/04/2027
|31.12.9999
|0001-01-01|2027-03-28 02:30|2027-10-31 02:30|2079-12-31 24:00|2027-01-15 10:00+14:00|99999999999999999999|EUR/MWh|KW 53
|pcs/h|min/0 pcs|[]|{}|[pin] x|a = 1e999|Total|*|(|/|'|"|yes|saw|crew|day|/Date(9999999999999)/|P1DT|時間|<td>|&#0;"""
ODD_CELLS = CELLS.replace("\n", "").split("|")
NUMBERS = ["0", "-1", "1048576", "16384", "4294967296", "1e999", "9" * 30, ""]
SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="benchmarks fuzzing", description=__doc__)
    parser.add_argument("--files", type=int, default=50_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=60, help="for any one file")
    parser.add_argument("--megabytes", type=int, default=2000, help="for the reading process (Linux only)")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to save the files that fail")
    asked = parser.parse_args(argv)
    outcomes, slowest = Counter[str](), (0.0, "")
    pool = multiprocessing.Pool(1, _cap_memory, [asked.megabytes])
    for name, data in chain(((name, make()) for name, make in bombs().items()), damaged(asked.seed, asked.files)):
        start = time.perf_counter()
        try:
            outcomes[pool.apply_async(outcome, [data]).get(asked.seconds)] += 1
        except Exception as error:
            outcomes["failed"] += 1
            print(f"{name}: {error!r:.200}", flush=True)
            if asked.keep:
                (asked.keep / name).write_bytes(data)
            pool.terminate()
            pool = multiprocessing.Pool(1, _cap_memory, [asked.megabytes])
        slowest = max(slowest, (time.perf_counter() - start, name))
    pool.terminate()
    print("| files | read | refused | failed | slowest |\n|---|---|---|---|---|")
    counts = " | ".join(
        f"{count:,}" for count in (outcomes.total(), *map(outcomes.__getitem__, ("read", "refused", "failed")))
    )
    print(f"| {counts} | {slowest[0]:.1f} s ({slowest[1]}) |")
    sys.exit(bool(outcomes["failed"]))


def outcome(data: bytes) -> str:
    """Anything but a sound reading or a sound refusal raises."""
    plant = PLANTS[len(data) % 2]
    try:
        reading = read_file("file", data, plant, now=NOW)
    except Refused as refused:
        assert str(refused).encode()
        assert all(fault.cause and fault.remedy for fault in refused.faults)
        return "refused"
    "".join([*reading.notes, *reading.warnings, *implausible(reading.rows, reading.places, plant, NOW)]).encode()
    assert all(type(row).model_validate_json(row.model_dump_json()) == row for row in reading.rows[:100])
    assert not reading.set_aside or reading.bad_rows_file()[1]
    return "read"


def damaged(seed: int, count: int) -> Iterator[tuple[str, bytes]]:
    """Sound tables with a few faults each. Workbooks are rarer, as each takes a process."""
    writers = {_csv: 60, _json: 20, _html: 8, _xml: 8, _xlsx: 2, _ods: 2}
    for number in range(count):
        random = Random(f"{seed} {number}")
        lines = [line.split(",") for line in random.choice(TABLES).split("|")]
        for _ in range(random.randrange(4)):
            _spoil(lines, random)
        [write] = random.choices(list(writers), list(writers.values()))
        data = write(lines)
        if random.random() < (0.2 if write is _csv else 0.5):
            data = _rezipped(data, random) if data.startswith(b"PK") and random.random() < 0.8 else _hit(data, random)
        yield f"{seed}-{number}.{write.__name__[1:]}", data


def bombs() -> dict[str, Callable[[], bytes]]:
    """Small files that claim to be large, and large ones that are slow to search."""
    lines = [["order", "quantity"], ["007", "1"]]
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    entities = f'<!DOCTYPE a [<!ENTITY e0 "ha">{laughs}]>'.encode()
    merge = b'<mergeCell ref="A1:XFD1048576"/>'

    def edited(write: Callable[[Lines], bytes], part: str, old: bytes, new: bytes) -> bytes:
        return _changed(write(lines), part, lambda xml: xml.replace(old, new))

    def repeated(side: str, count: int) -> bytes:
        return edited(_ods, "content.xml", f'{side}-repeated="1'.encode(), f'{side}-repeated="{count}'.encode())

    return {
        "zip-bomb": lambda: edited(_xlsx, "sheet1.xml", b"<row", b" " * 140_000_000 + b"<row"),
        "merges": lambda: edited(
            _xlsx, "sheet1.xml", b"</sheetData>", b"</sheetData><mergeCells>%b</mergeCells>" % (merge * 100_000)
        ),
        "xlsx-entities": lambda: _changed(_xlsx(lines), "styles.xml", lambda _: entities + b"<a>&e12;</a>"),
        "xml-entities": lambda: entities + _xml([["&e12;"]]).replace(b"&amp;", b"&"),
        **{f"ods-{n}-{side}": partial(repeated, side, n) for side in ("rows", "columns") for n in (10**6, 2 * 10**9)},
        "deep-lists": lambda: b"[" * 400_000,
        "deep-objects": lambda: b'{"a":' * 400_000,
        "deep-xml": lambda: _xml(lines).replace(b"order", b"<b>" * 500_000 + b"</b>" * 500_000),
        "spans": lambda: b"<table>" + b"<tr><td rowspan=9999 colspan=999>x" * 1000 + b"</table>",
        "open-tags": lambda: b"<table><tr><td>" + b"<a " * 1_000_000,
        "open-quotes": lambda: b"order\n" + b'" ' * 5_000_000,
        "false-totals": lambda: b"order,product,quantity\n" + b"A,pin,1\n,,0.5\n" * 50_000,
        "long-footer": lambda: b"product,step,machine,time\npin,a,saw,1\n" + b"in: " * 30_000 + b"\n",
        "steps": lambda: b"product,step,machine,time\n" + b"".join(b"pin,s%d,saw,1\n" % n for n in range(50_000)),
        "columns": lambda: _csv([["order", "time", *(f"Date {n}" for n in range(990))], *[["A", "1"] * 496] * 200]),
    }


def _spoil(lines: Lines, random: Random) -> None:
    line = random.choice(lines)
    at, odd = random.randrange(len(line)), random.choice(ODD_CELLS)
    match random.randrange(9):
        case 0:
            lines[0][random.randrange(len(lines[0]))] = random.choice(list(MEANINGS))
        case 1:
            lines[0][random.randrange(len(lines[0]))] += f" ({odd})"
        case 2:
            lines.insert(random.randrange(len(lines) + 1), random.choice([[odd], line[:], [""] * at + [odd]]))
        case 3:
            line[at] = random.choice(random.choice(lines))
        case 4:
            line[at] = line[at][:200] + random.choice([odd, f"{odd} ", line[at][:20]]) * random.choice([2, 30, 5000])
        case 5:
            lines[:] = [cells[:at] + cells[at + 1 :] or [""] for cells in lines]
        case _:
            line[at] = odd


def _hit(data: bytes, random: Random) -> bytes:
    at = random.randrange(len(data) + 1)
    number = random.choice([*re.finditer(rb"\d+|$", data)])
    return random.choice(
        [
            data[:at],
            data[:at] + random.randbytes(2) + data[at + 2 :],
            data[:at] + data[at : at + 40] * 50 + data[at:],
            data[: number.start()] + random.choice(NUMBERS).encode() + data[number.end() :],
        ]
    )


def _rezipped(data: bytes, random: Random) -> bytes:
    part = random.choice(["sheet1.xml", "sheet1.xml", "styles.xml", "workbook.xml"])
    return _changed(data, (part, "content.xml"), lambda xml: _hit(xml, random))


def _changed(data: bytes, ending: str | tuple[str, ...], change: Callable[[bytes], bytes]) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        return _zip(
            {name: change(old.read(name)) if name.endswith(ending) else old.read(name) for name in old.namelist()}
        )


def _zip(members: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]+)?", cell))


def _csv(lines: Lines) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    return text.getvalue().encode()


def _json(lines: Lines) -> bytes:
    values = ([float(cell) if _is_number(cell) else cell for cell in line] for line in lines[1:])
    return json.dumps({"data": [dict(zip(lines[0], line, strict=False)) for line in values]}).encode()


def _tagged(lines: Lines, row: str, text: str, number: str) -> str:
    cells = ("".join((number if _is_number(cell) else text).format(escape(cell)) for cell in line) for line in lines)
    return "".join(map(row.format, cells))


def _html(lines: Lines) -> bytes:
    return f"<table>{_tagged(lines, '<tr>{}</tr>', '<td>{}</td>', '<td rowspan=1 colspan=1>{}</td>')}</table>".encode()


def _xml(lines: Lines) -> bytes:
    text, number = (f'<Cell ss:Index="1"><Data ss:Type="{kind}">{{}}</Data></Cell>' for kind in ("String", "Number"))
    table = f"<Worksheet><Table>{_tagged(lines, '<Row>{}</Row>', text, number)}</Table></Worksheet>"
    return f'<Workbook xmlns="{SPREADSHEET}" xmlns:ss="{SPREADSHEET}">{table}</Workbook>'.encode()


def _xlsx(lines: Lines) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": "000"})
        for row, line in enumerate(lines):
            sheet.write_row(row, 0, [float(cell) if _is_number(cell) else cell for cell in line], style)
    return _changed(file.getvalue(), "core.xml", lambda _: b"<a/>")  # it holds the time of day


def _ods(lines: Lines) -> bytes:
    cell = '<table:table-cell table:number-columns-repeated="1" office:value-type={}>'
    cell += "<text:p>{{0}}</text:p></table:table-cell>"
    row = '<table:table-row table:number-rows-repeated="1">{}</table:table-row>'
    body = _tagged(lines, row, cell.format('"string"'), cell.format('"float" office:value="{0}"'))
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    table = f'<office:body><office:spreadsheet><table:table table:name="a">{body}</table:table></office:spreadsheet>'
    content = f"<office:document-content {spaces}>{table}</office:body></office:document-content>"
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return _zip({"mimetype": kind, "META-INF/manifest.xml": b"<manifest/>", "content.xml": content.encode()})


def _cap_memory(megabytes: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6, resource.getrlimit(resource.RLIMIT_AS)[1]))
