"""Opens a file by what it holds, whatever its name says."""

import re
from collections.abc import Iterable

from ..faults import Refused
from ..limits import MAX_BYTES, check_size
from ..table import Source
from ..vocabulary import HEADINGS, STATUSES
from .delimited import read_delimited
from .encoding import decode
from .json_records import read_json
from .spreadsheets import is_workbook, read_workbook

JSON_START = re.compile(r"\s*(\{|\[\s*([\[\]{\"]|$))")
OUR_WORDS = re.findall(r"\w+", " ".join([*HEADINGS.values(), *STATUSES.values()]).lower())


def open_file(name: str, data: bytes, names: Iterable[str], mapped: dict[str, str]) -> Source:
    """`names` are the plant's, which help to tell one code page from another."""
    check_size(len(data), MAX_BYTES, "bytes")
    if is_workbook(data):
        return read_workbook(data)
    text, encoding = decode(data, (word.lower() for words in (OUR_WORDS, names, mapped) for word in words))
    start = text[:1000].lstrip()
    if not start and not text.strip():
        raise Refused.whole("the file is empty", "Send it with its headings and rows.", unfinished=True)
    if re.match(r"<[?!a-zA-Z]|%PDF|MIME-Version", start):
        raise Refused.whole("this is a web page, XML or PDF, not a table", "Save or export it as xlsx or CSV.")
    is_json = JSON_START.match(start) or (name.lower().endswith(".json") and start.startswith("["))
    source = read_json(text, mapped) if is_json else read_delimited(text, mapped)
    source.notes.insert(0, f"text in {encoding}")
    return source
