"""Files as tables: what was read, what was refused, and what came in lately."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from ...daemon.reading import Reading
from ...daemon.service.queries import DroppedFile
from ..style.markup import Html, table
from ..style.words import PlantTime, lasting

KINDS = {"order": "order", "machine": "machine state", "progress": "progress report", "route": "route row"}
KINDS |= {"price": "price", "action": "action"}
ROWS_PREVIEWED = 200


def preview_tables(reading: Reading, time: PlantTime) -> dict[str, tuple[int, list[dict[str, Any]]]]:
    """For each kind of row: how many there are, and the first of them as Retakt understood them."""
    found = defaultdict(list)
    for place, row in zip(reading.places, reading.rows, strict=True):
        found[KINDS[row.kind]].append((place, row))
    tables = {}
    for kind, rows in found.items():
        shown = [
            {"where": place} | row.model_dump(by_alias=True, exclude={"kind"}) for place, row in rows[:ROWS_PREVIEWED]
        ]
        columns = [column for column in shown[0] if any(row[column] not in (None, False) for row in shown)]
        tables[kind] = len(rows), [{column: _cell(column, row[column], time) for column in columns} for row in shown]
    return tables


def _cell(column: str, value: Any, time: PlantTime) -> Any:
    if isinstance(value, datetime):
        return time.local(value.timestamp())
    if column in ("time", "fixed"):
        return f"{value:g} s" if value < 600 else lasting(value)
    return f"{value:.10g}" if isinstance(value, float) else value


def fault_table(faults: Sequence[Sequence[str]]) -> Html:
    rows = ((place or "the whole file", *rest) for place, *rest in faults)
    return table(("Where", "Column", "What is wrong", "What to do"), rows)


def file_rows(files: Sequence[DroppedFile], time: PlantTime) -> list[dict[str, Any]]:
    return [
        {
            "Came in": file.at and time.local(file.at),
            "File": file.name,
            "Outcome": "Refused" if file.error else "Taken" if file.changed else "Nothing new",
            "Rows": file.rows,
            "New or changed": file.changed,
            "How it was read": "; ".join(file.notes),
        }
        for file in files
    ]
