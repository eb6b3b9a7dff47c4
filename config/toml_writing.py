"""Writes a plant's table as TOML: a new file, or an edit of one that keeps its comments and its order."""

from collections.abc import MutableMapping, MutableSequence
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable

from .shorthand import Toml


def new_toml(plant: Toml, comment: str = "") -> str:
    document = tomlkit.document()
    for line in comment.splitlines():
        document.add(tomlkit.comment(line))
    if comment:
        document.add(tomlkit.nl())
    for key, value in sorted(plant.items(), key=lambda item: isinstance(item[1], dict)):
        document[key] = _item(value, (key,))
    return document.as_string()


def edited_toml(text: str, old: Toml, new: Toml) -> str:
    """`text` says what `old` does, perhaps in other words. Only where `new` differs from `old` is it touched."""
    document = tomlkit.parse(text)
    _edit_table(document, old, new, ())
    return document.as_string()


def _item(value: Any, path: tuple[str, ...]) -> Any:
    """Tables below that of a machine, a product and the like stand on one line, but for steps and mappings."""
    if isinstance(value, dict) and (len(path) <= 2 or path[0] == "import"):
        return _table(value, path)
    if value and len(path) == 3 and (path[0], path[2]) == ("products", "steps"):
        return AoT([_table(step, (*path, "")) for step in value])
    item = _inline(value)
    if isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict):
        item.multiline(True)
    return item


def _table(value: Toml, path: tuple[str, ...]) -> Any:
    table = tomlkit.table()
    for key, entry in value.items():
        table[key] = _item(entry, (*path, key))
    return table


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(entry) for key, entry in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return tomlkit.item(value)


def _edit_table(written: MutableMapping[str, Any], old: Toml, new: Toml, path: tuple[str, ...]) -> None:
    for key in old.keys() - new.keys():
        written.pop(key, None)
    for key, value in new.items():
        before, there = old.get(key), written.get(key)
        if value == before:
            continue
        if isinstance(value, dict) and isinstance(there, MutableMapping):
            _edit_table(there, before or {}, value, (*path, key))
        elif _is_tables(value) and _is_tables(before) and isinstance(there, MutableSequence):
            _edit_tables(there, before, value, (*path, key))
        else:
            written[key] = _inline(value) if isinstance(written, InlineTable) else _item(value, (*path, key))


def _edit_tables(written: MutableSequence[Any], old: Any, new: list[Toml], path: tuple[str, ...]) -> None:
    """Entries are matched by their names. The last changes come first, so that the places of the others hold."""
    was, now = ([str(entry.get("name", "")) for entry in entries] for entries in (old, new))
    for _, start, end, first, last in reversed(SequenceMatcher(None, was, now, autojunk=False).get_opcodes()):
        paired = min(end - start, last - first)
        del written[start + paired : end]
        for entry in reversed(new[first + paired : last]):
            written.insert(start + paired, _table(entry, (*path, "")) if isinstance(written, AoT) else _inline(entry))
        for ahead in range(paired):
            _edit_table(written[start + ahead], old[start + ahead], new[first + ahead], (*path, ""))


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
