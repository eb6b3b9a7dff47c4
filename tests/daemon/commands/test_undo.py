"""`retakt undo`: no mistake without a way back."""

import pytest
from support.commands import command
from support.sites import PLANT, brief

from retakt.daemon.service import queries
from retakt.daemon.site import SiteError


@pytest.mark.parametrize(
    "row",
    [
        {"order": "B", "step": "form", "state": "finished"},
        {"order": "B", "status": "cancelled"},
        {"order": "B", "product": "bolt", "quantity": 500},
        {"order": "C", "product": "bolt", "release": "12:00"},
        {"machine": "press", "state": "down", "until": "20 08:00"},
        {"machine": "press", "state": "slow", "speed": 0.5},
        {"action": "promise", "order": "B", "at": "20 08:00"},
        {"product": "bolt", "step": "melt", "machine": "spare", "time": 1},
        {"order": "B", "step": "melt", "machine": "spare", "time": 1},
        {"from": "08:00", "until": "20 08:00", "price": 81},
    ],
    ids=str,
)
def test_a_file_is_taken_back_as_if_it_had_never_come(busy, row):
    before = busy.run("08:10")
    busy.drop(row, name="oops.csv")
    assert busy.run("08:10")["version"] > before["version"]
    assert "Took back oops.csv" in command("undo", busy.root, "oops.csv")
    plan = busy.run("08:10")
    assert (plan.places, plan.promises, plan["prices"]) == (before.places, before.promises, before["prices"])
    assert plan["warnings"] == []
    assert (busy.site.archive / "oops.csv").exists()


def test_what_other_files_reported_stays(busy):
    busy.drop({"order": "A", "product": "bolt", "quantity": 5}, name="oops.csv")
    busy.run("08:10")
    busy.report("A", "cut", "finished", at="08:40")
    busy.order("C")
    busy.run("08:45")
    command("undo", busy.root, "oops.csv")
    plan = busy.run("08:50")
    assert (plan.names, plan.order("A")["quantity"]) == (["A", "B", "C"], 1)
    assert (plan.place("A", "cut"), brief(plan.promises["A"])) == ("saw 08:00-08:40", "10:00")


def test_each_undo_takes_the_latest_file_of_that_name(busy):
    for quantity in (2, 3):
        busy.drop({"order": "B", "product": "bolt", "quantity": quantity}, name="export.csv")
        busy.run("08:10")
    for quantity in (2, 1):
        command("undo", busy.root, "export.csv")
        assert busy.plan().order("B")["quantity"] == quantity
    with pytest.raises(SiteError, match="has been taken, or it is taken back already"):
        command("undo", busy.root, "export.csv")


def test_a_snapshot_that_ended_orders_gives_them_back(shop):
    shop.write_plant(PLANT + '[import]\nsnapshot = ["open*"]\n')
    for names in ("AB", "A"):
        shop.drop(*({"order": name, "product": "bolt", "release": "12:00"} for name in names), name="open.csv")
        plan = shop.run("08:00")
    assert plan.names == ["A"]
    command("undo", shop.root, "open.csv")
    assert shop.run("08:10").names == ["A", "B"]


def test_a_mistyped_year_is_told_with_the_command_that_brings_the_clock_back(busy):
    before = busy.plan()
    plan = busy.run("2028-01-04T08:00")
    assert (plan.names, plan.tells(f"--to {before['version']}` brings it back")) == ([], True)
    assert busy.run("08:05").tells(f"--to {before['version']}` brings it back")
    command("undo", busy.root, "--to", before["version"])
    assert (busy.plan().places, busy.plan()["now"]) == (before.places, before["now"])
    after = busy.run("08:05")
    assert (after.places, after.promises, after["warnings"]) == (before.places, before.promises, [])
    assert after["version"] > plan["version"] + 2
    assert brief(after["now"]) == "08:05"


def test_files_that_were_passed_by_going_back_can_be_dropped_again(busy):
    version = busy.plan()["version"]
    busy.order("C")
    busy.run("08:10")
    assert "The files taken since (1) no longer count" in command("undo", busy.root, "--to", version)
    assert busy.run("08:20").names == ["A", "B"]
    busy.order("C")
    assert busy.run("08:30").names == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [((), "The latest files:"), (("file01.csv",), "Did you mean"), (("--to", 99), "The nearest that are kept: 1.")],
)
def test_an_undo_that_cannot_be_done_says_what_can(busy, arguments, words):
    with pytest.raises(SiteError, match=words):
        command("undo", busy.root, *arguments)
    assert (list(busy.site.inbox.iterdir()), queries.refusals(busy.site)) == ([], [])


def test_a_running_daemon_does_the_undo(shop, start_daemon):
    shop.order("A", release="12:00")
    daemon = start_daemon(shop)
    daemon.settles(lambda plan: plan.order("A"))
    shop.drop({"order": "A", "status": "cancelled"}, name="oops.csv")
    daemon.settles(lambda plan: not plan.order("A"))
    assert "Took back oops.csv" in command("undo", shop.root, "oops.csv")
    daemon.settles(lambda plan: plan.order("A"))


def test_an_earlier_file_is_named_by_its_place_and_going_back_says_that_it_counts_again(busy):
    for name in "CD":
        busy.drop({"order": name, "product": "bolt"}, name="new.csv")
        plan = busy.run("08:10")
    command("undo", busy.root, "archive/new.csv")
    assert busy.plan().names == ["A", "B", "D"]
    assert "counts again: new.csv" in command("undo", busy.root, "--to", plan["version"])
