"""A case is a folder with plant.toml, orders.csv and `now`, the plant time at which planning starts."""

import csv
import json
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

Table = dict[str, Any]
MONDAY = datetime(2027, 1, 4)


@dataclass
class Case:
    """`plant` is plant.toml as a table, and `orders` are the rows of an order file."""

    plant: Table
    orders: list[Table]
    now: datetime = MONDAY
    prices: list[Table] = field(default_factory=list)

    def at(self, hours: float) -> str:
        """The plant time so many hours after `now`, to the minute."""
        return (self.now + timedelta(minutes=round(60 * hours))).isoformat()

    def write(self, folder: Path) -> Path:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "plant.toml").write_text(as_toml(self.plant), encoding="utf-8")
        (folder / "now").write_text(self.now.isoformat(), encoding="utf-8")
        write_rows(folder / "orders.csv", self.orders)
        if self.prices:
            write_rows(folder / "prices.csv", self.prices)
        return folder


def write_rows(path: Path, rows: list[Table]) -> None:
    columns = list({column: None for row in rows for column in row})
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns, *([row.get(column, "") for column in columns] for row in rows)])


def as_toml(table: Table) -> str:
    """One line to each machine, product and setting, under dotted keys."""
    lines = []
    for key, value in table.items():
        entries = (
            {f'{key}."{inner}"': entry for inner, entry in value.items()} if isinstance(value, dict) else {key: value}
        )
        lines += [f"{name} = {_literal(entry)}\n" for name, entry in entries.items()]
    return "".join(lines)


def _literal(value: object) -> str:
    match value:
        case dict():
            return "{" + ", ".join(f'"{key}" = {_literal(entry)}' for key, entry in value.items()) + "}"
        case list():
            return f"[{', '.join(_literal(entry) for entry in value)}]"
        case str() | int() | float():
            return json.dumps(value, ensure_ascii=False)
    return str(value)
