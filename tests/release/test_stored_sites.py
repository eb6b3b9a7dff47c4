"""What users stored with a release opens, whole."""

import json
import shutil

from support.commands import command
from support.sites import Published, Workshop, brief

from retakt.daemon.service import queries
from retakt.daemon.site import Site


def replanned(site, now):
    command("run", site, "--once", "--now", f"2027-01-04T{now}", "--iterations", 3000, "--threads", 1)
    return Published(json.loads((site / "outbox" / "schedule.json").read_bytes()))


def has_all_of(today, stored):
    """Fields may have been added since."""
    if isinstance(stored, dict):
        return all(has_all_of(today[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return all(has_all_of(*pair) for pair in zip(today, stored, strict=True))
    return today == stored


def test_started_work_pins_promises_stops_routes_and_prices_survive(old_site):
    before = Published(json.loads((old_site / "outbox" / "schedule.json").read_bytes()))
    assert has_all_of(queries.plan(Site(old_site)), before)
    assert [file.name for file in queries.refusals(Site(old_site))] == ["typo.csv"]
    assert [order.order for order in queries.rejected_orders(Site(old_site))] == ["hopeless"]

    plan = replanned(old_site, "10:00")
    assert plan["version"] == before["version"] + 1
    assert plan.promises == before.promises
    assert brief(plan.promises["promised"]) == "05 12:00"
    assert plan.order("waiting")["status"] == "waiting"
    assert plan.place("running", "cut") == "saw 08:30-09:30 10:30-11:20"
    assert plan.place("pinned", "form") == "press 16:00-17:00"
    assert [op["step"] for op in plan["operations"] if op["order"] == "one-off"] == ["saw off", "bend"]
    assert plan.operation("promised", "tap")["machine"] == "press"
    assert plan.machine("press")["downtime"] == before.machine("press")["downtime"]
    assert [price["price"] for price in plan["prices"] if price["band"] == "market"] == [0.13, 0.17, 0.08]


def test_its_archived_files_sent_again_are_repeats(old_site):
    shutil.copytree(old_site / "archive", old_site / "inbox", ignore=shutil.ignore_patterns("orders.csv"))
    assert replanned(old_site, "10:00")["causes"] == ["run once"]


def test_its_closed_orders_stay_closed(old_site):
    (old_site / "inbox").mkdir()
    lines = (old_site / "archive" / "orders.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    (old_site / "inbox" / "orders.csv").write_text("".join(lines[:-1]), encoding="utf-8")
    assert set(replanned(old_site, "10:00").promises) == {"running", "pinned", "promised", "one-off"}


def test_a_file_that_was_logged_but_never_planned_is_not_lost(release, tmp_path, kernels):
    """Its last plan is of Monday 10:30. A file with the order "logged" was taken after that, and never planned."""
    shop = Workshop(tmp_path, (release / "unplanned-file" / "plant.toml").read_text(encoding="utf-8"))
    shutil.copy(release / "unplanned-file" / "retakt.db", shop.site.database)
    before = queries.plan(shop.site)
    assert [plan["version"] for plan in queries.history(shop.site)] == [2, 1]
    assert [order.order for order in queries.rejected_orders(shop.site)] == ["hopeless"]

    shop.order("finished", due="10:00")
    plan = shop.run("10:45")
    assert plan["causes"] == ["new order logged"]
    assert {order["order"] for order in plan["orders"]} == {"running", "pinned", "nut", "one-off", "waiting", "logged"}
    assert all(plan.order(order["order"])["promise"] == order["promise"] for order in before["orders"])
    assert plan.place("running", "cut") == "saw 10:10-10:20 11:00-11:50"
    assert plan.place("pinned", "form") == "press 16:00-17:00"
    assert plan.machine("spare")["speed"] == 0.5
    assert [price["price"] for price in plan["prices"] if price["band"] == "market"] == [0.05]

    shop.report("finished", "form", "scrapped")
    assert brief(shop.run("11:00").order("finished")["promise"]) == "10:00"


def test_a_file_that_it_took_can_be_undone_and_its_reports_are_history(old_site):
    assert replanned(old_site, "10:00").machine("press")["downtime"]
    command("undo", old_site, "states.csv")
    command("undo", old_site, "prices.csv")
    plan = replanned(old_site, "10:05")
    assert (plan.machine("press")["downtime"], plan.place("running", "cut")) == ([], "saw 08:30-10:20")
    assert "market" not in {price["band"] for price in plan["prices"]}
    assert [(step.order, step.step) for step in queries.what_happened(Site(old_site)).steps] == [("running", "cut")]
