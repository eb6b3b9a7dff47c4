"""Texts in the reader's language, from the gettext catalogues in locales/.

Each text is a literal, with its values named in braces: `tr("Sent: {what}", what=what)`.
"""

import gettext
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "de": "Deutsch", "zh": "中文"}
LOCALES = Path(__file__).with_name("locales")
GERMAN_MARKS = str.maketrans(",.", ".,")

_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_sources: list[Callable[[], str | None]] = []


def current() -> str:
    return _chosen.get() or next(filter(None, (source() for source in _sources)), "en")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)


def follow(source: Callable[[], str | None]) -> None:
    """Outside `speaking`, the language is asked of `source`: Streamlit calls back in threads of its own."""
    _sources.append(source)


def tr(text: str, /, **values: object) -> str:
    translated = catalogue(current()).gettext(text) if text else ""
    return translated.format(**values) if values else translated


def trn(one: str, many: str, n: int, /, **values: object) -> str:
    """`{n}` is the count."""
    return catalogue(current()).ngettext(one, many, n).format(n=number(n), **values)


def mark(text: str) -> str:
    """Puts the text of a constant in the catalogues. It stays English until it is given to `tr`."""
    return text


def number(value: float, pattern: str = ",.10g") -> str:
    text = format(value, pattern)
    return text.translate(GERMAN_MARKS) if current() == "de" else text


@cache
def catalogue(language: str) -> gettext.NullTranslations:
    """Compiled as it is loaded, so that there is no second file to fall behind."""
    source = LOCALES / f"{language}.po"
    if not source.exists():
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    mofile.write_mo(compiled, pofile.read_po(io.BytesIO(source.read_bytes())))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


def weekdays() -> list[str]:
    return tr("Mon Tue Wed Thu Fri Sat Sun").split()


def months() -> list[str]:
    return tr("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()
