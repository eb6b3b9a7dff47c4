"""The tables of plant.toml that say how files are written."""

import codecs
from typing import Literal

from .frozen import Model

Status = Literal["open", "cancelled", "done"]
# What else a word in `import.statuses` may mean: the state of a step, or of a machine.
State = Literal["started", "paused", "finished", "scrapped", "waiting", "down", "maintenance", "up", "slow", "closed"]

# In `import.columns`, what a heading stands for if it is not to be read.
IGNORE = "ignore"
# In `import.layouts`, a heading that only tells the layout, and is read as it would be anyway.
AUTO = "auto"
# Windows has extended these, and Excel writes the extensions.
WINDOWS_CODECS = {"gbk": "gb18030", "gb2312": "gb18030", "big5": "cp950", "shift_jis": "cp932", "euc_kr": "cp949"}


class Spelling(Model):
    """How dropped files are spelled, where the reader cannot tell for itself."""

    dates: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    columns: dict[str, str] = {}
    layouts: dict[str, dict[str, str]] = {}
    statuses: dict[str, Literal[Status, State]] = {}
    price_column: str | None = None
    price_unit: Literal["kWh", "MWh"] | None = None
    encoding: str | None = None
    sheets: tuple[str, ...] = ()
    snapshot: tuple[str, ...] = ()
    bad_rows: Literal["refuse", "set_aside"] = "refuse"


class Export(Model):
    """How the outbox's CSV files are written, so that they open in the planner's Excel."""

    separator: Literal[",", ";", "\t", "|"] = ","
    decimal: Literal[".", ","] = "."
    encoding: str = "UTF-8"
    language: Literal["en", "de", "zh"] = "en"  # of the lists to print

    def number(self, value: float) -> str:
        return str(value).replace(".", self.decimal)

    def encode(self, text: str) -> bytes:
        """UTF-8 gets the mark by which Excel knows it. A letter that the code page lacks is kept as its number."""
        codec = codec_of(self.encoding)
        return text.encode("utf-8-sig" if codec == "utf-8" else codec, "backslashreplace")


def split_mapping(value: str) -> tuple[str, str]:
    """A value of `import.columns`, such as "time (h)": our column, and the unit or zone that it states."""
    column, _, stated = value.partition("(")
    return column.strip(), stated.strip().removesuffix(")").strip()


def codec_of(encoding: str) -> str:
    """Python's name for a code page. One that it does not know is a LookupError."""
    name = codecs.lookup(encoding.lower().replace("windows-", "cp")).name
    if not name.startswith(("cp", "utf-8", "utf-16", "iso8859", "gb", "big5", "shift_jis", "euc", "koi8", "mac")):
        raise LookupError(encoding)
    return WINDOWS_CODECS.get(name, name)
