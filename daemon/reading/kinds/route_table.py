"""Routes as the table that would be read as them."""

from collections.abc import Sequence

from ....config.plant import UNIT_SECONDS, Plant
from ....config.rows import RouteRow
from ..columns.headings import DURATIONS
from .routes import COOLING


def route_table(rows: Sequence[RouteRow], plant: Plant) -> list[dict[str, object]]:
    """A record for each row, all with the same keys. Times are in the plant's unit, which their headings name."""
    records = [_record(row) for row in rows]
    names = [name for name in (*RouteRow.model_fields, *COOLING) if any(name in record for record in records)]
    unit = UNIT_SECONDS[plant.time_unit]

    def cell(record: dict, name: str) -> object:
        value = record.get(name, 0 if name in ("fixed", "setup") else None)
        return value / unit if value and name in DURATIONS else value

    headings = {name: f"{name} ({plant.time_unit})" if name in DURATIONS else name for name in names}
    return [{headings[name]: cell(record, name) for name in names} for record in records]


def _record(row: RouteRow) -> dict:
    record = row.model_dump(exclude_defaults=True, exclude={"cooling"})
    if row.after is not None:
        record["after"] = "; ".join(row.after) or "none"
    for name in record.keys() & {"needs", "setup_needs", "holds"}:
        record[name] = "; ".join(f"{resource} = {value}" for resource, value in record[name].items())
    if row.cooling:
        record |= {name: getattr(row.cooling, key) for name, key in COOLING.items()}
    return record
