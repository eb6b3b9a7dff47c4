"""The forms, in real Chromium against the real daemon."""

import csv
import io

import openpyxl
from playwright.sync_api import expect
from support.sites import PLANT

WORKS = PLANT.replace("[machines.press]", "[machines.press]\nwork_kw = 100\nneeds = { setters = 1 }").replace(
    "[machines.spare]", '[machines.spare]\ncalendar = "day"'
)
WORKS += """
[tariff]
price = 0.2
demand = [{ price = 1 }]
[resources.setters]
count = 1
[calendars.day]
shifts = [{ from = "06:00", to = "22:00", days = ["mon", "tue", "wed", "thu", "fri"] }]
"""


def test_what_befalls_the_plant_is_tried_reported_and_called_off(shop, running, visit):
    shop.write_plant(WORKS)
    shop.order("A1", release="09:00", due="11:00")
    daemon = running()
    planner, before = visit(daemon.port, "?view=Floor"), shop.plan()

    def stops():
        return [
            (stop["name"], stop["state"], stop["start"][5:16], (stop["end"] or "")[5:16])
            for stop in shop.plan()["stops"]
        ]

    planner.open_form("Machine", "Report")
    planner.pick("Machine", "saw", planner.panel)
    planner.press("Try it first")
    planner.sees("Newly late1 orderA1", ".quote")
    planner.sees("saw is down with no end", ".quote")
    assert shop.plan() == before
    planner.press("Maintenance", planner.panel)
    planner.type_in("From", "202701")
    planner.press("Send", planner.panel)
    expect(planner.panel.get_by_text("only half typed")).to_be_visible()
    planner.type_in("From", "20270120")
    planner.sees("saw in maintenance, Wed 20 Jan 00:00 to 24:00", ".request")
    planner.send("saw in maintenance, Wed 20 Jan 00:00 to 24:00")
    assert stops() == [("saw", "maintenance", "01-20T00:00", "01-21T00:00")]

    planner.open_form("Machine", "Report")
    planner.pick("Machine", "saw", planner.panel)
    planner.press("Repaired", planner.panel)
    planner.send("saw repaired", outcome="Taken in")
    planner.sees("This still stands: maintenance, Wed 20 Jan", ".receipts .warn")
    planner.press("Call off")
    daemon.settles(lambda plan: not plan["stops"])

    planner.open_form("Extra or closed shift", "Report")
    planner.type_in("From", "20270109")
    planner.type_in("From: time", "0600")
    planner.type_in("Until: time", "1400")
    planner.send("extra shift for day, Sat 9 Jan 06:00 to 14:00")
    planner.open_form("Crew or tool", "Report")
    planner.send("1 of setters away, from now")
    assert [stop[:2] for stop in stops()] == [("setters", "down"), ("day", "open")]
    planner.press("Back", planner.page.locator(".stops"))
    planner.send("1 of setters back")

    planner.go_to("Energy")
    expect(planner.page.locator(".chart-load[data-drawn]")).to_be_visible()
    planner.sees("A1form · press", ".peaks")
    planner.press("Power limit")
    planner.panel.get_by_label("At most").fill("0")
    planner.type_in("Until: time", "1300")
    planner.send("at most 0 kW, Mon 4 Jan 08:0")
    assert daemon.settles(lambda plan: plan.place("A1", "form") != "press 10:00-11:00")
    planner.sees("Cap", ".chart-load .legend")
    planner.go_to("Floor")
    planner.press("Call off", planner.page.locator(".stops tr", has_text="Power limit0 kW"))
    daemon.settles(lambda plan: [stop["name"] for stop in plan["stops"]] == ["day"])


def test_a_planner_s_word_on_an_order_takes_effect(shop, running, visit):
    shop.order("A1", "=1+1", release="09:00", due="18:00", optional="yes", revenue=5000, quantity=10)
    daemon = running()
    planner = visit(daemon.port)
    planner.find("A1")
    card = planner.page.locator(".order")

    def begin(action):
        planner.press(action, card)
        planner.sees("Change an order", ".heading")

    def act(action, confirmation, holds):
        begin(action)
        planner.send(confirmation)
        return daemon.settles(holds)

    begin("Pin")
    planner.panel.get_by_role("combobox", name="Machine").click()
    expect(planner.page.get_by_role("option")).to_have_text(["saw"])
    planner.page.get_by_role("option").click()
    planner.type_in("Start at (any time, if empty): time", "0830")
    planner.send("pin A1, cut: saw, Mon 4 Jan 08:30", outcome="Taken in")
    planner.sees("cannot be kept: the order is not released by then. It starts at 09:00", ".receipts .warn")
    act("Release", "release A1, cut", lambda plan: not plan.operation("A1", "cut")["pinned"])

    planner.go_to("Orders")
    act("Reject", "Reject: A1", lambda plan: "A1" not in plan.promises)
    act("Accept", "Accept: A1", lambda plan: "A1" in plan.promises)
    act("Hold", "Hold: A1", lambda plan: plan.order("A1")["held"])
    act("Resume", "Resume: A1", lambda plan: not plan.order("A1")["held"])
    act("Put first", "Put first: A1", lambda plan: plan.order("A1")["urgency"] == "first")

    begin("Quantity or date")
    planner.panel.get_by_label("Quantity", exact=True).fill("12")
    planner.press("Try it first")
    planner.sees("A1", ".comparison")
    planner.send("A1: Quantity 10 → 12", "Commit")
    begin("Progress")
    planner.press("Paused", planner.panel)
    planner.panel.get_by_label("Pieces done so far").fill("4")
    planner.panel.get_by_label("Scrap so far").fill("1")
    planner.press("Send", planner.panel)
    daemon.settles(lambda plan: plan.order("A1")["short"])
    planner.sees("paused, as reported4 of 12 done, 1 scrapped", ".orders")
    planner.sees("1 short", ".orders")

    table = planner.download("This table").decode("utf-8-sig")
    assert [row["Order"] for row in csv.DictReader(io.StringIO(table))].count("=1+1") == 0 < table.count("=1+1")
    assert openpyxl.load_workbook(io.BytesIO(planner.download("schedule.xlsx"))).sheetnames
    act("Cancel order", "Cancel order: A1", lambda plan: not plan.order("A1"))

    planner.open_form("New order")
    planner.press("Send", planner.panel)
    planner.sees("Give the order a number or name", ".note")
    planner.panel.get_by_role("textbox", name="Order").fill("R1")
    planner.panel.get_by_text("Rush:").click()
    planner.press("Try it first")
    planner.sees("We can deliver", ".quote")
    quoted = planner.panel.locator(".tile strong").first.inner_text()
    assert shop.plan().order("R1") is None
    planner.send("rush order R1, 1 × bolt", "Commit")
    rushed = daemon.settles(lambda plan: plan.order("R1")).order("R1")
    assert (rushed["promise"][11:16], rushed["urgency"]) == (quoted[-5:], "rush")
