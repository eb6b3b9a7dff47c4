"""Opens a file by what it holds, whatever its name says."""

import re
from collections.abc import Iterable

from ....config.plant import Plant
from ....config.spelling import IGNORE
from ..columns.headings import LANGUAGES, by_heading
from ..faults import Refused
from ..limits import MAX_BYTES, check_size
from ..table import Source
from ..values.spellings import STATUSES
from .delimited import read_delimited
from .encoding import decode
from .json_records import read_json
from .markup import read_markup
from .spreadsheets import is_workbook, read_workbook

JSON_START = re.compile(r"\s*(\{|\[\s*([\[\]{\"]|$))")
OUR_WORDS = re.findall(r"\w+", " ".join(words for table in (*LANGUAGES, STATUSES) for words in table.values()).lower())


def open_file(name: str, data: bytes, plant: Plant, products: Iterable[str], mapped: dict[str, str]) -> Source:
    check_size(len(data), MAX_BYTES, "bytes")
    if is_workbook(data):
        return read_workbook(data)
    for mapping in plant.spelling.layouts.values():
        mapped = {heading: column for heading, column in by_heading(mapping).items() if column != IGNORE} | mapped
    known = (OUR_WORDS, plant.machines, plant.products, products, mapped)
    text, encoding, doubts = decode(data, plant, (word.lower() for words in known for word in words))
    start = text[:1000].lstrip()
    if not start and not text.strip():
        raise Refused.whole("the file is empty", "Send it with its headings and rows.", unfinished=True)
    if start.startswith(("%PDF", "MIME-Version")):
        raise Refused.whole("this is a PDF or a saved web page, not a table", "Save or export it as xlsx or CSV.")
    is_json = JSON_START.match(start) or (name.lower().endswith(".json") and start.startswith("["))
    if re.match(r"<[?!a-zA-Z]", start):
        source = read_markup(text)
    else:
        source = read_json(text, mapped) if is_json else read_delimited(text, mapped)
    source.notes.insert(0, f"text in {encoding}")
    source.warnings += doubts
    return source
