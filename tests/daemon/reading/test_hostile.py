"""Any bytes give rows or a refusal. `python -m benchmarks fuzzing` is the long run."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files import ods, refusal, saved, workbook, xlsx, zipped

from benchmarks.fuzzing import bombs, damaged, outcome
from retakt.daemon.reading import MAX_BYTES, limits

VALUES = st.text(max_size=5) | st.floats() | st.integers() | st.booleans() | st.none()
KEYS = st.sampled_from(["order", "quantity", "due", "data"])
WORKBOOK = xlsx(Orders=[["order", "quantity", "due"], ["A1", 5, date(2027, 1, 15)]])
quickly = settings(derandomize=True, deadline=None, max_examples=150, database=None)


@quickly
@given(st.sampled_from([b"", b"order,due\n", b"\xff\xfe", b"\xef\xbb\xbf", b'[{"order":', b"PK\x03\x04"]), st.binary())
def test_any_bytes(start, rest):
    assert outcome(start + rest) in ("read", "refused")


@pytest.mark.slow
@quickly
@given(st.recursive(VALUES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner), max_leaves=12))
def test_any_json(value):
    assert outcome(json.dumps(value).encode()) in ("read", "refused")


@pytest.mark.slow
def test_damaged_files_of_every_kind_and_format():
    outcomes = [outcome(data) for _, data in damaged(seed=0, count=500)]
    assert min(map(outcomes.count, ("read", "refused"))) > 100


@pytest.mark.slow
@pytest.mark.parametrize("name", ["xlsx-entities", "xml-entities", "ods-2000000000-rows", "deep-objects", "spans"])
def test_small_files_that_claim_to_be_large(name):
    assert outcome(bombs()[name]()) == "refused"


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
        (lambda: "product,step,machine,time\n" + "".join(f"a,s{n},press,1\n" for n in range(2001)), "2,000 steps"),
        (lambda: "product,step,machine,time,per\na,s,press,1,1e-320\n", "over a year"),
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
