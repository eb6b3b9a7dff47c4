"""Each failure gives a clear message, and leaves the last good plan and all input in place."""

import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import psutil
import pytest
from support.daemons import retakt
from support.sites import PLANT, QUICKLY

from retakt.daemon.service import queries
from retakt.daemon.site import SiteError
from retakt.daemon.store import database, records, writer
from retakt.daemon.store.migrations import Migration
from retakt.solvers import solve

# The solver throws for as long as the site has a file called "throw".
THROWING = """
import pathlib, sys
from retakt.daemon import cli
from retakt.solvers import solve
real = solve.solve
def fragile(*arguments):
    if pathlib.Path(sys.argv[2], "throw").exists():
        raise ZeroDivisionError("oops")
    return real(*arguments)
solve.solve = fragile
cli.main()
"""


def running(shop, start_daemon, **options):
    shop.order("A", release="12:00")
    daemon = start_daemon(shop, **options)
    return daemon, daemon.settles(lambda plan: plan.order("A"))


def complains(daemon, words):
    daemon.says(words)
    daemon.until(lambda: words in " ".join(queries.status(daemon.shop.site).troubles))
    assert "Traceback" not in daemon.log


def recovers(daemon, order):
    daemon.settles(lambda plan: plan.order(order))
    daemon.until(lambda: not queries.status(daemon.shop.site).troubles)


def test_a_second_daemon_is_refused_but_a_backup_is_not(shop, start_daemon, tmp_path):
    _, plan = running(shop, start_daemon)
    for flag in ("--once", "--no-dashboard"):
        done = retakt("run", shop.root, flag)
        assert (done.returncode, "already running" in done.stderr) == (2, True)
    restored = type(shop)(tmp_path / "restored")
    assert retakt("backup", shop.root, restored.site.database).returncode == 0
    assert restored.run("09:00").promises == plan.promises


@pytest.mark.skipif(sys.platform != "linux", reason="fills the disk by limiting the size of the daemon's files")
def test_a_full_disk(shop, start_daemon):
    daemon, plan = running(shop, start_daemon)
    process = psutil.Process(daemon.process.pid)
    process.rlimit(psutil.RLIMIT_FSIZE, (40_000, psutil.RLIM_INFINITY))
    file = shop.order("B")
    complains(daemon, "the disk is full")
    assert (file.exists(), shop.plan()) == (True, plan)
    process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
    recovers(daemon, "B")
    assert len(list(shop.site.archive.iterdir())) == 2


def test_an_outbox_file_that_cannot_be_replaced(shop, start_daemon):
    (locked := shop.site.outbox / "promises.csv").mkdir(parents=True)
    daemon, _ = running(shop, start_daemon)
    complains(daemon, "outbox/promises.csv cannot be replaced")
    locked.rmdir()
    recovers(daemon, "A")
    assert "A" in locked.read_text(encoding="utf-8-sig")


def test_a_broken_plant_leaves_the_last_good_one_in_force_even_over_a_restart(shop, start_daemon):
    daemon, plan = running(shop, start_daemon)
    shop.write_plant(PLANT.replace("saw]", "saw]\nwork_kW = 3"))
    complains(daemon, "machines.saw.work_kW")
    assert shop.plan() == plan
    daemon.kill()
    file = shop.order("B")
    done = retakt("run", shop.root, "--once")
    assert (done.returncode, "work_kW" in done.stderr, file.exists()) == (2, True, True)
    daemon = start_daemon(shop)
    daemon.settles(lambda plan: plan.order("B"))
    complains(daemon, "The last good plant stays in force")
    shop.write_plant(PLANT)
    recovers(daemon, "B")


def test_an_edit_that_removes_what_is_in_use_waits_until_it_is_not(shop, start_daemon):
    shop.report("A", "form", "started", machine="press")
    daemon, plan = running(shop, start_daemon)
    shop.write_plant(PLANT.replace("[machines.press]", "").replace("press = 60, ", ""))
    complains(daemon, "machines.press is gone, but open orders have work on it: A")
    shop.write_plant(PLANT.replace("bolt", "screw"))
    complains(daemon, "products.bolt is gone, but open orders are for it: A")
    assert shop.plan() == plan
    shop.drop({"order": "A", "status": "cancelled"})
    daemon.settles(lambda plan: plan["causes"] == ["plant.toml edited"])
    assert queries.products(shop.site) == ["screw"]


def test_a_pin_to_a_machine_that_has_left_the_route_is_reported(shop):
    shop.order("A")
    shop.act("pin", "A", step="form", machine="spare")
    shop.run("08:00")
    shop.write_plant(PLANT.replace(", spare = 600", ""))
    plan = shop.run("08:10")
    assert plan.operation("A", "form")["machine"] == "press"
    assert plan.tells("The pin of A form to spare cannot be kept")


def test_a_solver_that_throws(shop, start_daemon):
    daemon, plan = running(shop, start_daemon, command=[sys.executable, "-c", THROWING])
    (shop.root / "throw").touch()
    shop.order("B")
    complains(daemon, "The solver failed: ZeroDivisionError: oops")
    assert shop.plan() == plan
    (shop.root / "throw").unlink()
    recovers(daemon, "B")


def test_a_plan_that_fails_verification_is_not_published(shop, monkeypatch):
    shop.order("A")
    plan, real = shop.run("08:00"), solve.solve
    shop.order("B")
    with monkeypatch.context() as patch:
        patch.setattr(solve, "solve", lambda *given: replace(found := real(*given), operations=found.operations[1:]))
        with pytest.raises(SiteError, match="failed verification and was not published: A/cut is missing"):
            shop.run("08:10")
    assert shop.plan() == queries.plan(shop.site) == plan
    assert shop.run("08:20")["causes"] == ["new order B"]


def test_a_solver_that_does_not_fit_gives_way_to_auto(shop):
    shop.order("A")
    plan = shop.run("08:00", options=replace(QUICKLY, solver="magic"))
    assert (plan["search"]["solver"], "The solver magic cannot be used" in plan["warnings"][0]) == ("auto", True)


def newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute(f"PRAGMA user_version = {database.FORMAT + 1}")


def scrambled(path):
    data = path.read_bytes()
    path.write_bytes(data[:8192] + b"\xff" * 8192 + data[16384:])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (newer, "newer version of Retakt"),
        (scrambled, "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged"),
        (lambda path: path.write_bytes(b"not a database" * 100), "is damaged"),
    ],
)
def test_a_newer_or_damaged_database_is_refused_and_left_untouched(shop, spoil, words):
    shop.order("A")
    shop.run("08:00")
    spoil(shop.site.database)
    shop.order("B")
    before = shop.contents()
    done = retakt("run", shop.root, "--once")
    assert (done.returncode, words in done.stderr, len(done.stderr.splitlines())) == (2, True, 1)
    assert shop.contents() == before


def test_an_older_database_is_migrated_by_the_writer_alone(shop, monkeypatch):
    shop.order("A")
    plan = shop.run("08:00")
    monkeypatch.setattr(database, "MIGRATIONS", (*database.MIGRATIONS, Migration("CREATE TABLE crews (name TEXT);")))
    monkeypatch.setattr(database, "FORMAT", database.FORMAT + 1)
    before = shop.contents()
    assert queries.plan(shop.site) == plan
    assert shop.contents() == before
    assert shop.run("08:10").promises == plan.promises
    assert shop.query("SELECT * FROM crews") == []


def test_old_plans_are_pruned_but_events_and_promises_never(shop, monkeypatch):
    monkeypatch.setattr(writer, "SETTLED_PLANS_KEPT", 3)
    for day in range(4, 10):
        shop.order(f"A{day}")
        shop.run(f"0{day} 08:00")
    assert [plan["version"] for plan in queries.history(shop.site)] == [6, 5, 4]
    assert shop.query("SELECT (SELECT count(*) FROM events), (SELECT count(*) FROM promises)") == [(6, 6)]
    with database.reading(shop.site.database) as db:
        assert list(records.Records(db).state().orders) == ["A9"]
