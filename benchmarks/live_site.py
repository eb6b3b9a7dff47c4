"""A scratch site, driven from outside as a planner drives one: files in, schedule.json out."""

import json
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path

import psutil

from retakt.daemon.document import Document
from retakt.daemon.site import Site

from .case import Case, Table, write_rows

RETAKT = [sys.executable, "-m", "retakt.daemon"]
PATIENCE = 300


class LiveSite:
    def __init__(self, case: Case, folder: Path) -> None:
        self.case, self.site = case, Site(case.write(folder))
        self.log = folder / "daemon.log"
        self._numbers = count(1)
        self._seen: tuple[int, Document] | None = None
        self.site.inbox.mkdir()
        self.drop(case.orders)

    def drop(self, rows: list[Table]) -> None:
        """Written in place, the slowest way for the daemon to be sure of a file."""
        write_rows(self.site.inbox / f"{next(self._numbers)}.csv", rows)

    def rename_in(self, rows: list[Table]) -> None:
        draft = self.site.root / "draft.csv"
        write_rows(draft, rows)
        draft.rename(self.site.inbox / f"{next(self._numbers)}.csv")

    def command(self, name: str, *flags: object) -> float:
        """Runs a command to its end, and returns the seconds it took."""
        began = time.monotonic()
        subprocess.run([*RETAKT, name, str(self.site.root), *map(str, flags)], check=True, capture_output=True)
        return time.monotonic() - began

    @contextmanager
    def running(self, *flags: object, program: Sequence[str] = (*RETAKT, "run")) -> Iterator[psutil.Popen]:
        with self.log.open("ab") as log:
            daemon = psutil.Popen([*program, str(self.site.root), *map(str, flags)], stderr=log)
        try:
            yield daemon
        finally:
            if daemon.poll() is None:
                daemon.kill()
            daemon.wait()

    def wait_for(self, condition: Callable[[Document], object]) -> tuple[Document, float]:
        """The first plan seen to meet `condition`, and when it appeared."""
        give_up, path = time.monotonic() + PATIENCE, self.site.outbox / "schedule.json"
        while (now := time.monotonic()) < give_up:
            if path.exists():
                if not self._seen or self._seen[0] != path.stat().st_mtime_ns:
                    self._seen = path.stat().st_mtime_ns, json.loads(path.read_bytes())
                if condition(self._seen[1]):
                    return self._seen[1], now
            time.sleep(0.005)
        raise TimeoutError(f"The daemon published no such plan. It said:\n{self.log.read_text(encoding='utf-8')}")

    def settled_after(self, version: int) -> Document:
        return self.wait_for(lambda plan: plan["settled"] and plan["version"] > version)[0]


def busiest_machines(plan: Document) -> list[str]:
    """Those that take one piece at a time, by the work ahead of them."""
    limited = {machine["machine"] for machine in plan["machines"] if not machine["unlimited"]}
    work: Counter[str] = Counter()
    for op in plan["operations"]:
        if op["machine"] in limited and not op["started"]:
            work[op["machine"]] += sum(_seconds(start, end) for start, end in op["work"])
    return [machine for machine, _ in work.most_common()]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def _seconds(start: str, end: str) -> int:
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)) // timedelta(seconds=1)
