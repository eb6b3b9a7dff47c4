"""History and the printed lists, in the browser's language and in a chosen one."""

import io

import openpyxl
from support.pages import dashboard_alone
from support.sites import PLANT


def test_the_page_follows_the_browser_until_a_language_is_chosen(shop, visit):
    shop.write_plant(PLANT + '[export]\nlanguage = "zh"\n')
    shop.order("A1", "A2", due="12:00")
    shop.run("08:00")
    for order, end in (("A1", "11:00"), ("A2", "13:00")):
        shop.report(order, "form", "finished", at=end)
    shop.machine("spare", "down", "09:00", until="10:30")
    shop.order("A3", due="14:30")
    shop.run("14:00")
    assert openpyxl.load_workbook(shop.site.outbox / "schedule.xlsx")["saw"]["C1"].value == "订单"
    with dashboard_alone(shop.root) as port:
        planner = visit(port, "?view=History", locale="de-CH")
        planner.sees("Pünktlich geliefert50%1 von 2 Aufträgen", ".tile")
        planner.sees("KW 1Mo 4. Jan. 202750%1 / 2", ".weeks tr")
        planner.sees("1,5 Std.", ".weeks tr")
        planner.go_to("Aufträge")
        planner.sees("freigegeben 14:00, zu spät für 2 Std. Arbeit", ".orders")
        book = openpyxl.load_workbook(io.BytesIO(planner.download("schedule.xlsx")))
        assert (book["saw"]["C1"].value, book["Schedule"]["A1"].value) == ("Auftrag", "order")

        planner.page.locator("summary", has_text="Deutsch").click()
        planner.press("中文")
        planner.sees("14:00 才下达", ".orders")
        planner.press("新订单")
        planner.press("发送", planner.panel)
        planner.sees("请填写订单号或名称", ".note")
        planner.page.goto(f"{planner.address}/page/work-list")
        planner.sees("承诺交期", "table.work")
