"""The texts that the source marks for translation, and those that a catalogue has."""

import ast
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

from retakt.config.language import LOCALES

ROOT = Path(__file__).parents[2]


@cache
def marked():
    """A text with a plural is a pair. Babel's own extraction misses calls within f-strings."""
    texts = {}
    for path in sorted(path for top in ("config", "daemon", "dashboard") for path in (ROOT / top).rglob("*.py")):
        if "language import" not in (source := path.read_text("utf-8")) and path.name != "language.py":
            continue
        for call in ast.walk(ast.parse(source)):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("tr", "trn", "mark"):
                forms = call.args[: 2 if call.func.id == "trn" else 1]
                assert not any(isinstance(form, ast.JoinedStr) for form in forms), f"{path}:{call.lineno}: an f-string"
                if all(isinstance(form, ast.Constant) for form in forms):
                    texts[tuple(form.value for form in forms) if len(forms) > 1 else forms[0].value] = None
    return list(texts)


def translations(language):
    with (LOCALES / f"{language}.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}
