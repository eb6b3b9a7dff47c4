"""The page in real Chromium, against the real daemon."""

import csv
import io
import json

import openpyxl
from playwright.sync_api import expect
from support.daemons import wait_for
from support.pages import dashboard_alone, fetch
from support.sites import PLANT

POWERED = PLANT.replace("[machines.press]", "[machines.press]\nwork_kw = 100") + "[tariff]\nprice = 0.2\n"


def upload(planner, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    planner.page.locator("input[type=file]").set_input_files(file)


def test_files_from_an_empty_site_to_a_stopped_daemon(shop, running, visit):
    daemon = running()
    planner = visit(daemon.port)
    planner.sees("There are no open orders")
    planner.sees(str(shop.site.inbox))

    shop.order("A1", release="10:00", due="11:30")
    planner.sees_plan(daemon.settles(lambda plan: plan.order("A1")))
    late = [(bar["order"], bar["start"], bar["minutes"]) for bar in planner.bars("late")]
    assert late == [("A1", "2027-01-04 10:00:00", 60), ("A1", "2027-01-04 11:00:00", 60)]
    planner.sees("0 of 1 order", ".tile")
    planner.sees("30 min", ".tile")
    assert json.loads(fetch(daemon.port, "/api/schedule").text) == shop.plan()
    assert fetch(daemon.port, "/api/health").status == 200

    shop.drop({"order": "A2", "product": "blot"}, name="typo.csv")
    planner.sees("Refused: typo.csv", ".note")
    planner.go_to("Files")
    planner.sees("row 2", "table.plain")
    planner.press("Dealt with")
    expect(planner.page.get_by_text("Refused: typo.csv")).to_have_count(0)
    assert len(list(shop.site.rejected.rglob("typo.csv*"))) == 2

    upload(planner, "bad.csv", "order,product,quantity\nB1,bolt,-3\n")
    planner.sees("This file would be refused")
    upload(planner, "week 2.csv", "Auftrag;Produkt;Menge\nB1;bolt;1,5\n")
    planner.sees("Read as 1 order")
    assert shop.plan().order("B1") is None
    planner.press("Send to the inbox")
    planner.sees("Done: week 2.csv", ".receipts")
    assert daemon.settles(lambda plan: plan.order("B1")).order("B1")["quantity"] == 1.5
    assert b"quantity" in planner.download("orders.csv")

    daemon.process.terminate()
    planner.sees("Stopped", ".status-line")
    assert f"retakt run {shop.root.resolve()}" in planner.page.locator("body").get_attribute("data-lost")


def test_a_breakdown_is_repaired_under_a_zoom_a_selection_and_a_half_filled_form(shop, running, visit):
    shop.order("A1", "A2", "A3", release="09:00", due="18:00")
    daemon = running()
    planner = visit(daemon.port)
    planner.sees_plan(shop.plan())
    planner.click_bar("A2")
    planner.sees("PromisedMon 4 Jan 18:00", ".order")
    whole = planner.window()
    planner.drag(0.2, 0.6)
    zoomed = wait_for(lambda: planner.window() != whole and planner.window())

    planner.press("Machine")
    planner.pick("Machine", "press", planner.panel)
    hours = planner.panel.get_by_label("For how many hours")
    hours.fill("3")
    shop.order("A4", release="09:00", due="20:00")
    planner.sees_plan(daemon.settles(lambda plan: plan.order("A4")))
    expect(hours).to_have_value("3")
    planner.send("press down for 3 h")

    plan = daemon.settles(lambda plan: plan.machine("press")["downtime"])
    planner.sees_plan(plan)
    repaired = plan.machine("press")["downtime"][0]["end"]
    assert repaired.startswith("2027-01-04T11:0")
    assert min(op["start"] for op in plan["operations"] if op["machine"] == "press") == repaired
    assert len(planner.bars("down")) == 1
    assert repaired[:19].replace("T", " ") in [bar["start"] for bar in planner.bars("work")]
    assert planner.window() == zoomed
    planner.sees("A2", ".order")

    planner.go_to("Changes")
    planner.sees("press down until 11:0", ".heading")
    moved = list(csv.DictReader(io.StringIO(planner.download("What moved").decode("utf-8-sig"))))
    assert {row["Step"] for row in moved if "later" in row["Change"]} == {"form"}
    planner.go_to("Schedule")
    assert planner.window() == zoomed
    planner.press("Now")
    wait_for(lambda: planner.window() != zoomed)


def test_a_quote_changes_nothing_until_it_is_committed(shop, running, visit):
    shop.write_plant(POWERED)
    shop.order("A1", release="09:00", due="11:00")
    daemon = running()
    planner, before = visit(daemon.port), shop.plan()
    planner.press("Machine")
    planner.pick("Machine", "saw", planner.panel)
    planner.press("Maintenance", planner.panel)
    planner.panel.get_by_label("For how many hours").fill("4")
    planner.press("Try it first")
    planner.sees("1 newly late", ".quote")
    planner.press("Close", planner.panel)
    expect(planner.panel).to_have_count(0)

    planner.press("New order")
    planner.press("Send")
    planner.sees("Give the order a number or name", ".note")
    planner.panel.get_by_role("textbox", name="Order").fill("R1")
    planner.pick("Product", "bolt", planner.panel)
    planner.panel.get_by_text("Rush:").click()
    planner.press("Try it first")
    planner.sees("We can deliverMon 4 Jan 10:", ".quote")
    planner.sees("of which power +20", ".quote")
    planner.sees("A1", ".quote table")
    quoted = planner.panel.locator(".tile strong").first.inner_text()
    assert shop.plan() == before
    assert list(shop.site.inbox.iterdir()) == []

    planner.send("rush order R1", "Commit")
    assert daemon.settles(lambda plan: plan.order("R1")).order("R1")["promise"][11:16] == quoted[-5:]
    planner.go_to("Energy")
    planner.sees("200 kWh", ".tile")
    expect(planner.page.locator(".chart-load[data-drawn]")).to_be_visible()


def test_a_planner_s_word_on_an_order_takes_effect(shop, running, visit):
    shop.order("A1", "=1+1", release="09:00", due="18:00", optional="yes", revenue=500)
    daemon = running()
    planner = visit(daemon.port)
    planner.pick("Search", "A1")

    def act(action, confirmation, holds):
        planner.press(action)
        planner.sees("Change an order", ".heading")
        planner.send(confirmation)
        return daemon.settles(holds)

    act("Pin", "pin A1, cut", lambda plan: plan.operation("A1", "cut")["pinned"])
    act("Release", "release A1, cut", lambda plan: not plan.operation("A1", "cut")["pinned"])
    planner.go_to("Orders")
    act("Reject", "reject A1", lambda plan: "A1" not in plan.promises)
    act("Accept", "accept A1", lambda plan: "A1" in plan.promises)
    table = planner.download("This table").decode("utf-8-sig")
    assert [row["Order"] for row in csv.DictReader(io.StringIO(table))].count("=1+1") == 0 < table.count("=1+1")
    assert openpyxl.load_workbook(io.BytesIO(planner.download("Work lists (Excel)"))).sheetnames
    assert b"A1" in planner.download("Schedule")
    settled = act("Cancel order", "cancel A1", lambda plan: not plan.order("A1"))
    planner.press("Reschedule now")
    planner.sees("Done: reschedule", ".receipts")
    daemon.settles(lambda plan: plan["version"] > settled["version"])


def test_reports_from_the_floor_take_effect(shop, running, visit):
    shop.order("A1", release="09:00", due="18:00")
    daemon = running()
    planner = visit(daemon.port)

    def report(machine, state):
        planner.press("Machine")
        planner.pick("Machine", machine, planner.panel)
        planner.press(state, planner.panel)

    report("press", "Slow")
    expect(planner.panel.get_by_label("Speed")).to_have_value("50")
    planner.send("press slow, at 50%")
    assert daemon.settles(lambda plan: plan.machine("press")["speed"] == 0.5).place("A1", "form") == "press 10:00-12:00"

    report("saw", "Down")
    planner.press("Try it first")
    planner.sees("This assumes that it is back Mon 4 Jan", ".quote")
    planner.send("saw down", "Commit")
    planner.sees("Report the repair under Machine", ".note")
    report("saw", "Repaired")
    planner.send("saw repaired")
    expect(planner.page.get_by_text("Report the repair under Machine")).to_have_count(0)

    planner.pick("Search", "A1")
    planner.sees("Cancel order", ".st-key-card-order")
    expect(planner.page.get_by_role("button", name="Reject")).to_have_count(0)  # A1 is not optional
    planner.press("Progress")
    planner.press("Started", planner.panel)
    planner.send("A1, cut started")
    assert daemon.settles(lambda plan: plan.operation("A1", "cut")["started"]).place("A1", "cut").startswith("saw 08:0")


def test_a_bar_that_was_too_narrow_for_its_name_gains_it_with_room(shop, visit):
    shop.order("LONG-NAME", release="09:00", due="18:00")
    shop.run("08:00")
    with dashboard_alone(shop.root) as port:
        planner = visit(port, "?span=Week")
        planner.sees_plan(shop.plan())
        assert "LONG-NAME" not in planner.captions()
        planner.press("8 h")
        wait_for(lambda: planner.captions().count("LONG-NAME") == 2)


def test_logins_and_names_that_look_like_markup(shop, visit):
    image, link = "![x](/bait.png)", "<a href='/bait'><img src=/bait>x</a>"
    names = POWERED.replace("[machines.spare]", f'[machines."{link}"]').replace("spare =", f'"{link}" =')
    shop.write_plant(f'name = "{image}"{names}bands = [{{ name = "{link}", from = "00:00", to = "24:00", price = 1 }}]')
    shop.order(image, link, due="09:00")
    shop.drop({"order": "A2", "product": image + link}, name="__refused__.csv")
    shop.run("08:00", refused=1)
    with dashboard_alone(shop.root, RETAKT_PASSWORD="plänner", RETAKT_VIEW_PASSWORD="wall") as port:
        planner = visit(port, "?view=Files")
        planner.log_in("guess")
        planner.sees("That is not the password", "form")
        planner.log_in("wall")
        planner.sees("This login is read-only")
        planner.sees("Retakt is not running", ".note")
        planner.sees("__refused__.csv", ".heading")
        expect(planner.page.get_by_text("Reschedule now")).to_have_count(0)
        for view, shown in (("Energy", ".panel"), ("Orders", ".stDataFrame"), ("Schedule", ".chart")):
            planner.go_to(view)
            planner.sees(link, shown)
        planner.pick("Search", image)
        planner.sees(image, ".order")
        planner.sees(image, ".brand")
        expect(planner.page.locator("img[src*=bait], a[href*=bait], .chart a")).to_have_count(0)

        planner.page.get_by_text("Log out").click()
        planner.log_in("plänner")
        planner.press("Reschedule now")
        planner.sees("It waits until Retakt is started", ".receipts")
        assert len(list(shop.site.inbox.iterdir())) == 1
