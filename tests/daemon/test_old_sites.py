"""Databases written by released versions must go on working. Add a fixture for each format; never remake one."""

import shutil
from pathlib import Path

from support.sites import Workshop, brief

from retakt.daemon import view

FIXTURES = Path(__file__).parent / "fixtures"


def test_a_site_of_format_1_is_opened_and_replanned(tmp_path, kernels):
    """Its last plan is of Monday 10:30. A file with the order "logged" was taken after that, and never planned."""
    shop = Workshop(tmp_path, (FIXTURES / "format-1" / "plant.toml").read_text(encoding="utf-8"))
    shutil.copy(FIXTURES / "format-1" / "retakt.db", shop.site.database)
    before = view.plan(shop.site)
    assert [plan["version"] for plan in view.history(shop.site)] == [2, 1]
    assert [order.order for order in view.rejected_orders(shop.site)] == ["hopeless"]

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
