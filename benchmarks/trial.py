"""One case through `retakt run --once`, on a new site."""

import json
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import psutil

from retakt.config.load import load_plant
from retakt.daemon.document import Document
from retakt.daemon.planning.what_if import WhatIf
from retakt.daemon.state.model import NothingClosed, State
from retakt.daemon.state.situation import situation
from retakt.daemon.state.times import moment_of
from retakt.solvers.problem import Problem

POLL_SECONDS = 0.05


class Trial(NamedTuple):
    """`wall` is in seconds. `memory` is the most bytes seen resident, looking every POLL_SECONDS."""

    plan: Document
    wall: float
    memory: int

    @property
    def cost(self) -> float:
        return self.plan["costs"]["total"]


def run_once(case: Path, *flags: object, exits: int = 0) -> Trial:
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch)
        (site / "inbox").mkdir()
        shutil.copy(case / "plant.toml", site)
        for file in case.glob("*.csv"):
            shutil.copy(file, site / "inbox")
        command = [sys.executable, "-m", "retakt.daemon", "run", site, "--once", "--now", _now(case), *flags]
        log, began, memory = site / "log.txt", time.monotonic(), 0
        with log.open("wb") as output, psutil.Popen(list(map(str, command)), stdout=output, stderr=output) as process:
            while process.poll() is None:
                with suppress(psutil.Error):
                    memory = max(memory, process.memory_info().rss)
                time.sleep(POLL_SECONDS)
        wall = time.monotonic() - began
        if process.returncode != exits:
            sys.exit(f"{case.name} was not planned: {log.read_text(encoding='utf-8', errors='replace')}")
        return Trial(json.loads((site / "outbox" / "schedule.json").read_bytes()), wall, memory)


def problem_of(case: Path) -> Problem:
    """What that run gives its solver."""
    plant = load_plant(case / "plant.toml")
    site = WhatIf(plant, State(), moment_of(datetime.fromisoformat(_now(case)), plant.zone), NothingClosed())
    for file in sorted(case.glob("*.csv")):
        site.take(file.name, file.read_bytes())
    return situation(plant, site.state, site.now).problem


def _now(case: Path) -> str:
    return (case / "now").read_text(encoding="utf-8").strip()
