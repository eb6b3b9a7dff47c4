"""The table in a TOML file, or what is wrong with its syntax."""

import codecs
import re

import tomli  # compiled, and three times as fast as tomllib on a plant with hundreds of products

from .mistakes import PlantError
from .shorthand import Toml

# What a line that is not TOML most likely meant; the first pattern that it matches gives the remedy.
SYNTAX_REMEDIES = {
    "[\xa0\u3000]": "Type its spaces again: one of them is a special kind, as web pages have.",
    r"[“”„‘’]": 'Use plain quotes (") instead of curly ones.',
    r"=\s*-?\d+,\d": "Write decimals with a point: 1.5.",
    r"=\s*\d+:\d\d": 'Put times of day in quotes: "08:00".',
    r"=\s*[\d.]+ *[^\W\d]": 'Write the number alone, or a duration with its unit in quotes: "3 days".',
    r"=\s*(True|False|TRUE|FALSE|yes|no)\b": "Write true or false.",
    r"=\s*(?!true|false)[^\W\d]": 'Put text in quotes: "like this".',
    r"^\s*\[+[^]\"]*[^\w\].\"-]|^\s*\[+[^]\"]*[^\x00-\x7f]": 'Quote names with spaces or accents: [machines."Säge 1"].',
    r"(^|[{,])\s*\w+(>|[^\x00-\x7f])": 'Put such keys in quotes: "steel>brass" = 40.',
}


def toml_text(name: str, data: bytes) -> str:
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return re.sub(r"\r+\n?", "\n", data.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise PlantError(f"{name}: line {line} is not UTF-8. Save the file with the encoding UTF-8.") from None


def toml_table(name: str, data: bytes) -> Toml:
    text = toml_text(name, data)
    try:
        return tomli.loads(text)
    except RecursionError:
        raise PlantError(f"{name}: brackets are nested too deeply. Close each one that is opened.") from None
    except ValueError as error:
        lines = text.rstrip().split("\n")
        cause, _, place = str(error).partition(" (at ")
        found = re.match(r"line (\d+)", place)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()
        remedy = _syntax_remedy(cause, line[:1000])
        raise PlantError(f"{name}: line {number}: {cause[:200]}, in `{line[:120]}`. {remedy}") from None


def _syntax_remedy(cause: str, line: str) -> str:
    if cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        return "Give each key and table once; steps go under [[double brackets]]."
    remedies = (remedy for pattern, remedy in SYNTAX_REMEDIES.items() if re.search(pattern, line.partition("#")[0]))
    return next(remedies, "Check the quotes, commas and brackets here and on the line before.")
