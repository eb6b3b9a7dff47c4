"""Scenarios and the odds, in real Chromium against the real daemon."""

from playwright.sync_api import expect
from support.sites import PLANT


def test_changes_are_collected_compared_and_applied_or_discarded(shop, running, visit):
    shop.order("A1", release="09:00", due="11:05")
    shop.order("A2", release="09:00", due="05 12:00")
    daemon = running()
    planner, before = visit(daemon.port, "?view=Orders"), shop.plan()
    planner.sees("At riskA1", ".tile.late")
    planner.sees("At risk", ".orders tr.warn")
    planner.sees("%", ".orders tr.good")
    planner.sees("Too few steps have been reported", ".quiet")

    planner.go_to("Scenarios")
    planner.upload("rush.csv", "order,product,due,late_cost\nR1,bolt,2027-01-04 10:30,900\n")
    planner.sees("rush.csv", ".changes")
    planner.press("Machine", planner.page.locator(".st-key-card-scenario"))
    planner.pick("Machine", "press", planner.panel)
    planner.press("Add to the scenario")
    planner.sees("press down, from now", ".changes")
    planner.press("Plan it")
    planner.sees("Orders planned23", ".sides tr")
    planner.sees("Late orders02", ".sides tr")
    planner.sees("A1", ".comparison")
    assert shop.plan() == before

    planner.press("New scenario")
    expect(planner.page.locator(".changes tbody tr")).to_have_count(0)
    planner.upload("plant.toml", PLANT + "[tariff]\nprice = 0.5\n")
    planner.sees("plant.toml", ".changes")
    planner.press("Discard")
    planner.sees("rush.csv", ".changes")
    planner.press("Apply")
    daemon.settles(lambda plan: plan.order("R1") and plan["stops"])
    planner.sees("What if?")
    assert shop.site.plant.read_text() == PLANT
    assert list((shop.root / "scenarios").iterdir()) == []
