"""From an empty folder to a plan of one's own, and on to editing it, with no text editor."""

from functools import partial

import pytest
from playwright.sync_api import expect
from support.daemons import free_port, wait_for
from support.pages import answers
from support.past_shop import exported, past
from support.sites import PLANT, Workshop

from retakt.config.load import load_plant

pytestmark = pytest.mark.slow

LOG = exported("Job,Part,Qty,Operation,Machine,Start,End", [(*w[:3], *w[4:7], w.end) for w in past()])
ORDERS = "Nr,Was,Wieviel,Due date\nA1,Shaft,20,2027-01-15\nA2,Pin,50,2027-01-15\n"


def type_in(planner, row, column, text, table=0, enter=True):
    """The tables are drawn on a canvas, so a cell is reached with the arrow keys."""
    grid, keys = planner.page.get_by_test_id("stDataFrame").nth(table), planner.page.keyboard
    cell = grid.locator(f"#glide-cell-{column + 1}-{row}")
    expect(cell).to_be_attached()
    expect(planner.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    first = grid.locator(f"#glide-cell-1-{row}")
    # A table takes no click until it has noticed where it stands on the page.
    click = partial(grid.click, position={"x": 60, "y": 50 + 32 * row})
    wait_for(lambda: first.get_attribute("aria-selected") == "true" or click(), every=1)
    for step in range(column + 1):
        expect(grid.locator(f"#glide-cell-{step + 1}-{row}")).to_have_attribute("aria-selected", "true")
        keys.press("ArrowRight" if step < column else "Enter")
    planner.page.locator(".gdg-input").fill(text)
    if enter:
        keys.press("Enter")
        expect(cell).to_have_text(text)


def upload(planner, **files):
    given = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": data} for name, data in files.items()]
    planner.page.locator("input[type=file]").set_input_files(given)


def name_the_columns(planner):
    for heading, ours in (("Nr", "order"), ("Was", "product"), ("Wieviel", "quantity")):
        planner.pick(heading, ours)
        expect(planner.page.locator(".sample:not(.unread) b", has_text=heading)).to_be_visible()


def test_from_an_empty_folder_to_a_gantt_chart_of_the_uploaded_plant(tmp_path, start_daemon, visit):
    shop, port = Workshop(tmp_path / "works"), free_port()
    shop.site.plant.unlink()
    shop.site.inbox.rmdir()
    daemon = start_daemon(shop, port=port, RETAKT_PASSWORD="plan it", RETAKT_VIEW_PASSWORD="just look")
    daemon.until(lambda: answers(port))
    viewer, planner = visit(port), visit(port)
    viewer.log_in("just look")
    viewer.sees("Only a planner can set one up")
    planner.log_in("plan it")
    upload(planner, log=LOG, orders=ORDERS.encode())
    planner.press("Next")
    planner.sees("Not usable yet", ".note")
    name_the_columns(planner)
    planner.pick("Time zone", "Europe/Berlin")
    planner.press("Next")
    planner.sees("5 machines · 3 products · 2 open orders", ".findings")
    type_in(planner, 0, 2, "teatime")
    planner.sees("Shifts and holidays, day · 07:00, to", ".note.bad")
    type_in(planner, 0, 2, "18:00")
    planner.press("Back")
    planner.sees("Check what each column is taken for")
    planner.press("Next")
    planner.sees("2 open orders", ".findings")
    expect(planner.page.locator(".findings")).not_to_contain_text("Working hours")
    type_in(planner, 0, 1, "0.31", table=2, enter=False)
    planner.press("Make the first plan")
    plan = daemon.settles()
    planner.sees_plan(plan)
    assert [op["step"] for op in plan["operations"] if op["order"] == "A1"] == ["Saw", "Turn", "Grind"]
    plant = load_plant(shop.root / "plant.xlsx")
    assert (plant.timezone, plant.tariff.price) == ("Europe/Berlin", 0.31)
    assert plant.calendars["day"].shifts[0].closes == "18:00"
    viewer.page.goto(f"{viewer.address}/?view=Plant")
    viewer.sees_plan(plan)
    expect(viewer.page.get_by_role("tab", name="Plant")).to_have_count(0)


def test_the_plant_is_edited_with_a_preview_and_never_over_another_edit(shop, running, visit):
    shop.write_plant(text := f"# ask Ann first\n{PLANT}")
    shop.order("A", release="12:00")
    daemon = running()
    planner = visit(daemon.port, "?view=Plant")
    planner.press("Routes")
    planner.sees("position", "[role=columnheader]")
    type_in(planner, 0, 4, "90")
    planner.sees("1 change, not saved yet")
    planner.press("Preview")
    planner.sees("30 min", ".comparison")
    assert shop.site.plant.read_text() == text
    planner.press("Save")
    daemon.settles(lambda plan: plan.place("A", "cut") == "saw 12:00-13:30")
    assert shop.site.plant.read_text() == text.replace("saw = 60", "saw = 90", 1)
    assert [path.read_text() for path in shop.site.earlier_plants.iterdir()] == [text]

    planner.press("Load the previous version")
    planner.sees("1 change, not saved yet")
    shop.write_plant(theirs := f"{shop.site.plant.read_text()}# edited meanwhile\n")
    planner.page.get_by_role("button", name="Save").click(force=True)
    planner.sees("has been edited meanwhile", ".note")
    assert shop.site.plant.read_text() == theirs
    planner.press("Load it, and keep my changes")
    expect(planner.page.get_by_role("button", name="Save")).to_be_enabled()
    planner.press("Discard")
    planner.sees("No changes")
    planner.press("Machines")
    planner.sees("work_kw", "[role=columnheader]")
    type_in(planner, 0, 0, "band saw")
    planner.sees("machines › band saw › was")
    planner.press("Discard")
    planner.sees("No changes")

    product = next(iter(load_plant(shop.site.plant).products))
    orders = f"Nr,Was,Wieviel\nB,{product},2\n"
    (shop.site.inbox / "erp.csv").write_text(orders)
    planner.go_to("Files")
    name_the_columns(planner)
    planner.sees("1 row can be taken in")
    planner.press("Save and take it in")
    daemon.settles(lambda plan: "B" in {order["order"] for order in plan["orders"]})
    expect(planner.page.get_by_text("What do its columns mean?")).to_have_count(0)
    (shop.site.inbox / "tomorrow.csv").write_text(orders.replace("B,", "C,"))
    daemon.settles(lambda plan: "C" in {order["order"] for order in plan["orders"]})

    upload(planner, erp=orders.replace("B,", "D,").encode())
    planner.page.get_by_text("Change what its columns mean").click()
    planner.pick("Wieviel", "– not read –")
    expect(planner.page.locator(".sample.unread b", has_text="Wieviel")).to_be_visible()
    planner.press("Save and take it in")
    assert daemon.settles(lambda plan: plan.order("D")).order("D")["quantity"] == 1
    assert load_plant(shop.site.plant).spelling.layouts["erp"] == {"Nr": "order", "Was": "product", "Wieviel": "ignore"}
