"""Cells that hold a word: ids, names of products and machines, states, yes and no."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from ....config.names import folded, listed, nearest
from ..faults import Unreadable, quoted, shown
from ..limits import MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from ..table import Cell, Measure
from .spellings import SAP_STATUSES, STATUSES

UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
AS_TEXT = "Format the column as text, and enter it again."
USUAL_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_/ -]{0,99}")
# Looking for a near miss is slow, and a file may have any number of bad rows.
MAX_GUESSES = 200
TOKEN = re.compile(r"\d+(?:[.,'’]\d+)*|[^\W\d_]+|[/%]")
HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """Only the letters and digits, so that "Due Date", "due_date" and "DueDate" are one word."""
    return re.sub(r"[\W_]", "", _unaccented(text[:MAX_NAME_LENGTH]))


def tokens(text: str) -> list[str]:
    """Words, numbers and slashes: "RunHrs/100" has four."""
    return TOKEN.findall(_unaccented(HUMP.sub(" ", text[:MAX_NAME_LENGTH])))


def _unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFD", folded(text).translate(UMLAUTS))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def entries(words: str) -> list[str]:
    return [bare(word) for word in words.split(",") if word.strip()]


class Choice:
    """One of a few words of ours, in any of its spellings. Of several `codes` in a cell, the first listed decides."""

    def __init__(self, what: str, spellings: Mapping[str, str], codes: Mapping[str, str] | None = None) -> None:
        self.what, self.ours = what, list(spellings)
        self.codes = {ours: set(entries(words)) for ours, words in (codes or {}).items()}
        self.meanings = {word: ours for ours, others in spellings.items() for word in entries(f"{ours}, {others}")}

    def __call__(self, cell: Cell) -> str:
        text = _plain(cell)
        if meaning := self.find(text):
            return meaning
        raise Unreadable(f"{quoted(text)} is not a known {self.what}", self.remedy(text))

    def find(self, text: str) -> str | None:
        if not text.startswith("-") and (meaning := self.meanings.get(bare(text))):
            return meaning
        words = set(map(bare, text.split()))
        return next((meaning for meaning, codes in self.codes.items() if codes & words), None)

    def remedy(self, text: str) -> str:
        guess = nearest(text, self.ours)
        return f"Did you mean {guess}?" if guess else f"Use one of {listed(self.ours)}."


class Status(Choice):
    def __init__(self, own: Mapping[str, str]) -> None:
        super().__init__("status", STATUSES, SAP_STATUSES)
        of_orders = {ours: ours for ours in self.ours} | {"started": "open", "paused": "open", "finished": "done"}
        self.own = {folded(word): of_orders[meaning] for word, meaning in own.items() if meaning in of_orders}

    def find(self, text: str) -> str | None:
        return self.own.get(folded(text)) or super().find(text)

    def remedy(self, text: str) -> str:
        return f'Use open, done or cancelled, or set import.statuses = {{ {quoted(text)} = "open" }} in plant.toml.'


class States:
    """The states of machines or steps. `own` words for orders count as `borrowed` says, where ours have no meaning."""

    def __init__(self, known: Choice, own: Mapping[str, str], borrowed: Mapping[str, str]) -> None:
        self.known = known
        self.own = {folded(word): state for word, state in own.items() if state in known.ours and state not in STATUSES}
        self.borrowed = {folded(word): borrowed[status] for word, status in own.items() if status in borrowed}

    def __call__(self, cell: Cell) -> str:
        text, ours = _plain(cell), self.known.ours
        if state := self.find(text):
            return state
        mapping = f'import.statuses = {{ {quoted(text)} = "{ours[0]}" }}'
        remedy = f"{self.known.remedy(text)} Or say what it means in plant.toml, as in {mapping}."
        raise Unreadable(f"{quoted(text)} is not a known {self.known.what}", remedy)

    def find(self, text: str) -> str | None:
        return self.own.get(folded(text)) or self.known.find(text) or self.borrowed.get(folded(text))


class Names:
    """The plant's spelling of a name that may differ from it in letter case and spaces, and in nothing else."""

    def __init__(
        self, what: str, names: Iterable[str], otherwise: str = "", former: Mapping[str, str] | None = None
    ) -> None:
        """`former` gives the name of today for earlier ones, and `renamed` collects those that were met."""
        self.former, self.renamed = {folded(old): new for old, new in (former or {}).items()}, dict[str, str]()
        self.what, self.otherwise, self.misses = what, otherwise, 0
        self.names: dict[str, None] = {}
        self.spellings: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self._add(name)

    def __call__(self, cell: Cell) -> str:
        text = identifier(cell)
        if name := self.find(text):
            return name
        self.misses += 1
        guess = nearest(text, self.names) if self.misses < MAX_GUESSES else None
        remedy = f"Did you mean {shown(guess)}?" if guess else self.otherwise or f"Use one of {listed(self.names)}."
        raise Unreadable(f"unknown {self.what} {quoted(text)}", remedy)

    def including(self, more: Iterable[str], what: str = "") -> "Names":
        names = Names(what or self.what, [*self.names, *more], self.otherwise, self.former)
        names.renamed = self.renamed
        return names

    def define(self, cell: Cell) -> str:
        """A name that may be new."""
        text = identifier(cell)
        return self.find(text) or self._add(text)

    def find(self, text: str) -> str | None:
        if text in self.names:
            return text
        matches = self.spellings.get(folded(text), [])
        if len(matches) > 1:
            raise Unreadable(f"{quoted(text)} could be {' or '.join(matches)}", "Use the same letter case.")
        if not matches and (odoo := re.fullmatch(r"\[([^]]+)\] *(.+)", text)):
            return self.find(odoo[1]) or self.find(odoo[2])
        if not matches and folded(text) in self.former:
            return self.renamed.setdefault(text, self.former[folded(text)])
        return matches[0] if matches else None

    def has(self, text: str) -> bool:
        return folded(text) in self.spellings

    def _add(self, name: str) -> str:
        if name not in self.names:
            self.names[name] = None
            self.spellings[folded(name)].append(name)
        return name


def identifier(cell: Cell) -> str:
    """An id or a name, as its author typed it."""
    if isinstance(cell, str) and USUAL_NAME.fullmatch(cell):
        return cell
    if isinstance(cell, Measure):
        cell = cell.value
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise Unreadable(f"{quoted(cell)} is a date, a time or a truth value, and not a name", AS_TEXT)
    text = _cleaned(cell) if isinstance(cell, str) else _plain(cell)
    if not isinstance(cell, str) and not abs(cell) < 1e15:
        raise Unreadable(f"the number {quoted(cell)} has lost its last digits", AS_TEXT)
    if not 0 < len(text) <= MAX_NAME_LENGTH:
        raise Unreadable(f"{quoted(text)} is no name", f"Give it 1 to {MAX_NAME_LENGTH} characters.")
    return text


def free_text(cell: Cell) -> str:
    """A customer or a note: any text, on one line."""
    text = re.sub("[\x00-\x1f\x7f\ud800-\udfff]", " ", _unguarded(_plain(cell)))
    return unicodedata.normalize("NFC", " ".join(text.split())[:MAX_TEXT_LENGTH])


def spreadsheet_error(cell: Cell) -> Unreadable | None:
    if cell == "#FORMULA!":  # as formats/unpacking marks it
        return Unreadable("the formula was never worked out", "Open the workbook in Excel, and save it again.")
    if isinstance(cell, str) and re.fullmatch(r"#(N/A|NV|[A-ZÄ/0]+[!?]|#+)", cell):
        return Unreadable(f"the spreadsheet shows the error {cell}", "Mend the formula, or type the value.")
    return None


def _cleaned(text: str) -> str:
    if error := spreadsheet_error(text):
        raise error
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", _unguarded(text)).replace("\xa0", " "))
    if re.search("[\x00-\x1f\x7f\ud800-\udfff\ufffd]", text):
        raise Unreadable(f"{quoted(text)} has a line break or a broken character", "Give one name, on one line.")
    if re.fullmatch(r"\d[.,]\d+E\+\d\d", text):
        raise Unreadable(f"Excel has cut {quoted(text)} short", AS_TEXT)
    return text.strip()


def _unguarded(text: str) -> str:
    """Exports guard text from Excel as ="007" or '=1+1."""
    guarded = re.fullmatch(r"=\"(.*)\"|'([=+\-@].*)", text, re.DOTALL)
    return (guarded[1] or guarded[2] or "") if guarded else text


def _plain(cell: Cell) -> str:
    """Excel holds 1001 as 1001.0."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
