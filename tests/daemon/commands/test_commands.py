import json
import subprocess
import sys

import pytest
from support.daemons import retakt
from support.sites import PLANT, iso

from retakt.daemon.planning.quote import quote
from retakt.daemon.reading import Refused
from retakt.daemon.service import queries
from retakt.daemon.service.site_copy import copy_of


@pytest.mark.slow
def test_a_newcomers_first_commands(tmp_path, kernels):
    site = tmp_path / "new" / "site"
    assert retakt("init", site).returncode == 0
    assert "already exists" in retakt("init", site).stderr
    assert "orders.csv is good" in retakt("check", site).stdout
    assert "no plan yet" in retakt("status", site).stdout
    assert retakt("run", site, "--once", "--seconds", 0.01).returncode == 0
    status = json.loads(retakt("status", site, "--json").stdout)
    assert (status["alive"], status["version"], status["settled"]) == (False, 1, True)
    assert status["summary"]["accepted"] > 0


@pytest.mark.slow
def test_help_imports_nothing_heavy():
    code = "import sys, retakt.daemon.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "numpy", "pydantic", "rich", "streamlit", "sqlite3"} & set(loaded)
    assert "quote" in retakt("--help").stdout


@pytest.mark.slow
def test_once_exits_with_1_if_a_file_was_refused_and_status_tells(shop):
    shop.order("A", due="09:00")
    shop.drop({"order": "B", "product": "blot"}, name="bad.csv")
    assert retakt("run", shop.root, "--once", "--now", iso("08:00"), "--iterations", 100).returncode == 1
    told = retakt("status", shop.root).stdout
    assert "Late: A, by 1.0 h" in told
    assert "Refused: bad.csv" in told


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "{site}/nowhere", "--once"], "plant.toml does not exist"),
        (["run", "{site}", "--now", "Monday"], "--now Monday is not a time"),
        (["run", "{site}", "--solver", "magic"], "There is no solver called magic"),
        (["init", "{site}/new", "--example", "bakery"], "There is no example called bakery"),
        (["status", "{site}/nowhere"], "is not a site"),
        (["reschedule", "{site}"], "Retakt is not running"),
        (["check", "{site}", "{site}/missing.csv"], "missing.csv cannot be used: no such file"),
        (["backup", "{site}", "{site}/copy.db"], "nothing to back up"),
        (["quote", "{site}"], "Give either a file, or options"),
    ],
)
def test_mistakes_are_sentences_and_change_nothing(shop, arguments, words):
    before = shop.contents()
    done = retakt(*(argument.format(site=shop.root) for argument in arguments))
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (2, True, False), done.stderr
    assert shop.contents() == before


@pytest.mark.slow
def test_check_judges_files_against_the_sites_state_and_changes_nothing(shop):
    shop.order("A")
    shop.run("08:00")
    good, bad = shop.report("A", "cut", "started"), shop.report("Z", "cut", "started")
    before = shop.contents()
    assert retakt("check", shop.root, good).returncode == 0
    done = retakt("check", shop.root, good, bad)
    assert (done.returncode, 'there is no order "Z"' in done.stdout) == (1, True)
    assert shop.contents() == before
    shop.write_plant(PLANT.replace("bolt", "screw"))
    assert "products.bolt is gone" in retakt("check", shop.root, "--now", iso("08:30")).stderr


@pytest.fixture
def booked(shop):
    shop.order("A", due="10:00")
    shop.order("B", due="11:00")
    shop.run("08:00")
    return shop


def test_a_quote_tells_when_at_what_cost_and_who_gets_later(booked):
    before = booked.contents()
    rush = {"order": "R", "product": "bolt", "due": iso("11:00"), "late_cost": 1000}
    with copy_of(booked.site, queries.status(booked.site).now + 600) as what_if:
        found = quote(what_if, [rush], seconds=0.2)
    assert [(order["order"], order["end"]) for order in found.orders] == [("R", iso("11:00:00+00:00"))]
    assert [(delay.order, delay.hours, delay.newly_late) for delay in found.later] == [("B", 1, True)]
    assert (found.cost, found.costs["lateness"], found.moved) == (102, 100, 2)
    with pytest.raises(Refused, match="blot"):
        queries.quote(booked.site, [rush | {"product": "blot"}])
    assert booked.contents() == before


@pytest.mark.slow
def test_a_stoppage_is_quoted_and_committed_from_the_command_line(booked):
    asked = ["quote", booked.root, "--now", iso("08:00"), "--seconds", 0.1, "--maintenance", "press"]
    asked += ["--from", iso("10:00"), "--until", iso("12:00")]
    assert "B ends 2.0 h later, 2027-01-04 13:00: 2.0 h past its promise" in retakt(*asked).stdout
    assert not any(booked.site.inbox.iterdir())
    assert json.loads(retakt(*asked, "--json", "--commit").stdout)["later"][0]["order"] == "B"
    assert booked.run("08:00").place("B", "form") == "press 12:00-13:00"


@pytest.mark.slow
def test_compare_runs_the_solvers_that_fit_on_stored_and_waiting_orders_and_changes_nothing(booked):
    booked.order("C", due="09:00")
    before = booked.contents()
    asked = ["compare", booked.root, "--now", iso("08:00"), "--seconds", 0.2]
    rows = {row["solver"]: row for row in json.loads(retakt(*asked, "--json").stdout)}
    assert list(rows) == ["auto", "ehts", "ga-ts", "ga-vns", "iga-ts", "ga-ts-precast", "exact"]
    assert "plans orders of one step" in rows["ga-vns"]["misfit"]
    # Three orders of two hours through two machines end at 10:00, 11:00 and 12:00; they are due an hour before.
    assert {(rows[name]["cost"], rows[name]["late_hours"]) for name in ("auto", "ga-ts", "iga-ts")} == {(300, 3)}
    told = retakt(*asked, "--solver", "auto", "--solver", "ga-vns").stdout.splitlines()
    assert told[2].split()[:2] == ["auto", "300.00"]
    assert told[-1].startswith("Not run: ga-vns plans orders of one step")
    assert booked.contents() == before
