"""Checks of [import] and [export]."""

from collections.abc import Iterator

from .mistakes import Key, Mistake, unknown
from .rows import COLUMNS
from .shorthand import Toml, table, tables
from .spelling import AUTO, IGNORE, codec_of, split_mapping


def spelling_mistakes(plant: Toml) -> Iterator[Mistake]:
    ours = dict.fromkeys([*(column for columns in COLUMNS.values() for column in columns), IGNORE])
    advice = f'write "the file\'s heading" = "our column", where ours is one of {", ".join(ours)}'
    spelling = table(plant, "import")
    mappings: dict[Key, Toml] = {("columns",): table(spelling, "columns")}
    mappings |= {("layouts", label): mapping for label, mapping in tables(spelling, "layouts").items()}
    for place, mapping in mappings.items():
        unsaid = AUTO if place[0] == "layouts" else None
        for heading, value in mapping.items():
            if isinstance(value, str) and (column := split_mapping(value)[0]) not in ours and column != unsaid:
                yield Mistake(("import", *place, heading), unknown(f'column "{column}"', column, ours, advice))
    for key in ("import", "export"):
        if isinstance(encoding := table(plant, key).get("encoding"), str):
            try:
                codec_of(encoding)
            except (LookupError, ValueError):
                advice = 'use a name such as "UTF-8", "Windows-1250", "GBK", "Big5", "Shift-JIS" or "EUC-KR"'
                yield Mistake((key, "encoding"), f'unknown encoding "{encoding}"; {advice}')
