"""Any bytes give rows or a refusal."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files import ods, plant, refusal, saved, workbook, xlsx, zipped

from retakt.config.rows import COLUMNS
from retakt.daemon.reading import MAX_BYTES, Refused, limits, read_file

PLANT = plant()
WORDS = [
    "", "-", "A1", "flange", "press", "down", "slow", "started", "pin", "promise", "whole", "yes", "done",
    "0", "-1", "1.200",
    "1,5", "1e308", "1e-320", "NaN", "²", "٣", "01:30", "1 h", "50%", "€", "#N/A", "=", '=""', "\u200b", "2027-01-15",
    "03/04/2027", "31.12.9999", "0001-01-01", "2027-03-28 02:30", "2027-10-31 02:30", "2027-10-31 02:00 - 03:00",
    "2027-01-15 10:00+14:00", "2027-01-15 24:00", "99999999999999999999", "EUR/MWh", "h",
]  # fmt: skip
HEADINGS = ["MTU (CET)", "Price (EUR/MWh)", "SETTLEMENTDATE", "date", "unit", "currency", "area", "Reference", "time"]
CELLS = st.sampled_from(WORDS) | st.text("0123456789.,:-/ +eTh", max_size=12) | st.text(max_size=5)
VALUES = CELLS | st.floats() | st.integers() | st.booleans() | st.none() | st.lists(st.integers(), max_size=1)
WORKBOOK = xlsx(Orders=[["order", "quantity", "due"], ["A1", 5, date(2027, 1, 15)]])
quickly = settings(derandomize=True, deadline=None, max_examples=300, database=None)


def rows_or_refusal(data):
    try:
        reading = read_file("file", data, PLANT)
    except Refused as refused:
        assert refused.faults
        assert all(fault.cause and fault.remedy for fault in refused.faults)
        str(refused).encode()
    else:
        assert len(reading.rows) == len(reading.places)
        assert all(type(row).model_validate_json(row.model_dump_json()) == row for row in reading.rows)


@st.composite
def tables(draw, cells):
    ours = draw(st.sampled_from(list(COLUMNS.values())))
    headings = [heading for heading in ours if draw(st.integers(0, 5))]
    headings += draw(st.lists(st.sampled_from(HEADINGS), max_size=2))
    return headings, draw(st.lists(st.lists(cells, min_size=len(headings), max_size=len(headings)), max_size=3))


@quickly
@given(st.sampled_from([b"", b"order,due\n", b"\xff\xfe", b"\xef\xbb\xbf", b'[{"order":', b"PK\x03\x04"]), st.binary())
def test_any_bytes(start, rest):
    rows_or_refusal(start + rest)


@quickly
@given(tables(CELLS), st.sampled_from(",;\t"), st.sampled_from(["utf-8", "utf-16", "cp1252", "gbk"]))
def test_any_table(table, delimiter, encoding):
    text = "".join(delimiter.join(line) + "\n" for line in [table[0], *table[1]])
    rows_or_refusal(text.encode(encoding, "replace"))


@quickly
@given(tables(VALUES))
def test_any_records(table):
    rows_or_refusal(json.dumps([dict(zip(table[0], line, strict=True)) for line in table[1]]).encode())


@settings(quickly, max_examples=100)
@given(st.recursive(VALUES, lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["order", "data"]), inner)))
def test_any_json(value):
    rows_or_refusal(json.dumps(value).encode())


@settings(quickly, max_examples=15)
@given(st.integers(0, len(WORKBOOK)), st.binary(min_size=1, max_size=4))
def test_any_damage_to_a_workbook(position, damage):
    rows_or_refusal(WORKBOOK[:position] + damage + WORKBOOK[position + len(damage) :])


def far_corner():
    book = workbook(Orders=[["order"], ["A1"]])
    book["Orders"]["XFD1048576"] = "x"
    return saved(book)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"x" * (MAX_BYTES + 1), "50,000,000 bytes"),
        (lambda: "order\n" + "A\n" * (limits.MAX_ROWS + 100), "250,000 rows"),
        (lambda: "order" + ",x" * limits.MAX_COLUMNS + "\n", "1,000 columns"),
        (lambda: "order\n" + "A" * 200_000 + "\n", "far too long"),
        (lambda: "[" * 100_000, "nested"),
        (lambda: "[" * 20 + "]" * 20, "nested"),
        (lambda: "[" + "{}," * 1_000_000 + "{}]", "objects"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a workbook"),
        (lambda: "<html><table></table></html>", "web page"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "not a workbook"),
        (far_corner, "spans more than"),
        (lambda: ods([["order"] * 50], repeated=1_000_000), "spans more than"),
    ],
)
def test_limits(make, message):
    assert message in str(refusal(make()))


def test_a_workbook_is_measured_before_it_is_unpacked():
    data = bytearray(WORKBOOK)
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (limits.MAX_UNPACKED_BYTES + 1).to_bytes(4, "little")
    assert "once unpacked" in str(refusal(bytes(data)))
