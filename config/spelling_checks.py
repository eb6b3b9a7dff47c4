"""Checks of [import] and [export]."""

from collections.abc import Iterator

from .mistakes import Mistake, unknown
from .rows import COLUMNS
from .shorthand import Toml, table
from .spelling import IGNORE, codec_of, split_mapping


def spelling_mistakes(plant: Toml) -> Iterator[Mistake]:
    ours = dict.fromkeys([*(column for columns in COLUMNS.values() for column in columns), IGNORE])
    for heading, value in table(table(plant, "import"), "columns").items():
        if isinstance(value, str) and (column := split_mapping(value)[0]) not in ours:
            advice = f'write "the file\'s heading" = "our column", where ours is one of {", ".join(ours)}'
            yield Mistake(("import", "columns", heading), unknown(f'column "{column}"', column, ours, advice))
    for key in ("import", "export"):
        if isinstance(encoding := table(plant, key).get("encoding"), str):
            try:
                codec_of(encoding)
            except (LookupError, ValueError):
                advice = 'use a name such as "UTF-8", "Windows-1250", "GBK", "Big5", "Shift-JIS" or "EUC-KR"'
                yield Mistake((key, "encoding"), f'unknown encoding "{encoding}"; {advice}')
