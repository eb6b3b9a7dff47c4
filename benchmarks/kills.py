"""Kills the daemon at random moments, and checks that nothing is lost or taken twice, and that no promise moves."""

import argparse
import csv
import json
import logging
import multiprocessing
import shutil
import sqlite3
import tempfile
import time
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import count, cycle
from pathlib import Path
from random import Random
from typing import Any

from retakt.daemon.inbox.requests import Rows, as_bytes
from retakt.daemon.planning.options import Options
from retakt.daemon.service import queries
from retakt.daemon.service.clock import Clock
from retakt.daemon.service.loop import serve
from retakt.daemon.service.once import run_once
from retakt.daemon.service.restoring import restore
from retakt.daemon.site import Site
from retakt.daemon.store.soundness import check_whole
from retakt.solvers.engine.cache import prepare

OLD_SITE = Path(__file__).parents[1] / "tests/release/1f90757/site"
PLANT = """
timezone = "UTC"
[machines.saw]
[machines.press]
[machines.spare]
[products.bolt]
steps = [{{ name = "cut", machines = {{ saw = {} }} }}, {{ name = "form", machines = {{ press = 60 }} }}]
"""
MONDAY = 1_799_053_200  # 2027-01-04 09:00 UTC, just after the old site's last plan
OPTIONS = Options(seconds=0.02, threads=1)
AIMS = ("start", "first file", "last file", "first plan", "settling", "undo", "undo --to", "plant edit", "migration")
KILLS_A_SITE = 45
PATIENCE = 300  # seconds


class Victim:
    """A site, with all that it has been sent and all that it has promised."""

    def __init__(self, root: Path, chance: Random) -> None:
        self.site, self._chance, self._numbers = Site(root), chance, count(1)
        self.site.inbox.mkdir(parents=True)
        self.site.plant.write_text(PLANT.format(60))
        self._now, self._version = MONDAY, 0
        self._dropped: dict[str, bytes] = {}
        self._open: dict[str, str] = {}  # each order's file
        self._promised: dict[str, str] = {}

    def kill_during(self, aim: str) -> None:
        site, self._now = self.site, self._now + 1
        if aim in ("undo --to", "plant edit"):
            self._settle()
        first, order = self._order()
        last = self._drop([{"machine": "spare", "state": "down"}])
        moment: Callable[[], object]
        match aim:
            case "start":
                moment, spread = lambda: True, 0.15
            case "first file":
                self._drop([{"order": "typo", "product": "blot"}])
                moment, spread = lambda: not first.exists(), 0.005
            case "last file":
                moment, spread = lambda: not last.exists(), 0.05
            case "first plan":
                moment, spread = lambda: order in _promises(site), 0.1
            case "settling":
                moment, spread = lambda: order in _promises(site, only_settled=True), 0.02
            case "undo":
                request = self._drop([{"action": "undo", "file": self._open.pop(self._chance.choice([*self._open]))}])
                moment, spread = (site.archive / request.name).exists, 0.01
            case "undo --to":
                del self._open[order]
                request = self._drop([{"action": "undo", "version": self._version}])
                moment, spread = (site.archive / request.name).exists, 0.01
            case _:  # the edit is the next thing that the journal gets, just before it is stored
                site.plant.write_text(PLANT.format(30 + self._now % 29))
                size = site.journal.stat().st_size
                moment, spread = lambda: site.journal.stat().st_size > size, 0.01
        _kill(site, self._now, moment, self._chance.random() * spread)
        self._check_outbox()

    def check_all(self) -> int:
        """Returns how many promises were given."""
        site = self.site
        self._settle()
        promises = _promises(site)
        assert promises.keys() == self._open.keys(), "an order is lost, or an undo is"
        assert Counter(name for (name,) in _query(site, "SELECT name FROM files")) == Counter([*self._dropped])
        kept = [*site.archive.glob("[!.]*.json"), *site.rejected.glob("[!.]*.json")]
        assert {path.name: path.read_bytes() for path in kept} == self._dropped, "a file is not kept"
        assert all(b"blot" in path.read_bytes() for path in site.rejected.glob("[!.]*.json")), "a good file is refused"
        assert not any(site.inbox.iterdir())
        assert site.read_plant()[0] == queries.plant(site), "an edit is lost"
        site.database.unlink()
        assert not restore(site).missing
        assert _promises(site) == promises, "the journal has not come through"
        return len(self._promised)

    def _settle(self) -> None:
        run_once(self.site, OPTIONS, Clock(self._now, speed=0))
        self._check_outbox()

    def _order(self) -> tuple[Path, str]:
        order = f"A{next(self._numbers)}"
        file = self._drop([{"order": order, "product": "bolt", "release": "2027-01-04 12:00"}])
        self._open[order] = file.name
        return file, order

    def _drop(self, rows: Rows) -> Path:
        path = self.site.inbox / f"{next(self._numbers):05}.json"
        self._dropped[path.name] = as_bytes(rows)
        path.write_bytes(self._dropped[path.name])
        return path

    def _check_outbox(self) -> None:
        if plan := _plan(self.site):
            assert plan["version"] >= self._version, "the version has fallen"
            self._version = plan["version"]
        for order, promise in _promises(self.site).items():
            assert self._promised.get(order, promise) == promise, f"the promise of {order} has moved"
        self._promised |= _promises(self.site, only_settled=True)
        for path in self.site.outbox.glob("[!.]*.csv"):
            text = path.read_text(encoding="utf-8-sig")
            assert text.endswith("\n") and len({len(row) for row in csv.reader(text.splitlines())}) == 1, path
        assert all(map(zipfile.is_zipfile, self.site.outbox.glob("[!.]*.xlsx")))


def kill_during_migration(root: Path, chance: Random) -> bool:
    """Whether the database was still in its old format."""
    site = Site(shutil.copytree(OLD_SITE, root))
    promises, files = _promises(site), _query(site, "SELECT name FROM files")
    # From when the database is first opened, or from when the migration first writes to its log.
    size, spread = chance.choice([(0, 0.1), (1, 0.03)])
    _kill(site, MONDAY, lambda: _size(root / "retakt.db-wal") >= size, chance.random() * spread)
    is_old = _query(site, "PRAGMA user_version") == [(1,)]
    assert check_whole(site.database)
    run_once(site, OPTIONS, Clock(MONDAY, speed=0))
    assert (_promises(site), _query(site, "SELECT name FROM files")) == (promises, files), "the migration lost some"
    shutil.rmtree(root)
    return is_old


def kills(folder: Path, number: int, seed: int) -> Iterator[Counter[str]]:
    """Yields the tally so far whenever a site has passed all checks. Raises AssertionError."""
    prepare()
    chance, aims, tally = Random(seed), cycle(AIMS), Counter[str]()
    for done in range(0, number, KILLS_A_SITE):
        victim = Victim(folder / f"site{done}", chance)
        for _ in range(min(KILLS_A_SITE, number - done)):
            if (aim := next(aims)) == "migration":
                tally["still in the old format"] += kill_during_migration(folder / "old", chance)
            else:
                victim.kill_during(aim)
            tally.update([aim, "kills"])
        tally["promises"] += victim.check_all()
        yield tally


def _kill(site: Site, now: int, moment: Callable[[], object], delay: float) -> None:
    daemon = _processes().Process(target=_serve, args=(site, now))
    daemon.start()
    try:
        give_up = time.monotonic() + PATIENCE
        while not moment():
            assert daemon.is_alive() and time.monotonic() < give_up, "the daemon does not get there"
            time.sleep(0.002)
        time.sleep(delay)
        assert daemon.is_alive(), "the daemon has ended by itself"
    finally:
        daemon.kill()
        daemon.join()


def _serve(site: Site, now: int) -> None:
    logging.disable(logging.WARNING)
    serve(site, OPTIONS, Clock(now, speed=0))


def _processes() -> Any:
    """Forked from one that has loaded the search, so that each kill lands on work and not on imports."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "benchmarks.warm_kernels"])
    return context


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return -1


def _plan(site: Site) -> Any:
    return json.loads(site.schedule.read_bytes()) if site.schedule.exists() else None


def _promises(site: Site, only_settled: bool = False) -> dict[str, str]:
    plan = _plan(site)
    orders = plan["orders"] if plan and (plan["settled"] or not only_settled) else []
    return {order["order"]: order["promise"] for order in orders if order["status"] == "accepted"}


def _query(site: Site, sql: str) -> list[Any]:
    with closing(sqlite3.connect(site.database)) as db:
        return db.execute(sql).fetchall()


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks kills", description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args(argv)
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        for tally in kills(Path(scratch), asked.kills, asked.seed):
            print("Nothing is lost:", ", ".join(f"{what} {number:,}" for what, number in tally.items()), flush=True)
