"""The dashboard as a planner's browser and a script's requests meet it."""

import http.client
import os
import re
import subprocess
import sys
from contextlib import closing, contextmanager

from playwright.sync_api import expect
from support.daemons import PATIENCE, free_port, wait_for

DASHBOARD = [sys.executable, "-m", "retakt.dashboard"]
BOARD = "#root .board[data-drawn]"
# The middle of a machine's row, at a time of the plant's clock or else on the bar of an operation.
POINT = """({board: {view, plan, canvas}}, {machine, moment, order, step}) => {
    const op = plan.operation(order, step), row = view.rows.find(({name}) => name === machine) ?? op.row;
    const {x, y} = canvas.getBoundingClientRect();
    return [x + view.x(moment ?? (op.start + op.end) / 2), y + view.y(row) + row.height / 2];
}"""


def fetch(port, path, method="GET", body=None, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection:
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        return response


def answers(port):
    try:
        return fetch(port, "/api/health")
    except ConnectionError:
        return None


@contextmanager
def dashboard_alone(root, **environment):
    """The dashboard with no daemon behind it. Gives its port."""
    port = free_port()
    command = [*DASHBOARD, str(root), "--port", str(port)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=os.environ | environment) as process:
        wait_for(lambda: answers(port) or process.poll() is not None)
        yield port
        process.stdin.close()
        assert process.wait(PATIENCE) == 0


class Planner:
    def __init__(self, browser, address, query="", **device):
        self.address, self.mishaps = address, []
        context = browser.new_context(
            **{"viewport": {"width": 1440, "height": 900}, "timezone_id": "Pacific/Auckland"} | device
        )
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE * 500)
        self.page.on("pageerror", lambda error: self.mishaps.append(str(error)))
        self.page.on(
            "console",
            lambda line: re.search("Content Security|Component Error", line.text) and self.mishaps.append(line.text),
        )
        self.page.on("request", self._check_address)
        self.page.goto(f"{address}/{query}")
        self.board, self.panel = self.page.locator(BOARD), self.page.locator(".st-key-card-form")

    def _check_address(self, request):
        if not request.url.removeprefix("blob:").startswith((f"{self.address}/", "data:")) or "bait" in request.url:
            self.mishaps.append(request.url)

    def sees(self, text, where=".stApp"):
        expect(self.page.locator(where).filter(has_text=text).first).to_be_attached()
        expect(self.page.get_by_test_id("stException")).to_have_count(0)

    def sees_plan(self, plan):
        expect(self.board).to_have_attribute("data-drawn", str(plan["version"]))

    def press(self, name, within=None):
        buttons = (within or self.page).locator("button:visible, a:visible")
        buttons.filter(has_text=re.compile(rf"^(download)?\s*{re.escape(name)}$")).first.click()

    def go_to(self, view):
        self.page.get_by_role("tab", name=view).last.click()
        expect(self.page.locator("#root [role=tab][aria-selected=true]").first).to_have_text(view)

    def pick(self, label, option, within=None):
        (within or self.page).get_by_role("combobox", name=label).fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def send(self, confirmation, button="Send", outcome="Done"):
        self.press(button, self.panel)
        expect(self.panel).to_have_count(0)
        self.sees(f"{outcome}: {confirmation}", ".receipts")

    def download(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        return download.value.path().read_bytes()

    def log_in(self, password):
        self.page.get_by_label("Password").fill(password)
        self.page.get_by_role("button", name="Log in").click()

    def board_s(self, expression):
        """Such as "view.left"."""
        return self.board.evaluate(f"({{board}}) => board.{expression}")

    def window(self):
        return [round(self.board_s(f"view.{edge}")) for edge in ("left", "right")]

    def point(self, **place):
        return self.board.evaluate(POINT, place)

    def colour_at(self, **place):
        (x, y), box = self.point(**place), self.board.locator("canvas").bounding_box()
        return self.board_s(f"brush.pen.getImageData({x - box['x']}, {y - box['y']}, 1, 1).data.join()")

    def click_bar(self, order, step):
        self.page.mouse.click(*self.point(order=order, step=step))

    def hold_bar(self, order, step, machine, middle):
        """Drags it until its middle is there, and does not let go."""
        self.page.mouse.move(*self.point(order=order, step=step))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(machine=machine, moment=middle), steps=3)

    def find(self, order):
        self.board.get_by_role("searchbox").fill(order)
        self.page.keyboard.press("Enter")
        self.sees(order, ".order .heading")

    def open_form(self, name, menu=None):
        if menu:
            self.page.locator("#root summary", has_text=menu).click()
        self.press(name, self.page.locator("#root .top"))
        expect(self.panel.get_by_role("button", name="Try it first")).to_be_visible()

    def type_in(self, label, text):
        """Into a date or a time, digit by digit, as people do."""
        self.panel.get_by_role("group", name=label, exact=True).get_by_role("spinbutton").first.click()
        self.page.keyboard.type(text)
        self.panel.locator(".heading").first.click()

    def upload(self, name, text):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        self.page.locator("input[type=file]").set_input_files(file)
