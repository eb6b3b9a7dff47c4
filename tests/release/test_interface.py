"""A program written against a release keeps working: every name, argument, flag, route and field of its manual."""

import csv
import json
import re
from datetime import datetime
from importlib import import_module

import openpyxl
import pytest
from support.commands import command
from support.daemons import retakt
from support.pages import dashboard_alone, fetch
from typer.main import get_command

from retakt.daemon.api import PlantError, Refused, Schedule, load_plant, solve
from retakt.daemon.cli import app

NOW = "2027-01-04T09:45"
FLAGS = {
    "": "--verbose --version",
    "demo": "example --port --host",
    "init": "site --example",
    "run": "site --once --no-dashboard --port --host --now --seconds --iterations --seed --threads --solver --cold",
    "check": "site files --now",
    "status": "site --json",
    "reschedule": "site",
    "quote": "site file --product --quantity --due --order --down --maintenance --from --until --commit --seconds "
    "--now --json",
    "compare": "site --solver --seconds --seed --threads --now --json",
    "backup": "site file",
}
IMPORT_PATHS = {
    "retakt.daemon.api": "PlantError Refused Schedule load_plant solve",
    "retakt.daemon.cli": "main",
    "retakt.config.load": "PlantError",
    "retakt.config.plant": "Plant Planning Objective Tariff Band Daily Calendar Machine Product Step Cooling Spelling",
    "retakt.daemon.reading.faults": "Refused Fault",
    "retakt.daemon.document": "Document Heading OrderEntry OperationEntry MachineEntry Block Price Changes Summary "
    "SearchEntry",
}
GAUGES = (
    "up searching troubles refused_files plan_version plan_settled plan_age_seconds orders operations late_orders "
    "late_hours energy_bill revenue cost"
)


def fields(value, path=""):
    """Each path to a value, with its JSON type."""
    if isinstance(value, dict):
        return {field for key, inner in value.items() for field in fields(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {(path, list)} | {field for inner in value for field in fields(inner, f"{path}[]")}
    return {(path, None)} | ({(path, float if type(value) is int else type(value))} if value is not None else set())


def lost_fields(old_file, new):
    return fields(json.loads(old_file.read_bytes())) - fields(new)


def test_lost_fields_and_changed_types_are_seen(tmp_path):
    (tmp_path / "old").write_text('{"a": [{"b": 1, "c": "x"}]}')
    assert lost_fields(tmp_path / "old", {"a": [{"b": 1.5, "c": "y", "d": 0}]}) == set()
    assert lost_fields(tmp_path / "old", {"a": [{"c": 1}]}) == {(".a[].b", None), (".a[].b", float), (".a[].c", str)}


@pytest.mark.parametrize("module", IMPORT_PATHS)
def test_import_paths(module):
    assert set(IMPORT_PATHS[module].split()) <= set(vars(import_module(module)))


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    root = get_command(app)
    offered = [flag for parameter in (root.commands[name] if name else root).params for flag in parameter.opts]
    assert [flag for flag in offered if flag in FLAGS[name].split()] == FLAGS[name].split()


def test_python(release, tmp_path, kernels):
    plant, archive = load_plant(path=str(release / "site" / "plant.toml")), release / "site" / "archive"
    inputs = archive / "routes.csv", str(archive / "orders.csv"), [{"machine": "saw", "state": "down"}]
    keywords = {"now": datetime(2027, 1, 4, 8), "solver": "auto", "seed": 2, "threads": 1}
    first = solve(plant, *inputs, seconds=0.05, **keywords)
    second = solve(plant, *inputs, iterations=100, warm_start=first, **keywords)
    assert isinstance(second, Schedule)
    assert {"status", "promise", "end", "late_hours", "reason"} <= second.orders["running"].keys()
    assert {"order", "step", "machine", "start", "end", "work"} <= second.operations[0].keys()
    assert second.costs["total"] <= first.costs["total"]
    assert {"machines", "energy", "warnings", "search"} <= second.document.keys()
    assert second.orders["waiting"]["status"] == "waiting"

    with pytest.raises(Refused) as refusal:
        solve(plant, release / "site" / "rejected" / "typo.csv")
    place, column, cause, remedy = refusal.value.faults[0]
    assert (place, column, "blot" in cause, "bolt" in remedy) == ("row 2", "product", True, True)
    with pytest.raises(ValueError, match="magic"):
        solve(plant, solver="magic")
    with pytest.raises(PlantError):
        load_plant(tmp_path / "missing.toml")


def test_the_outbox(release, old_site):
    (old_site / "inbox").mkdir()
    (old_site / "inbox" / "stop.csv").write_text("machine,state,from,until\npress,down,2027-01-04 11:00,2027-01-06\n")
    command("run", old_site, "--once", "--no-dashboard", "--now", NOW, "--seconds", 0.05, "--seed", 2, "--cold")
    old, new = release / "site" / "outbox", old_site / "outbox"
    plan = json.loads((new / "schedule.json").read_bytes())
    assert plan["format"] == 1
    assert lost_fields(old / "schedule.json", plan) == set()
    for name in ("schedule.csv", "promises.csv"):
        was, now = (next(csv.reader((box / name).read_text(encoding="utf-8").splitlines())) for box in (old, new))
        assert now[: len(was)] == was
    was, now = (openpyxl.load_workbook(box / "schedule.xlsx") for box in (old, new))
    for sheet in was:
        headings = [cell.value for cell in sheet[1]]
        assert [cell.value for cell in now[sheet.title][1]][: len(headings)] == headings


def test_what_commands_print_for_scripts(release, old_site):
    briefly = "--now", NOW, "--seconds", 0.05
    asked = {
        "status": [],
        "quote": ["--product", "bolt", "--quantity", 3, "--due", "2027-01-05", "--down", "saw", *briefly],
        "compare": ["--solver", "auto", "--seed", 1, "--threads", 1, *briefly],
    }
    for name, flags in asked.items():
        printed = json.loads(command(name, old_site, *flags, "--json"))
        assert lost_fields(release / "printed" / f"{name}.json", printed) == set()


@pytest.mark.slow
def test_the_other_commands(old_site, tmp_path):
    stop = "--from", "2027-01-04T12:00", "--until", "2027-01-04T13:00", "--now", NOW, "--seconds", 0
    command("quote", old_site, "--down", "saw", "--maintenance", "press", *stop)
    command("quote", old_site, "--order", "B7", "--product", "bolt", "--now", NOW, "--seconds", 0, "--commit")
    assert len(list((old_site / "inbox").iterdir())) == 1
    command("check", old_site, "--now", NOW)
    command("check", old_site, old_site / "rejected" / "typo.csv", exits=1)
    command("backup", old_site, tmp_path / "copy.db")
    assert (tmp_path / "copy.db").stat().st_size
    for example in ("forge", "galvanising", "toolroom", "urea", "electronics", "precast"):
        command("init", tmp_path / example, "--example", example)
    for solver in ("auto", "exact", "ehts", "ga-ts", "ga-vns", "iga-ts", "ga-ts-precast"):
        command("run", tmp_path / "urea", "--once", "--solver", solver, "--seconds", 0)


@pytest.mark.slow
def test_python_m_and_the_exit_code_of_a_failure(tmp_path):
    assert retakt("--version").stdout.startswith("retakt ")
    assert retakt("--verbose", "reschedule", tmp_path).returncode == 2


@pytest.mark.slow
def test_the_routes(old_site):
    passwords = {"RETAKT_PASSWORD": "planner", "RETAKT_VIEW_PASSWORD": "wall", "RETAKT_HOSTS": "plan.example"}
    with dashboard_alone(old_site, **passwords) as port:
        health, schedule, metrics = (
            fetch(port, f"/api/{route}", Authorization="Bearer wall", Host="plan.example")
            for route in ("health", "schedule", "metrics")
        )
    assert health.status == 503
    assert {"alive", "version", "searching", "troubles"} <= json.loads(health.text).keys()
    assert json.loads(schedule.text) == json.loads((old_site / "outbox" / "schedule.json").read_bytes())
    assert set(GAUGES.split()) <= set(re.findall(r"^retakt_(\w+)", metrics.text, re.MULTILINE))
