"""What an edit changes in a plant's table, and two edits of one table as one."""

from collections.abc import Iterator
from typing import Any

from ...config.language import tr


class Clash(Exception):
    """Both edits change the same value."""


def merged(base: Any, mine: Any, theirs: Any) -> Any:
    """Raises Clash."""
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    if not (isinstance(mine, dict) and isinstance(theirs, dict)):
        raise Clash
    values = {key: merged((base or {}).get(key), mine.get(key), theirs.get(key)) for key in theirs | mine}
    return {key: value for key, value in values.items() if value is not None}


def differences(old: Any, new: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str, str]]:
    old, new = _by_name(old), _by_name(new)
    if isinstance(old or {}, dict) and isinstance(new or {}, dict) and (old or new):
        before, after = old or {}, new or {}
        if path[-1:] == ("steps",) and list(before) != list(after):
            yield " › ".join(path), ", ".join(before), ", ".join(after)
        for key in before | after:
            yield from differences(before.get(key), after.get(key), (*path, key))
    elif old != new:
        yield " › ".join(path), _plain(old), _plain(new)


def _by_name(value: Any) -> Any:
    """A list of tables, by their names where each has its own, or else by their places."""
    if not (isinstance(value, list) and value and isinstance(value[0], dict)):
        return value
    names = [str(entry.get("name", "")) for entry in value]
    if "" in names or len(set(names)) < len(names):
        return {str(place): entry for place, entry in enumerate(value, 1)}
    return {name: {k: v for k, v in entry.items() if k != "name"} for name, entry in zip(names, value, strict=True)}


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return tr("there")
    return "–" if value is None else ", ".join(map(str, value)) if isinstance(value, list) else str(value)
