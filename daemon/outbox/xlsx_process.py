"""Makes schedule.xlsx in a child process. It is slow, and in a thread it would hold up the next repair."""

import gc
import json
import os
import subprocess
import sys
from contextlib import suppress
from threading import Thread

from .sheets import schedule_xlsx


class WorkbookMaker:
    """Given the text of schedule.json. Once `is_done`, it has the `workbook`, or else a `complaint`."""

    def __init__(self, schedule: bytes) -> None:
        self.workbook, self.complaint = b"", ""
        self._process: subprocess.Popen[bytes] | None = None
        self._thread = Thread(target=self._make, args=(schedule,), daemon=True)
        self._thread.start()

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    def wait(self) -> None:
        self._thread.join()

    def close(self) -> None:
        if self._process:
            self._process.kill()

    def _make(self, schedule: bytes) -> None:
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        try:
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True)
            workbook, complaint = _answers(self._process, schedule)
        except OSError as error:
            self.complaint = str(error)
        else:
            self.workbook = b"" if self._process.returncode else workbook
            self.complaint = complaint.decode(errors="replace").strip().rpartition("\n")[2] or "it was stopped"


def _answers(child: subprocess.Popen[bytes], schedule: bytes) -> tuple[bytes, bytes]:
    """`communicate` writes 4 kB at a time, and waits for the interpreter's lock after each: minutes beside a replan."""
    assert child.stdin and child.stdout and child.stderr
    with suppress(OSError), child.stdin:  # one that has ended says why
        child.stdin.write(schedule)
    with child:
        return child.stdout.read(), child.stderr.read()


if __name__ == "__main__":
    gc.disable()
    with suppress(AttributeError):  # Windows has no niceness
        os.nice(5)
    try:
        sys.stdout.buffer.write(schedule_xlsx(json.loads(sys.stdin.buffer.read())))
    except Exception as error:
        sys.exit(repr(error)[:500])  # a traceback could fill its pipe, which is read last
    gc.freeze()
