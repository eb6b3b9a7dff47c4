"""xlsx, xls and ods.

A few kilobytes can make calamine claim gigabytes, and it aborts if it cannot have them. So it gets its own process.
"""

import io
import os
import pickle
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

from ..faults import Refused, shown
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, check_size
from ..table import Line, Measure, Source, Table

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
TIMEOUT_SECONDS = 120
SPARE_MEMORY, MEMORY_PER_BYTE = 200_000_000, 30
SAVE_AGAIN = "Open it, and save it again as xlsx or CSV."


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND_FILE))


def read_workbook(data: bytes) -> Source:
    size = _unpacked_bytes(data) if data.startswith(ZIP) else len(data)
    check_size(size, MAX_UNPACKED_BYTES, "bytes once unpacked")
    outcome, sheets, from_1904 = _unpack(data, memory=SPARE_MEMORY + MEMORY_PER_BYTE * size)
    if outcome == "locked":
        raise Refused.whole("the workbook has a password", "Save it without one.")
    if outcome == "too large":
        limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
        remedy = "Split it, or delete stray cells far from the table (Ctrl+End finds the last)."
        raise Refused.whole(f"the workbook spans more than {limits}", remedy)
    if outcome != "read":
        # A whole zip has its directory at the end, whereas an xls file cannot tell cut off from damaged.
        unfinished = outcome == "interrupted" or data.startswith(COMPOUND_FILE)
        raise Refused.whole("this is not a workbook, or it is damaged", SAVE_AGAIN, unfinished=unfinished)
    tables = [Table(_with_measures(lines), name) for name, lines in sheets if lines]
    hidden = [f"sheet {shown(name)} is hidden, and not read" for name, lines in sheets if lines is None]
    return Source(tables, ["a workbook", *hidden], from_1904=from_1904)


def _with_measures(lines: list) -> list[Line]:
    for _, cells in lines:
        if tuple in map(type, cells):
            cells[:] = [Measure(*cell) if type(cell) is tuple else cell for cell in cells]
    return lines


def _unpacked_bytes(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Refused.whole("the workbook is cut off or damaged", SAVE_AGAIN, unfinished=True) from None


def _unpack(data: bytes, memory: int) -> tuple[str, list, bool]:
    command = [sys.executable, "-P", "-m", "unpacking", *map(str, (memory, MAX_ROWS, MAX_COLUMNS, MAX_CELLS))]
    path = os.pathsep.join(filter(None, (str(Path(__file__).parent), os.environ.get("PYTHONPATH"))))
    # A backtrace needs memory, which is what has run out.
    environment = os.environ | {"RUST_BACKTRACE": "0", "PYTHONPATH": path}
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=TIMEOUT_SECONDS, env=environment)
    except subprocess.TimeoutExpired:
        return "too large", [], False
    if child.returncode == 0:
        return pickle.loads(child.stdout)
    if -child.returncode in (signal.SIGINT, signal.SIGTERM):
        return "interrupted", [], False
    return "too large" if re.search(rb"(?i)memory|limit exceeded", child.stderr) else "damaged", [], False
