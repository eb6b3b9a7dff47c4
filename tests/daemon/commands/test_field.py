"""`doctor`, `service install`, and what differs from one computer to the next."""

import io
import os
import plistlib
import shutil
import socket
import subprocess
import sys
import zoneinfo
from xml.etree import ElementTree

import pytest
import tzdata
from python_calamine import CalamineWorkbook
from support.commands import command
from support.daemons import free_port
from support.sites import PLANT, Workshop

from retakt.config import zone_data
from retakt.daemon.commands.service import install
from retakt.daemon.inbox import shares
from retakt.daemon.outbox.print_layout import Sheet, workbook
from retakt.solvers.engine import cache


def problems(shop, port=None):
    found = command("doctor", shop.root, "--port", port or free_port(), exits=1)
    return "\n".join(line for line in found.splitlines() if line.startswith("PROBLEM"))


def test_the_doctor_finds_a_healthy_site_well_and_changes_nothing(shop):
    shop.order("A")
    shop.run("2025-01-06T08:00")
    before = shop.contents()
    assert "PROBLEM" not in command("doctor", shop.root, "--port", free_port())
    assert shop.contents() == before


def test_the_doctor_finds_the_backup_of_a_lost_database(shop):
    shop.run("2025-01-06T08:00")
    shop.site.database.unlink()
    assert "backups: The latest, of 2025-01-06, is sound" in command("doctor", shop.root, exits=1)


def test_the_doctor_finds_a_database_that_this_user_may_not_write(shop, monkeypatch):
    shop.run("2025-01-06T08:00")
    monkeypatch.setattr(os, "access", lambda path, _: path != shop.site.database)  # root may write anything
    assert "retakt.db cannot be written by this user" in problems(shop)


def test_the_doctor_names_each_problem(tmp_path, kernels, monkeypatch):
    shop = Workshop(tmp_path / "OneDrive - Works" / "site")
    shop.run("2078-01-03T08:00")
    (shop.site.outbox / "promises.csv").unlink()
    (shop.site.outbox / "promises.csv").mkdir()
    shutil.rmtree(shop.site.backups)
    shop.write_plant(PLANT + "[alerts]\nwebhook = true")
    usage = shutil.disk_usage(tmp_path)._replace(free=50_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    monkeypatch.setattr(zone_data, "version_in_use", lambda: "2019c")
    monkeypatch.delenv("RETAKT_WEBHOOK_URL", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        found = problems(shop, taken.getsockname()[1])
    expected = ["synchronised", "backups: There is none", "promises.csv cannot be replaced", "50 MB are free"]
    expected += ["the site has reached 2078", "upgrade tzdata", "Choose another with --port", "RETAKT_WEBHOOK_URL"]
    assert [words for words in expected if words not in found] == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no table of mounts")
def test_the_doctor_knows_a_share(shop, monkeypatch):
    device = shop.root.stat().st_dev
    linux = f"31 1 {os.major(device)}:{os.minor(device)} / /mnt rw - cifs //erp/plans rw"
    monkeypatch.setattr(shares, "mount_table", lambda: f"{linux}\n//erp/plans on {shop.root.resolve()} (smbfs, nodev)")
    assert "It is on a network share" in problems(shop)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert (shares.is_on_a_share(shop.site.inbox), shares.is_on_a_share(shop.root.parent)) == (True, False)


@pytest.fixture
def odd_site(tmp_path):
    return Workshop(tmp_path / "R&D 100% $ü").site


def test_the_service_of_this_system(odd_site, tmp_path):
    for port in (8600, 8601):
        said = command("service", "install", odd_site.root, "--port", port, "--into", tmp_path / "units")
    new, earlier = sorted((tmp_path / "units").iterdir())
    assert (f"Wrote {new}" in said, f"now {earlier}" in said) == (True, True)


@pytest.mark.parametrize(("host", "is_told"), [("127.0.0.1", False), ("0.0.0.0", True)])
def test_a_service_on_the_network_is_said_to_need_a_password(odd_site, tmp_path, host, is_told):
    said = command("service", "install", odd_site.root, "--host", host, "--into", tmp_path / "units")
    assert ("First set RETAKT_PASSWORD" in said) == is_told


def test_the_warning_of_a_clock_that_is_behind_ends_with_its_cause(shop):
    shop.run("09:00")
    assert [shop.run(time).tells("The clock says") for time in ("08:00", "09:05")] == [True, False]


def test_the_systemd_unit(odd_site, tmp_path):
    install(odd_site, ["--no-dashboard"], tmp_path, "linux")
    unit = next(tmp_path.glob("retakt-r-d-100-*.service")).read_text(encoding="utf-8")
    for line in ('R&D 100%% $$ü" "--no-dashboard"', "Wants=network-online.target remote-fs.target", "Restart=always"):
        assert f"{line}\n" in unit


def test_the_windows_task_starts_again_each_minute(odd_site, tmp_path):
    install(odd_site, [], tmp_path, "win32")
    task = ElementTree.parse(next(tmp_path.glob("*.xml")))
    settings = [
        task.findtext(f".//{{*}}{tag}") for tag in ("Interval", "MultipleInstancesPolicy", "ExecutionTimeLimit")
    ]
    assert settings == ["PT1M", "IgnoreNew", "PT0S"]
    assert task.findtext(".//{*}Arguments").endswith(f'run "{odd_site.root.resolve()}"')


@pytest.mark.slow
def test_the_launchd_agents_command_runs_and_logs(odd_site, tmp_path, kernels):
    install(odd_site, ["--once"], tmp_path, "darwin")
    agent = plistlib.loads(next(tmp_path.glob("*.plist")).read_bytes())
    odd_site.database.write_bytes(b"not a database" * 100)
    assert (agent["KeepAlive"], subprocess.run(agent["ProgramArguments"], timeout=300).returncode) == (True, 2)
    assert "retakt restore" in (odd_site.root / "retakt.log").read_text(encoding="utf-8")


@pytest.mark.parametrize(("systems", "holds"), [("2019c", tzdata.IANA_VERSION), ("2099a", "2099a")])
def test_the_newer_zone_data_holds(tmp_path, monkeypatch, systems, holds):
    (tmp_path / "tzdata.zi").write_text(f"# version {systems}\n")
    monkeypatch.delenv("PYTHONTZPATH", raising=False)
    usual = zoneinfo.TZPATH
    try:
        zoneinfo.reset_tzpath([str(tmp_path)])
        zone_data.prefer_the_newer()
        assert (zone_data.version_in_use(), bool(zoneinfo.TZPATH)) == (holds, holds == systems)
    finally:
        zoneinfo.reset_tzpath(usual)


def test_a_quote_waits_for_the_compiled_search(shop, monkeypatch):
    prepared = []
    monkeypatch.setattr(cache, "is_ready", lambda: bool(prepared))
    monkeypatch.setattr(cache, "prepare", lambda: prepared.append(True))
    command("quote", shop.root, "--product", "bolt", "--seconds", 0)
    assert not prepared
    command("quote", shop.root, "--product", "bolt", "--seconds", 0.01)
    assert prepared


def test_odd_names_reach_the_workbook():
    sheets = [Sheet("🔧" * 20 + end, {"order": 9}, [["A_x0042_"]]) for end in "ab"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(sheets, (), "🏭" * 70)))
    assert book.sheet_names == ["🔧" * 15, "🔧" * 13 + " 2"]
    assert book.get_sheet_by_index(0).to_python() == [["order"], ["A_x0042_"]]


@pytest.mark.slow
def test_a_child_ends_with_its_parent():
    child = "from retakt.solvers.lifeline import *; end_with_parent(); import numpy; print(flush=True); time.sleep(999)"
    with subprocess.Popen([sys.executable, "-c", child], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdin.close()
        assert process.wait(120) == 0
