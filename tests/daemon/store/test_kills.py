"""Killed at any moment, the daemon loses nothing and takes nothing twice."""

import csv
import multiprocessing
import time
import zipfile
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from support.daemons import wait_for
from support.sites import epoch

from retakt.daemon.planning.options import Options
from retakt.daemon.service.clock import Clock
from retakt.daemon.service.loop import serve

KILLS = 60
MODULES = ["retakt.daemon.service.loop", "retakt.solvers.solve", "support.warm_kernels"]


@pytest.fixture
def processes(kernels, monkeypatch):
    """Real processes, forked from one that has done the imports: each kill then lands on work, not on start-up."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(MODULES)
    return context


def check_outbox(shop, promised):
    if plan := shop.plan():
        assert all(promised.get(order, promise) == promise for order, promise in plan.promises.items())
        promised |= plan.promises if plan["settled"] else {}
    for path in shop.site.outbox.glob("[!.]*.csv"):
        text = path.read_text(encoding="utf-8-sig")
        assert text.endswith("\n")
        assert len({len(row) for row in csv.reader(text.splitlines())}) == 1
    for path in shop.site.outbox.glob("[!.]*.xlsx"):
        assert zipfile.is_zipfile(path)


def kill_soon_after(stage, shop, daemon, files, order, chance):
    """Aims at start-up, the taking of files, the first plan, its settling and the writing of sheets in turn."""
    moment, spread = [
        (lambda: True, 0.15),
        (lambda: not files[0].exists(), 0.005),
        (lambda: not files[-1].exists(), 0.05),
        (lambda: (plan := shop.plan()) and plan.order(order), 0.1),
        (lambda: (plan := shop.plan()) and plan.order(order) and plan["settled"], 0.02),
    ][stage]
    daemon.start()
    try:
        wait_for(moment, every=0.002)
        time.sleep(chance.random() * spread)
        assert daemon.is_alive()
    finally:
        daemon.kill()
        daemon.join()


def test_sixty_kills_at_random_moments(shop, processes):
    chance, dropped, promised = Random(1), {}, {}
    for kill in range(KILLS):
        files = [shop.order(f"{kill}-{n}", release="12:00") for n in range(chance.randint(1, 2))]
        files.append(shop.machine("spare", "down"))
        if kill % 4 == 0:
            files.append(shop.drop({"order": f"bad {kill}", "product": "rivet"}))
        dropped |= {path.name: path.read_bytes() for path in files}
        options, clock = Options(seconds=0.02, threads=1), Clock(epoch("08:00") + kill, speed=0)
        daemon = processes.Process(target=serve, args=(shop.site, options, clock))
        kill_soon_after(kill % 5, shop, daemon, files, f"{kill}-0", chance)
        check_outbox(shop, promised)

    settled_before = len(promised)
    plan = shop.run("09:00")
    check_outbox(shop, promised)
    assert settled_before > KILLS
    assert len(plan.promises) == sum(b"bolt" in data for data in dropped.values())
    assert Counter(name for (name,) in shop.query("SELECT name FROM files")) == Counter(list(dropped))
    assert shop.query('SELECT max(n) FROM (SELECT count(*) n FROM promises GROUP BY "order")') == [(1,)]
    kept = [*shop.site.archive.glob("[!.]*.csv"), *shop.site.rejected.glob("[!.]*.csv")]
    assert {path.name: path.read_bytes() for path in kept} == dropped
    assert not any(shop.site.inbox.iterdir())
