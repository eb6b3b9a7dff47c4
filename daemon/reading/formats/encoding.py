"""Bytes to text."""

import codecs
import re
from collections.abc import Iterable

from ..faults import Refused

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
NAMES = {"cp1252": "Windows-1252", "gb18030": "GBK"}
SAMPLE_BYTES = 100_000
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
SAVE_AS_UTF8 = 'In Excel, save it as "CSV UTF-8" or as a workbook.'


def decode(data: bytes, known: Iterable[str]) -> tuple[str, str]:
    """The text, and the name of its encoding. `known` are words that the file may hold: headings and names."""
    encoding = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        _refuse_binary(data[:SAMPLE_BYTES].decode("latin-1"))
        encoding = "utf-8" if _is_utf8(data) else _code_page(data, known)
    name = NAMES.get(encoding, encoding.upper().removesuffix("-SIG"))
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        text = decoder.decode(data)
    except UnicodeError:
        raise Refused.whole(f"the file is {name} only in part", SAVE_AS_UTF8) from None
    if decoder.getstate()[0]:
        raise Refused.whole("the file ends in the middle of a character", "Send it again, whole.", unfinished=True)
    _refuse_binary(text)
    # Files joined end to end keep their byte-order marks, and DOS programs end theirs with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a"), name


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


def _code_page(data: bytes, known: Iterable[str]) -> str:
    """Most bytes are valid in both code pages, so this asks in which they are words."""
    first = re.search(rb"[\x80-\xff]", data)
    window = data[max(0, first.start() - 200) if first else 0 :][: 20 * SAMPLE_BYTES]
    sample = b"\n".join(line for line in window.splitlines() if not line.isascii())[:SAMPLE_BYTES]
    western = sample.decode("cp1252", "replace")
    chinese = codecs.getincrementaldecoder("gb18030")("replace").decode(sample)
    words = [word for word in known if not word.isascii()]
    texts = {"cp1252": western, "gb18030": chinese}
    hits = {name: sum(word in text.lower() for word in words) for name, text in texts.items() if "\ufffd" not in text}
    fits = {"cp1252": _is_western(western), "gb18030": hits.get("gb18030") or _is_chinese(chinese)}
    fitting = {name: count for name, count in hits.items() if fits[name]}
    if len(set(fitting.values())) == len(fitting) > 0:
        return max(fitting, key=lambda encoding: fitting[encoding])
    if fitting and (encoding := _likelier(sample, chinese)):
        return encoding
    raise Refused.whole("the text is not UTF-8, UTF-16, Windows-1252 or GBK throughout", SAVE_AS_UTF8)


def _is_western(text: str) -> bool:
    """Accents come singly or in pairs, and not as UTF-8 looks when it is taken for Windows-1252."""
    return not re.search(r"[^\x00-\x7f\xa0]{4}|[ÂÃ][\xa1-\xbfŸ–œ„]", text)


def _is_chinese(text: str) -> bool:
    """Most of it is everyday characters, whose first bytes run to D7. Russian falls above that; Korean stops at C8."""
    characters = "".join({character for character in text if not character.isascii()})
    everyday = [first for first in characters.encode("gb2312", "ignore")[::2] if first <= 0xD7]
    return len(everyday) > 0.6 * len(characters) and (len(characters) < 5 or max(everyday) > 0xC8)


def _likelier(sample: bytes, chinese: str) -> str | None:
    from charset_normalizer import from_bytes

    # Two accents in a row, as in Größe or AÇÃO, read as one Chinese character in the middle of a Latin word.
    if re.sub(r"(?<=[A-Za-z])[^\x00-\x7f](?=[A-Za-z])", "", chinese).isascii():
        return "cp1252"
    best = from_bytes(sample, cp_isolation=list(NAMES)).best()
    return best.encoding if best else None
