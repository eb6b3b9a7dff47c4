"""Bytes to text."""

import codecs
import re
from collections.abc import Iterable

from ....config.plant import Plant
from ....config.spelling import codec_of
from ..faults import Refused, quoted
from .code_pages import PAGES, likely_pages

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE_BYTES = 100_000
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
SAVE_AS_UTF8 = 'In Excel, save it as "CSV UTF-8" or as a workbook.'


def decode(data: bytes, plant: Plant, known: Iterable[str]) -> tuple[str, str, list[str]]:
    """The text, the name of its encoding, and any doubt. `known` are words that it may hold: headings and names."""
    doubts: list[str] = []
    encoding = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        _refuse_binary(data[:SAMPLE_BYTES].decode("latin-1"))
        encoding, doubts = ("utf-8", []) if _is_utf8(data) else _code_page(data, plant, known)
    name = PAGES[encoding].name if encoding in PAGES else (encoding.upper().removesuffix("-SIG"))
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        text = decoder.decode(data)
    except UnicodeError:
        raise Refused.whole(f"the file is {name} only in part", SAVE_AS_UTF8) from None
    if decoder.getstate()[0]:
        raise Refused.whole("the file ends in the middle of a character", "Send it again, whole.", unfinished=True)
    _refuse_binary(text)
    # Files joined end to end keep their byte-order marks, and DOS programs end theirs with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a"), name, doubts


def _refuse_binary(text: str) -> None:
    if CONTROL.search(text):
        # Windows copies a file by giving it its full length first, in zeros.
        cause, remedy = "this is neither text nor a workbook", "Save it as CSV, xlsx, xls, ods or JSON."
        raise Refused.whole(cause, remedy, unfinished=text.endswith("\0" * 16))


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) <= 4 * min(even, odd) + 1:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_utf8(data: bytes) -> bool:
    """A cut in the last character does not count against it, once there has been a whole one."""
    try:
        return bool(data.isascii() or not codecs.getincrementaldecoder("utf-8")().decode(data).isascii())
    except UnicodeDecodeError:
        return False


def _code_page(data: bytes, plant: Plant, known: Iterable[str]) -> tuple[str, list[str]]:
    first = re.search(rb"[\x80-\xff]", data)
    window = data[data.rfind(b"\n", 0, first.start()) + 1 if first else 0 :][: 20 * SAMPLE_BYTES]
    sample = b"\n".join(line for line in window.splitlines() if not line.isascii())[:SAMPLE_BYTES]
    if plant.spelling.encoding:
        return codec_of(plant.spelling.encoding), []
    # An accent in UTF-8, on a line that is UTF-8 throughout.
    if any(re.search(rb"\xc3[\x80-\xbf]", line) and _is_latin_utf8(line) for line in sample.splitlines()):
        raise Refused.whole("the file is UTF-8 only in part", SAVE_AS_UTF8)
    encoding, rivals = likely_pages(sample, known, plant.timezone)
    readings = " or ".join(f"{PAGES[codec].name} ({quoted(word)})" for codec, word in rivals.items())
    example = PAGES[encoding or next(iter(rivals), "cp1250")].name
    remedy = f'Name its code page in plant.toml, as in import.encoding = "{example}". Or: {SAVE_AS_UTF8}'
    if encoding is None:
        raise Refused.whole(
            f"the text could be in {readings}" if rivals else "the text is in no known code page", remedy
        )
    return encoding, [f"the text is taken for {example}, but could be {readings or 'another'}. {remedy}"] * bool(rivals)


def _is_latin_utf8(line: bytes) -> bool:
    return bool(re.search(r"[A-Za-z][\xc0-\xff]+[A-Za-z]", line.decode("utf-8", "replace"))) and _is_utf8(line + b" ")
