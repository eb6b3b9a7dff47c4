"""How long the reader takes over large files of each format, and over files that it must refuse."""

import argparse
import io
import json
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from random import Random
from typing import Any

import xlsxwriter

from retakt.config.plant import Plant
from retakt.daemon.reading import MAX_BYTES, Refused, read_file

from .bench import Row, add_output_option, markdown, publish, spread

REPEATS = 5
PLANT = Plant.model_validate({"timezone": "Europe/Berlin", "machines": {"saw": {}}, "products": {"flange": {}}})
START = datetime(2027, 1, 1, 6)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="benchmarks reading", description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    add_output_option(parser)
    asked = parser.parse_args(argv)
    rows = (_row(name, make()) for name, make in _files(asked.rows).items())
    publish(markdown("Large files", ("file", "rows read", "seconds"), rows, ""), asked.into)


def _row(name: str, data: bytes) -> Row:
    outcome, waits = "refused", []
    for _ in range(REPEATS):
        began = time.perf_counter()
        with suppress(Refused):
            outcome = f"{len(read_file(name, data, PLANT).rows):,}"
        waits.append(time.perf_counter() - began)
    return name, outcome, spread(waits, "{:.1f}")


def _files(count: int) -> dict[str, Callable[[], bytes]]:
    return {
        "orders, CSV": lambda: _csv(_orders(count), ",", str),
        "orders, German CSV": lambda: _csv(_orders(count), ";", _german),
        "orders, JSON": lambda: json.dumps(_orders(count), default=str).encode(),
        "orders, xlsx": lambda: _xlsx(_orders(count)),
        "routes, CSV": lambda: _csv(_routes(count), ",", str),
        "operations with progress, CSV": lambda: _csv(_operations(count), ",", str),
        "5-minute prices, CSV": lambda: _csv(_prices(count), ";", _german),
        "too many rows": lambda: b"order\n" + b"A\n" * (MAX_BYTES // 2 - 3),
        "too many cells": lambda: b"order\n" + b"A," * (MAX_BYTES // 2 - 3),
        "JSON too deep": lambda: b"[" * MAX_BYTES,
        "random bytes": lambda: Random(1).randbytes(MAX_BYTES),
    }


def _orders(count: int) -> list[dict[str, Any]]:
    """Hardly a time or an amount comes twice, so that the reader's memory of cells does not help it."""
    random = Random(1)

    def moment() -> datetime:
        return START + timedelta(days=random.randrange(300), minutes=random.randrange(16 * 60))

    return [
        {"order": f"WO-{number}", "product": "flange", "quantity": random.randint(1, 999)}
        | {"release": moment(), "due": moment(), "deadline": moment(), "revenue": random.randrange(10**6) / 100}
        for number in range(count)
    ]


def _routes(count: int) -> list[dict[str, Any]]:
    return [
        {"order": f"WO-{n // 5}", "step": f"s{n % 5}", "machine": "saw", "time": n % 997 / 10} for n in range(count)
    ]


def _operations(count: int) -> list[dict[str, Any]]:
    terms = {"quantity": 20, "due": START}
    return [row | terms | {"status": "finished" if row["step"] == "s0" else "released"} for row in _routes(count)]


def _prices(count: int) -> list[dict[str, Any]]:
    edges = [_german(START + timedelta(minutes=5 * number)) for number in range(count + 1)]
    return [{"MTU (UTC)": f"{edges[n]} - {edges[n + 1]}", "EUR/MWh": n % 19_997 / 100} for n in range(count)]


def _german(value: object) -> str:
    if isinstance(value, datetime):
        return f"{value:%d.%m.%Y %H:%M}"
    return f"{value:.2f} €".replace(".", ",") if isinstance(value, float) else str(value)


def _lines(rows: list[dict[str, Any]]) -> Iterable[list[Any]]:
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def _csv(rows: list[dict[str, Any]], delimiter: str, spell: Callable[[Any], str]) -> bytes:
    return "".join(delimiter.join(map(spell, line)) + "\r\n" for line in _lines(rows)).encode()


def _xlsx(rows: list[dict[str, Any]]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(_lines(rows)):
            sheet.write_row(number, 0, line)
    return file.getvalue()
