"""xlsx, xls and ods.

A few kilobytes can claim a billion cells, and calamine then ends the process in which it runs. So it gets its own.
"""

import io
import pickle
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

from .faults import Refused, shown
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, check_size
from .table import Source, Table

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
TIMEOUT_SECONDS = 120
SAVE_AGAIN = "Open it, and save it again as xlsx or CSV."


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND_FILE))


def read_workbook(data: bytes) -> Source:
    if data.startswith(ZIP):
        check_size(_unpacked_bytes(data), MAX_UNPACKED_BYTES, "bytes once unpacked")
    outcome, sheets = _unpack(data)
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
    tables = [Table(lines, f"sheet {shown(name)}") for name, lines in sheets if lines]
    hidden = [f"sheet {shown(name)} is hidden, and not read" for name, lines in sheets if lines is None]
    return Source(tables, ["a workbook", *hidden])


def _unpacked_bytes(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Refused.whole("the workbook is cut off or damaged", SAVE_AGAIN, unfinished=True) from None


def _unpack(data: bytes) -> tuple[str, list]:
    script = Path(__file__).with_name("unpack.py")
    command = [sys.executable, "-P", str(script), str(MAX_ROWS), str(MAX_COLUMNS), str(MAX_CELLS)]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=TIMEOUT_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return "too large", []
    if child.returncode == 0:
        return pickle.loads(child.stdout)
    if -child.returncode in (signal.SIGINT, signal.SIGTERM):
        return "interrupted", []
    return "too large" if b"memory" in child.stderr.lower() else "damaged", []
