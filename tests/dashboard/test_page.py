"""The page as a whole, in real Chromium."""

from playwright.sync_api import expect
from support.pages import dashboard_alone
from support.sites import PLANT

POWERED = PLANT.replace("[machines.press]", "[machines.press]\nwork_kw = 100") + "[tariff]\nprice = 0.2\n"


def test_logins_a_phone_and_names_that_look_like_markup(shop, visit):
    image, link = "![x](/bait.png)", "</script><a href='/bait'><img src=/bait>x</a>"
    names = POWERED.replace("[machines.spare]", f'[machines."{link}"]').replace("spare =", f'"{link}" =')
    shop.write_plant(f'name = "{image}"{names}bands = [{{ name = "{link}", from = "00:00", to = "24:00", price = 1 }}]')
    shop.order(image, link, due="09:00", customer=link)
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
        expect(planner.page.locator("#root .top button, .files button")).to_have_count(0)
        shown = {"Energy": ".panel", "Orders": ".orders", "Load": ".load", "Floor": ".work", "Schedule": ".glance"}
        for view, where in shown.items():
            planner.go_to(view)
            planner.sees(link, where)
            expect(planner.page.locator("img[src*=bait], a[href*=bait], .chart a")).to_have_count(0)
        planner.find(image)
        planner.sees(image, ".brand")
        assert not planner.board_s("mayMove(board.plan.orders[0].ops[1])")

        planner.page.get_by_text("Log out").click()
        planner.log_in("plänner")
        planner.sees_plan(shop.plan())
        planner.page.locator("#root summary", has_text="Reschedule").click()
        planner.press("Reschedule now")
        planner.sees("It waits until Retakt is started", ".receipts")
        assert len(list(shop.site.inbox.iterdir())) == 1

        planner.page.set_viewport_size({"width": 390, "height": 800})
        expect(planner.board).to_be_hidden()
        expect(planner.page.locator(".on-a-phone .panel", has_text="saw")).to_be_visible()
        assert planner.page.locator(".stMain").evaluate("page => page.scrollWidth") <= 390
