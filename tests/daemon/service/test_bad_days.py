"""A replaced database, a full disk, an outbox that is behind, and more than a site can plan."""

import json
import os
import shutil
import sys

import openpyxl
import psutil
import pytest
from support.commands import command
from support.sites import PLANT

from retakt.daemon.inbox import scan, size
from retakt.daemon.service import queries
from retakt.daemon.site import SiteError
from retakt.daemon.store import database

# That stage of a replan lasts for as long as the site has a file called "stall".
STALLING = """
import pathlib, sys, time
from retakt.daemon import cli
from retakt.daemon.planning import publisher
from retakt.daemon.service import replanner
from retakt.solvers import solve
module, name = {stage}
real, site = getattr(module, name), pathlib.Path(sys.argv[2])
def slow(*arguments, **options):
    while (site / "stall").exists():
        (site / "stalled").touch()
        time.sleep(0.02)
    return real(*arguments, **options)
setattr(module, name, slow)
cli.main()
"""
ON_A_FULL_DISK = """
import resource
from retakt.daemon import cli
resource.setrlimit(resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
cli.main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows lets nobody replace an open database")
@pytest.mark.parametrize("put", [os.replace, shutil.copyfile])
def test_a_database_that_is_replaced_under_the_daemon(shop, start_daemon, tmp_path, put):
    shop.order("A", release="12:00")
    shop.run("07:00")
    command("backup", shop.root, tmp_path / "old.db")
    shop.order("B", release="12:00")
    daemon = start_daemon(shop)
    plan = daemon.settles(lambda plan: plan.order("B"))
    put(tmp_path / "old.db", shop.site.database)
    file = shop.order("C")
    daemon.says("no more files are taken")
    daemon.kill()
    assert file.exists()
    with pytest.raises(SiteError, match="retakt restore"):
        shop.run("09:00")
    command("restore", shop.root)
    after = shop.run("09:00")
    assert (after.names, after.promises.items() > plan.promises.items()) == (["A", "B", "C"], True)


@pytest.mark.skipif(sys.platform != "linux", reason="fills the disk by limiting the size of the daemon's files")
def test_a_start_on_a_full_disk_waits(shop, start_daemon):
    shop.run("07:00")
    shop.order("A")
    daemon = start_daemon(shop, command=[sys.executable, "-c", ON_A_FULL_DISK])
    daemon.says(f"The disk of {shop.root} is full")
    psutil.Process(daemon.process.pid).rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
    daemon.settles(lambda plan: plan.order("A"))
    daemon.until(lambda: not queries.status(shop.site).troubles)


@pytest.mark.parametrize("name", ["schedule.json", "promises.csv"])
def test_status_says_that_the_outbox_is_behind(shop, name, monkeypatch):
    monkeypatch.setattr("retakt.daemon.outbox.writer.RETRY", 0)
    (held := shop.site.outbox / name).mkdir(parents=True)
    shop.order("A")
    with pytest.raises(SiteError, match="the outbox does not have all of it"):
        shop.run("08:00")
    assert f"The outbox is behind plan 1. outbox/{name} cannot be replaced" in command("status", shop.root)
    held.rmdir()
    shop.run("08:10")
    assert json.loads(command("status", shop.root, "--json"))["troubles"] == []


@pytest.fixture
def large_books(monkeypatch):
    monkeypatch.setattr("retakt.daemon.outbox.writer.MOST_OPERATIONS_AT_ONCE", 0)


def test_run_once_waits_for_a_large_workbook(shop, large_books):
    shop.order("A")
    shop.run("08:00")
    rows = openpyxl.load_workbook(shop.site.outbox / "schedule.xlsx")["Schedule"].values
    assert [row[:2] for row in rows] == [("order", "step"), ("A", "cut"), ("A", "form")]


def test_a_large_workbook_that_cannot_be_made_is_told(shop, large_books, monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os; os.write(2, b'out of memory'); os._exit(1)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    shop.order("A")
    with pytest.raises(SiteError, match="the outbox does not have all of it"):
        shop.run("08:00")
    assert shop.plan()["settled"]
    assert "outbox/schedule.xlsx cannot be made: out of memory" in command("status", shop.root)


def test_status_names_the_files_that_wait(shop):
    shop.drop({"order": "A", "product": "bolt"}, name="late.csv")
    assert "Waiting in the inbox: late.csv." in command("status", shop.root)
    assert json.loads(command("status", shop.root, "--json"))["waiting_files"] == ["late.csv"]


@pytest.mark.parametrize("stage", ["replanner, 'situation'", "solve, 'repaired'", "publisher, 'review'"])
def test_files_are_taken_during_a_slow_replan(shop, start_daemon, stage):
    shop.order("A", "B", release="12:00")
    (shop.root / "stall").touch()
    daemon = start_daemon(shop, command=[sys.executable, "-c", STALLING.format(stage=stage)])
    daemon.until((shop.root / "stalled").exists)
    file = shop.drop({"order": "B", "status": "cancelled"}, {"order": "A", "status": "cancelled"})
    other = shop.order("C", release="12:00")
    daemon.until(lambda: not file.exists() and not other.exists())
    (shop.root / "stall").unlink()
    plan = daemon.settles(lambda plan: plan.names == ["C"])
    assert 1 < queries.fate(shop.site, file.name).version <= plan["version"]


def test_a_file_that_would_leave_too_much_open_is_refused(shop, monkeypatch):
    shop.order("A", "B", "C", release="12:00")
    shop.run("08:00")
    monkeypatch.setattr(size, "MAX_OPEN", {"orders": 4, "operations": 5})
    shop.order("D")
    shop.order(*"EFGHI")
    shop.order("A", "B", quantity=2, release="12:00")
    assert shop.run("08:10", refused=2).order("A")["quantity"] == 2
    assert "8 operations open, and a site plans at most 5" in shop.errors()
    assert "5 new orders open, beside 3 others, and a site plans at most 4" in shop.errors()


def test_a_refused_file_that_is_moved_back_is_read_again(shop, monkeypatch):
    """On Windows, moving a file changes none of its times."""
    of = scan.Signature.of
    monkeypatch.setattr(scan.Signature, "of", lambda path: of(path)._replace(changed=0))
    file = shop.order("A", product="screw")
    shop.run("08:00", refused=1)
    shop.write_plant(PLANT.replace("bolt", "screw"))
    (shop.site.rejected / file.name).rename(file)
    assert (shop.run("08:10").names, list(shop.site.rejected.iterdir())) == (["A"], [])


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_a_linked_database_is_read_as_it_is_now(shop, start_daemon, tmp_path):
    shop.run("07:00")
    shop.site.database.symlink_to(shop.site.database.rename(tmp_path / "elsewhere.db"))
    shop.order("A")
    start_daemon(shop).settles(lambda plan: plan.order("A"))
    command("backup", shop.root, tmp_path / "copy.db")
    assert [order["order"] for order in queries.plan(shop.site)["orders"]] == ["A"]
    with database.reading(tmp_path / "copy.db") as copy:
        assert copy.execute("SELECT count(*) FROM files").fetchone() == (1,)


@pytest.mark.skipif(sys.platform == "win32", reason="needs the rights of a Unix file")
def test_status_and_check_only_read(shop, monkeypatch):
    shop.order("A")
    shop.run("08:00")
    real_open, before = os.open, shop.contents()

    def read_only(path, flags, *more, **options):
        assert not flags & (os.O_WRONLY | os.O_RDWR)
        return real_open(path, flags, *more, **options)

    # Root may write whatever the rights say.
    monkeypatch.setattr(os, "open", read_only)
    monkeypatch.setattr(os, "access", lambda _, mode: mode == os.R_OK)
    for path in (shop.site.lock, shop.site.database):
        path.chmod(0o444)
    assert "Plan 1" in command("status", shop.root)
    assert "is good" in command("check", shop.root)
    assert shop.contents() == before
