"""Turns a dropped file into rows, or refuses it whole."""

import csv
import io
import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from pydantic import TypeAdapter

from ...config.plant import UNIT_SECONDS, Plant
from ...config.rows import Row
from .faults import Fault, Refused

__all__ = ["MAX_BYTES", "Fault", "Reading", "Refused", "read_file", "templates"]

MAX_BYTES = 50_000_000
KINDS = {"action": {"action"}, "price": {"price"}, "route": {"time"}, "progress": {"step", "state"}}
KINDS |= {"machine": {"machine", "state"}, "order": {"order"}}
ROW: TypeAdapter[Row] = TypeAdapter(Row)


@dataclass(frozen=True)
class Reading:
    rows: list[Row]
    places: list[str]
    notes: list[str]


def templates() -> dict[str, bytes]:
    return {"orders.csv": b"order,product,quantity,due\r\n", "machines.csv": b"machine,state,from,until,speed\r\n"}


def read_file(name: str, data: bytes, plant: Plant, products: Collection[str] = ()) -> Reading:
    reading, faults = Reading([], [], ["UTF-8"]), []
    try:
        text = data.decode("utf-8-sig")
        records = json.loads(text) if text.lstrip().startswith("[") else list(csv.DictReader(io.StringIO(text)))
    except ValueError as error:
        raise Refused([Fault("", "", str(error), "Save it as CSV.")]) from error
    for number, record in enumerate(records, 2):
        try:
            reading.rows.append(_row(record, plant))
            reading.places.append(f"row {number}")
        except ValueError as error:
            faults.append(Fault(f"row {number}", "", str(error), "Correct the row."))
    if faults:
        raise Refused(faults)
    return reading


def _row(record: dict[str, Any], plant: Plant) -> Row:
    kind = next((kind for kind, columns in KINDS.items() if columns <= record.keys()), "")
    values = {key: value for key, value in record.items() if value not in ("", None)}
    for key in values.keys() & {"release", "due", "due_latest", "deadline", "from", "until", "at"}:
        moment = datetime.fromisoformat(values[key])
        moment += timedelta(days=len(values[key]) == 10 and key.startswith("d"))
        values[key] = moment if moment.tzinfo else moment.replace(tzinfo=plant.zone)
    for key in values.keys() & {"time", "fixed"}:
        values[key] = float(values[key]) * UNIT_SECONDS[plant.time_unit]
    return ROW.validate_python(values | {"kind": kind})
