"""Files, in real Chromium against the real daemon."""

import json

from playwright.sync_api import expect
from support.pages import fetch
from support.sites import PLANT


def test_from_an_empty_site_through_uploads_and_an_undo_to_a_stopped_daemon(shop, running, visit):
    shop.write_plant(PLANT + '[import]\nbad_rows = "set_aside"\nsnapshot = ["open*"]\n')
    daemon = running()
    planner = visit(daemon.port)
    planner.sees("There are no open orders")
    planner.sees(str(shop.site.inbox))

    shop.order("A1", release="10:00", due="11:30")
    planner.sees_plan(daemon.settles(lambda plan: plan.order("A1")))
    planner.sees("1 of 1 order", ".tile.late")
    assert json.loads(fetch(daemon.port, "/api/schedule").text) == shop.plan()
    assert fetch(daemon.port, "/api/health").status == 200

    shop.drop({"order": "A2", "product": "blot"}, {"order": "A3", "product": "bolt"}, name="typo.csv")
    planner.page.locator(".needed summary", has_text="Rows set aside: typo.csv").click()
    planner.press("Open Files")
    planner.sees("row 2", "table.plain")
    assert b"blot" in planner.download("The rows, to correct")
    planner.press("Dealt with")
    expect(planner.page.get_by_text("Rows set aside: typo.csv")).to_have_count(0)

    planner.upload("bad.csv", "order,product,quantity\nB1,bolt,-3\n")
    planner.sees("This file would be refused")
    planner.upload(
        "week 2.csv", "Auftrag;Produkt;Menge;Termin;Farbe\nA1;bolt;1,5;22.01.2026;rot\nB1;bolt;1;08.01.2027;\n"
    )
    planner.sees("1 new order, 1 changed order", ".preview .note.warn")
    planner.sees("1 → 1.5", ".preview")
    planner.sees("Mengequantity", ".columns tr")
    planner.sees("Farbenot read", ".columns tr")
    planner.press("Try it first")
    planner.sees("B1", ".comparison")
    assert shop.plan().order("B1") is None
    planner.press("Send to the inbox")
    planner.sees("Taken in: week 2.csv", ".receipts .warn")
    assert daemon.settles(lambda plan: plan.order("B1")).order("A1")["quantity"] == 1.5
    planner.page.once("dialog", lambda question: question.accept())
    planner.press("Undo", planner.page.locator(".files tr", has_text="week-2"))
    assert daemon.settles(lambda plan: not plan.order("B1")).order("A1")["quantity"] == 1
    planner.sees("Undone", ".files")

    export = [{"order": f"E{number}", "product": "bolt"} for number in range(14)]
    shop.drop(*export, name="open.csv")
    daemon.settles(lambda plan: plan.order("E13"))
    shop.drop(export[0], name="open.csv")
    planner.sees("open.csv waits for your word", ".needed")
    planner.press("Confirm")
    daemon.settles(lambda plan: not plan.order("E13"))
    assert b"quantity" in planner.download("orders.csv")

    daemon.process.terminate()
    planner.sees("Stopped", ".status-line")
    assert f"retakt run {shop.root.resolve()}" in planner.page.locator("body").get_attribute("data-lost")
