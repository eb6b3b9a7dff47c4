"""The running daemon: what starts a replan, what it publishes, and how it stops."""

import signal
import socket
import sys
import time
import urllib.request
from contextlib import suppress

import openpyxl
import psutil
import pytest
from support.daemons import free_port, retakt, wait_for
from support.sites import PLANT, Workshop, brief

from benchmarks.case import as_toml
from benchmarks.factory import factory
from retakt.daemon.commands.convert import convert_plant
from retakt.daemon.inbox.requests import send
from retakt.daemon.service import queries

# It is done once the site has a file called "compiled".
SLOW_COMPILER = """
import pathlib, sys, time
from retakt.solvers.engine import cache
done = pathlib.Path(sys.argv[2], "compiled")
def prepare(*_):
    while not done.exists():
        time.sleep(0.02)
cache.is_ready, cache.prepare = lambda *_: done.exists(), prepare
from retakt.daemon.cli import main
main()
"""
FAST_CLOCK = """
import sys
from pathlib import Path
from retakt.daemon.service.clock import Clock
from retakt.daemon.planning.options import Options
from retakt.daemon.service.loop import serve
from retakt.daemon.site import Site
serve(Site(Path(sys.argv[2])), Options(seconds=0.05), Clock(1799049600, speed=7200, search_speed=0))
"""


@pytest.fixture
def forge(tmp_path, kernels):
    """Too hard for a search to end early."""
    case = factory(30, 1)
    shop = Workshop(tmp_path / "site", as_toml(case.plant))
    send(shop.site, case.orders)
    return shop


def test_files_prices_edits_and_requests_each_start_a_replan(shop, start_daemon):
    daemon = start_daemon(shop)
    assert daemon.settles()["orders"] == []
    for cause, do in {
        "new order A": lambda: shop.order("A", release="12:00"),
        "new prices until 09:00": lambda: shop.drop({"from": "08:00", "until": "09:00", "price": 0.3}),
        "plant.toml edited": lambda: shop.write_plant(PLANT.replace("saw = 60", "saw = 30")),
        "reschedule asked for": lambda: retakt("reschedule", shop.root),
    }.items():
        do()
        plan = daemon.settles(lambda plan, cause=cause: plan["causes"] == [cause])
    assert plan.place("A", "cut") == "saw 12:00-12:30"
    assert queries.status(shop.site).alive
    daemon.until(lambda: len(list(shop.site.outbox.glob("[!.]*"))) == 5)


def test_a_workbook_is_picked_up_while_it_is_open_and_a_bad_save_changes_nothing(shop, start_daemon):
    text, path = shop.site.plant, shop.root / "plant.xlsx"
    convert_plant(text, path)
    (shop.root / "~$plant.xlsx").write_bytes(b"locked")
    shop.order("A", release="12:00")
    daemon = start_daemon(shop)
    assert "plant.xlsx is not read" in daemon.settles()["warnings"][0]
    text.unlink()
    daemon.settles(lambda plan: not plan["warnings"])
    workbook = openpyxl.load_workbook(path)
    path.write_bytes(path.read_bytes()[:2000])
    daemon.says("plant.xlsx is no workbook")
    workbook["Routes"]["D2"] = "soon"
    workbook.save(path)
    daemon.says("plant.xlsx: sheet Routes, cell D2")
    assert shop.plan().place("A", "cut") == "saw 12:00-13:00"
    workbook["Routes"]["D2"], workbook["Routes"]["AZ2"] = 30, "new blade"
    workbook.save(path)
    plan = daemon.settles(lambda plan: plan.place("A", "cut") == "saw 12:00-12:30")
    assert "cell AZ2 has no heading" in plan["warnings"][0]


def test_a_repaired_plan_comes_at_once_and_a_new_file_does_not_discard_the_search(forge, start_daemon):
    daemon = start_daemon(forge, "--cold", seconds=600)
    first = daemon.publishes()
    assert not first["settled"]
    assert queries.status(forge.site).searching
    daemon.kill()
    daemon = start_daemon(forge, seconds=600)
    better = daemon.publishes(lambda plan: plan["costs"]["total"] < 0.9 * first["costs"]["total"])
    forge.drop({"from": "01 08:00", "until": "01 09:00", "price": 0.3})
    resumed = daemon.publishes(lambda plan: plan["causes"] != better["causes"])
    assert not resumed["settled"]
    assert resumed["costs"]["total"] < 0.95 * first["costs"]["total"]


def test_promises_settle_under_a_stream_of_files_that_never_pauses(forge, start_daemon):
    daemon = start_daemon(forge, seconds=1.5)
    daemon.publishes()

    def stream():
        send(forge.site, [{"action": "reschedule"}])
        time.sleep(0.2)
        return forge.query("SELECT count(*) FROM promises") == [(30,)]

    daemon.until(stream)


def test_a_breakdown_with_no_end_is_renewed_without_any_new_file(shop, start_daemon):
    shop.order("A")
    shop.machine("saw", "down", "07:59")
    plan = start_daemon(shop, command=[sys.executable, "-c", FAST_CLOCK]).settles(
        lambda plan: "saw is still down" in plan["causes"]
    )
    assert not plan.operation("A", "cut")["started"]
    assert brief(plan.operation("A", "cut")["start"]).endswith(":59")


def test_the_first_plan_does_not_wait_for_the_compiler(shop, start_daemon, tmp_path):
    shop.order("A")
    daemon = start_daemon(shop, NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    assert "still being prepared" in daemon.publishes()["warnings"][0]
    daemon.says("still being prepared")
    daemon.until(lambda: queries.status(shop.site).preparing)
    compilers = daemon.until(psutil.Process(daemon.process.pid).children)
    daemon.process.terminate()
    daemon.ends()
    wait_for(lambda: not any(map(is_running, compilers)))


@pytest.mark.slow
def test_a_new_machine_compiles_for_crews_only_once_a_plant_has_one(shop, tmp_path):
    def run_once():
        flags = "--once", "--now", "2027-01-04T08:00", "--iterations", 500
        done, plan = retakt("run", shop.root, *flags, NUMBA_CACHE_DIR=str(tmp_path / "empty")), shop.plan()
        assert done.returncode == 0, done.stderr
        assert plan["settled"] and plan["search"]["iterations"] and not plan.tells("still being prepared")
        return done.stderr

    shop.order("A", "B", release="09:00")
    assert "still being prepared" in run_once()
    assert not list(tmp_path.glob("empty/retakt/*/coupling"))
    crewed = PLANT.replace("]\n[machines", "]\nneeds = { fitter = 1 }\n[machines")
    shop.write_plant(f"{crewed}[resources.fitter]\ncount = 1\n")
    run_once()
    assert len({op["start"] for op in shop.plan()["operations"]}) == 4
    assert list(tmp_path.glob("empty/retakt/*/coupling"))


def test_no_plan_settles_while_the_compiler_is_at_work_however_many_files_come(shop, start_daemon):
    shop.order("A")
    daemon = start_daemon(shop, seconds=0.1, command=[sys.executable, "-c", SLOW_COMPILER])
    daemon.publishes()
    for name in "BCD":
        time.sleep(0.2)
        shop.order(name)
        daemon.publishes(lambda plan, name=name: plan.order(name))
    assert shop.query("SELECT count(*) FROM promises") == [(0,)]


def test_the_wait_for_the_compiler_takes_nothing_from_the_search(forge, start_daemon):
    daemon = start_daemon(forge, seconds=1, command=[sys.executable, "-c", SLOW_COMPILER])
    version = daemon.publishes()["version"]
    time.sleep(2)
    forge.write_plant(forge.site.plant.read_text(encoding="utf-8") + "\n[machines.spare]\n")
    daemon.publishes(lambda plan: plan["version"] > version)
    (forge.root / "compiled").touch()
    assert daemon.settles()["search"]["seconds"] >= 1


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def is_healthy(port):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError), direct.open(f"http://127.0.0.1:{port}/api/health", timeout=5) as answer:
        return answer.status == 200


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize(("how", "code"), [("SIGINT", 0), ("SIGTERM", 0), ("SIGKILL", -9)])
def test_daemon_and_dashboard_stop_together_in_mid_search(forge, start_daemon, how, code):
    daemon = start_daemon(forge, seconds=600, port=(port := free_port()))
    daemon.publishes()
    daemon.until(lambda: is_healthy(port))
    (page,) = (c for c in psutil.Process(daemon.process.pid).children() if "retakt.dashboard" in c.cmdline())
    daemon.process.send_signal(getattr(signal, how))
    assert daemon.ends() == code
    wait_for(lambda: not is_running(page))
    assert "Traceback" not in daemon.log
    assert not queries.status(forge.site).alive


@pytest.mark.slow
def test_a_dashboard_open_to_the_network_needs_a_password(shop):
    done = retakt("run", shop.root, "--host", "0.0.0.0", "--port", free_port(), RETAKT_PASSWORD="")
    assert done.returncode == 2
    assert "Set RETAKT_PASSWORD" in done.stderr.splitlines()[-1]


@pytest.mark.slow
def test_a_port_in_use_is_a_sentence(shop):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = retakt("run", shop.root, "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "Try another --port" in done.stderr.splitlines()[-1]


def test_the_odds_follow_each_settled_plan(shop, start_daemon):
    shop.order("A", due="10:00")
    daemon = start_daemon(shop)
    version = daemon.settles()["version"]
    wait_for(lambda: (odds := queries.odds(shop.site)) and odds.version == version)
    assert list(queries.odds(shop.site).chances) == ["A"]
    assert queries.status(shop.site).token[-1] == version
