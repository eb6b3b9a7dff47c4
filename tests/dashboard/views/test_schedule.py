"""The board, in real Chromium against the real daemon."""

import csv
import io

from playwright.sync_api import expect
from support.daemons import wait_for
from support.sites import epoch


def test_a_bar_is_dragged_tried_kept_and_undone_by_pointer_and_by_keys(shop, running, visit):
    shop.order("A1", release="09:00", due="11:00")
    shop.order("A2", release="09:00", due="18:00")
    daemon = running()
    planner, before = visit(daemon.port, "?span=Day"), shop.plan()
    mouse, keys, trial = planner.page.mouse, planner.page.keyboard, planner.page.locator(".move")
    planner.sees_plan(before)
    assert before.place("A1", "form") == "press 10:00-11:00"
    assert {"A1", "A2"} <= set(planner.board_s("captions"))

    def empty_rows():
        return [planner.colour_at(machine=name, moment=epoch("20:20")) for name in ("saw", "press", "spare")]

    plain = empty_rows()
    planner.hold_bar("A1", "form", "saw", epoch("14:30"))
    wait_for(lambda: empty_rows()[0] != plain[0])
    assert empty_rows()[1:] == plain[1:]
    mouse.up()
    assert planner.board_s("ghost") is None
    planner.sees("can only run on press, spare", ".objection")

    planner.hold_bar("A1", "form", "spare", epoch("14:30"))
    mouse.up()
    expect(trial).to_contain_text("spare, Mon 4 Jan 14:00")
    planner.sees("Newly late1 orderA1", ".move .tile")
    planner.sees("+13 h", ".move .tile")
    planner.sees("points", ".move .tile")
    planner.press("Drop")
    expect(trial).to_have_count(0)
    assert shop.plan() == before

    planner.hold_bar("A1", "form", "press", epoch("10:00"))
    mouse.up()
    expect(trial).to_contain_text("cannot be kept: its step cut is not over by then. It starts at 10:00")
    planner.hold_bar("A1", "form", "press", epoch("14:30"))
    mouse.up()
    expect(trial).to_contain_text("press, Mon 4 Jan 14:00")
    planner.press("Keep as a pin")
    planner.sees("Done: pin A1, form: press, Mon 4 Jan 14:00", ".receipts")
    assert (
        daemon.settles(lambda plan: plan.operation("A1", "form")["pinned"]).place("A1", "form") == "press 14:00-15:00"
    )
    planner.sees("Newly late: A1", ".changed strong")
    planner.press("↶ Undo")
    undone = daemon.settles(lambda plan: not plan.operation("A1", "form")["pinned"])
    assert undone.place("A1", "form") == "press 10:00-11:00"

    planner.sees_plan(undone)
    planner.board.locator("canvas").focus()
    for key in ("ArrowRight", "Shift+ArrowDown", "Shift+ArrowRight", "Enter"):
        keys.press(key)
    expect(trial).to_contain_text("A2 · form→ spare, Mon 4 Jan 11:30")
    planner.sees("Newly late: A2", "[aria-live]")
    keys.press("Enter")
    daemon.settles(lambda plan: plan.place("A2", "form") == "spare 11:30-21:30")
    expect(planner.board.get_by_role("button", name="Undo")).to_be_visible()
    keys.press("Control+z")
    daemon.settles(lambda plan: plan.place("A2", "form") == before.place("A2", "form"))


def test_a_breakdown_is_repaired_under_a_zoom_a_selection_and_a_half_filled_form(shop, running, visit):
    shop.order("A1", "A2", "A3", release="09:00", due="18:00")
    daemon = running()
    planner = visit(daemon.port)
    planner.sees_plan(shop.plan())
    planner.click_bar("A2", "form")
    planner.sees("PromisedMon 4 Jan 18:00", ".order")
    planner.sees("form", ".route .chosen")
    whole = planner.window()
    planner.press("+")
    zoomed = wait_for(lambda: planner.window()[0] > whole[0] and planner.window())

    planner.open_form("Machine", "Report")
    planner.pick("Machine", "press", planner.panel)
    hours = planner.panel.get_by_label("how many hours")
    hours.fill("3,0")
    shop.order("A4", release="09:00", due="20:00")
    planner.sees_plan(daemon.settles(lambda plan: plan.order("A4")))
    expect(hours).to_have_value("3,0")
    planner.send("press down, Mon 4 Jan 08:0")

    plan = daemon.settles(lambda plan: plan.machine("press")["downtime"])
    planner.sees_plan(plan)
    repaired = plan.machine("press")["downtime"][0]["end"]
    assert repaired.startswith("2027-01-04T11:0")
    assert min(op["start"] for op in plan["operations"] if op["machine"] == "press") == repaired
    assert planner.board.locator(".key").inner_text().split() == ["bolt", "Downtime"]
    assert planner.window() == zoomed
    planner.sees("A2", ".order")

    planner.go_to("Changes")
    planner.sees("press down until 11:0", ".heading")
    planner.sees("later", ".comparison")
    moved = list(csv.DictReader(io.StringIO(planner.download("Operations that moved").decode("utf-8-sig"))))
    assert {row["Step"] for row in moved if "later" in row["Change"]} == {"form"}
    planner.press("Since the shift began")
    planner.sees("A4–", ".comparison tr")
    planner.go_to("Schedule")
    assert planner.window()[0] == zoomed[0]
    planner.press("Now")
    wait_for(lambda: planner.window()[0] != zoomed[0])
