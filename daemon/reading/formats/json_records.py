"""JSON and JSON Lines."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from ..columns.headings import meanings
from ..columns.kind import kind_of
from ..faults import Refused, quoted
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_JSON_DEPTH, MAX_ROWS, check_size
from ..table import Cell, Line, Source, Table

Record = dict[str, Any]

BETWEEN_VALUES = re.compile(r"\s*")
LIST_OF_OBJECTS = 'Send a list of objects: [{"order": "A1", "product": "flange"}].'
# Said once for a whole series of prices.
SHARED_KEYS = ("unit", "currency")
# Nord Pool's prices, which come beside lists of other things.
MAIN_LISTS = ("multiAreaEntries", "multiIndexEntries")
LISTING = {"after", "needs", "setup_needs", "holds"}


def read_json(text: str, mapped: dict[str, str]) -> Source:
    check_size(text.count("{") + text.count("["), 2 * MAX_ROWS, "objects and lists")
    check_size(text.count(","), MAX_CELLS // 2, "values")
    values = list(_values(text))
    _check_depth(values)
    records = [_flat(record) for value in values for record in _records(value)]
    check_size(len(records), MAX_ROWS, "rows")
    tables = [_table(group) for group in _by_kind(records, mapped)]
    return Source(tables, ["JSON"], is_json=True, open_ended=len(values) > 1 and not text.endswith("\n"))


def _values(text: str) -> Iterator[Any]:
    decoder, text, position = json.JSONDecoder(object_pairs_hook=_object, parse_int=_integer), text.rstrip(), 0
    while position < len(text):
        spaces = BETWEEN_VALUES.match(text, position)
        try:
            value, position = decoder.raw_decode(text, spaces.end() if spaces else position)
        except RecursionError:
            raise _too_deep() from None
        except json.JSONDecodeError as error:
            cut = error.msg.startswith("Unterminated") or not re.search(r'[,:\]}"]', text[error.pos :])
            cause = "the JSON stops before its end" if cut else f"this is not valid JSON ({error.msg})"
            remedy = "Send it again, whole." if cut else "Check the quotes, commas and brackets."
            raise Refused.whole(cause, remedy, f"line {error.lineno}", unfinished=cut) from None
        if not isinstance(value, dict | list):
            raise Refused.whole(f"{quoted(value)} is not a row", LIST_OF_OBJECTS)
        yield value


def _integer(digits: str) -> int | str:
    """Long runs of digits are ids, and too much for a float."""
    return int(digits) if len(digits) < 16 else digits


def _object(pairs: list[tuple[str, Any]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(twice, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise Refused.whole(f"an object has the key {quoted(twice)} twice", "Keep one of them.")
    return record


def _check_depth(level: list[Any]) -> None:
    for _ in range(MAX_JSON_DEPTH):
        children = (value.values() if isinstance(value, dict) else value for value in level)
        level = [child for values in children for child in values if isinstance(child, dict | list)]
    if level:
        raise _too_deep()


def _too_deep() -> Refused:
    return Refused.whole(f"the JSON is nested more than {MAX_JSON_DEPTH} deep", LIST_OF_OBJECTS)


def _records(value: Record | list[Any]) -> list[Record]:
    """The rows of a list, of an object that wraps lists of rows or of columns, or of an object that is one row."""
    if isinstance(value, list):
        for number, item in enumerate(value, 1):
            if not isinstance(item, dict):
                raise Refused.whole(f"{quoted(item)} is not an object", LIST_OF_OBJECTS, f"item {number}")
        return value
    lists = {key: items for key, items in value.items() if isinstance(items, list)}
    if kind_of(meanings(key, {}) for key in value if key not in lists):
        return [value]
    if not lists:
        inner = [item for item in value.values() if isinstance(item, dict) and _has_list(item)]
        return _records(inner[0]) if len(inner) == 1 else [value]
    lists = {key: lists[key] for key in MAIN_LISTS if key in lists} or lists
    shared = {key: value[key] for key in SHARED_KEYS if key in value and key not in lists}
    if wrapped := [items for items in lists.values() if any(isinstance(item, dict) for item in items)]:
        records = [record for items in wrapped for record in _records(items)]
        is_wrapper = len(records) == 1 and _has_list(records[0]) and not any(meanings(key, {}) for key in records[0])
        return [shared | record for record in (_records(records[0]) if is_wrapper else records)]
    if len({len(column) for column in lists.values()}) > 1:
        raise Refused.whole("the lists in this object differ in length", LIST_OF_OBJECTS)
    check_size(len(next(iter(lists.values()))), MAX_ROWS, "rows")
    return [shared | dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _has_list(value: Record) -> bool:
    return any(isinstance(item, list) or (isinstance(item, dict) and _has_list(item)) for item in value.values())


def _flat(record: Record) -> Record:
    """The keys of an object within a row become columns, unless it stands for one of ours."""
    if not any(type(value) in (dict, list) for value in record.values()):
        return record
    flat = {}
    for key, value in record.items():
        if key in LISTING and isinstance(value, dict | list):
            items = (f"{name} = {count}" for name, count in value.items()) if isinstance(value, dict) else value
            flat[key] = "; ".join(map(str, items)) or "[]"
        elif key == "entryPerArea" and isinstance(value, dict):
            flat |= {f"{area} (per MWh)": price for area, price in value.items()}
        elif isinstance(value, dict) and not meanings(key, {}):
            flat |= {f"{key}.{inner}": cell for inner, cell in value.items()}
        else:
            flat[key] = value
    return flat


def _by_kind(records: list[Record], mapped: dict[str, str]) -> list[list[tuple[int, Record]]]:
    """One file may mix kinds. An object too incomplete to have a kind is reported as one of the first kind."""
    shapes = dict.fromkeys(map(tuple, records))
    check_size(len({key for shape in shapes for key in shape}), MAX_COLUMNS, "different keys")
    check_size(len(shapes), 10 * MAX_COLUMNS, "different sets of keys")
    kinds = {shape: kind_of(meanings(key, mapped) for key in shape) for shape in shapes}
    first = next(filter(None, kinds.values()), None)
    groups = defaultdict(list)
    for number, record in enumerate(records, 1):
        groups[kinds[tuple(record)] or first].append((number, record))
    return list(groups.values())


def _table(records: list[tuple[int, Record]]) -> Table:
    keys = list(dict.fromkeys(key for _, record in records for key in record))
    check_size(len(keys) * len(records), MAX_CELLS, "cells")
    lines: list[Line] = [(number, [_cell(record.get(key)) for key in keys]) for number, record in records]
    header: Line = (records[0][0], [key.strip() for key in keys])
    return Table([header, *(line for line in lines if any(cell != "" for cell in line[1]))], noun="item")


def _cell(value: Any) -> Cell:
    if isinstance(value, dict | list):
        # The line break keeps it from passing for a name.
        return "a list or object\n" if value else ""
    return "" if value is None else value.strip() if isinstance(value, str) else value
