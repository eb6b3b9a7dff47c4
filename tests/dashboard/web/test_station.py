"""The operators' station on a tablet, against the real daemon."""

from playwright.sync_api import expect
from support.sites import PLANT

from retakt.daemon.service import queries

TABLET = {"viewport": {"width": 1024, "height": 768}, "has_touch": True}


def test_an_operator_reports_a_job_from_start_to_finish_and_a_breakdown(shop, running, visit):
    shop.write_plant(PLANT + '[planning]\ntracking = "reported"\n')
    shop.order("A1", quantity=10)
    daemon = running(RETAKT_PASSWORD="office", RETAKT_OPERATOR_PASSWORD="floor")
    operator = visit(daemon.port, "station/saw", **TABLET)
    operator.page.on("dialog", lambda question: question.accept())
    operator.log_in("floor")
    operator.sees("Nothing is running", "main")

    def tap(name, holds):
        button = operator.page.get_by_role("button", name=name, exact=True)
        assert button.bounding_box()["height"] >= 60
        button.tap()
        daemon.settles(lambda plan: holds(plan.operation("A1", "cut")))

    tap("Start", lambda op: op["state"] == "running")
    operator.page.get_by_role("textbox", name="Pieces done").fill("400")
    operator.page.get_by_role("button", name="Save: Pieces done").tap()
    operator.sees("far more than the order's 10 pieces", ".receipt")
    operator.page.get_by_role("textbox", name="Pieces done").fill("4")
    tap("Save: Pieces done", lambda op: op["done"] == 4)
    operator.sees("4 of 10 done", ".job")
    operator.page.get_by_role("button", name="Scrap +1").tap()
    tap("Pause", lambda op: (op["state"], op["scrap"]) == ("paused", 1))
    tap("Resume", lambda op: op["state"] == "running")
    tap("Finish", lambda op: op["state"] == "finished")
    expect(operator.page.locator(".job")).to_have_count(0)
    operator.press("Breakdown")
    daemon.settles(lambda plan: plan["stops"])
    operator.press("Repaired")
    daemon.settles(lambda plan: not plan["stops"])

    log = queries.files(shop.site)[::-1]
    assert [file.role for file in log] == ["", *["operator"] * 7]
    assert log[1].said[0].startswith("A1 cut started on saw")
