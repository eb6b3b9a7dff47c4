"""The dashboard as a planner's browser and a script's requests meet it."""

import http.client
import os
import subprocess
import sys
from contextlib import closing, contextmanager

from playwright.sync_api import expect
from support.daemons import PATIENCE, free_port, wait_for

DASHBOARD = [sys.executable, "-m", "retakt.dashboard"]
GANTT = ".chart-schedule[data-drawn]"
BARS = """chart => chart.data.filter(trace => trace.type == 'bar').flatMap(trace => trace.base.map((start, i) =>
    ({look: trace.name, order: trace.customdata?.[i], start, minutes: trace.x[i] / 60000})))"""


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
    def __init__(self, browser, address, query=""):
        self.address, self.mishaps = address, []
        context = browser.new_context(viewport={"width": 1440, "height": 900}, timezone_id="Pacific/Auckland")
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE * 500)
        self.page.on("pageerror", lambda error: self.mishaps.append(str(error)))
        self.page.on("console", lambda line: "Content Security" in line.text and self.mishaps.append(line.text))
        self.page.on("request", self._check_address)
        self.page.goto(f"{address}/{query}")
        self.gantt, self.panel = self.page.locator(GANTT), self.page.locator(".st-key-card-form")

    def _check_address(self, request):
        if not request.url.removeprefix("blob:").startswith((f"{self.address}/", "data:")) or "bait" in request.url:
            self.mishaps.append(request.url)

    def sees(self, text, where=".stApp"):
        expect(self.page.locator(where).filter(has_text=text).first).to_be_attached()
        expect(self.page.get_by_test_id("stException")).to_have_count(0)

    def sees_plan(self, plan):
        expect(self.gantt).to_have_attribute("data-drawn", str(plan["version"]))

    def press(self, name, within=None):
        buttons = (within or self.page).locator("button:visible, .stLinkButton a:visible")
        buttons.filter(has=self.page.get_by_text(name, exact=True)).click()

    def go_to(self, view):
        self.page.get_by_role("tab", name=view).click()

    def pick(self, label, option, within=None):
        (within or self.page).get_by_role("combobox", name=label).fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def send(self, confirmation, button="Send"):
        self.press(button, self.panel)
        expect(self.panel).to_have_count(0)
        self.sees(f"Done: {confirmation}", ".receipts")

    def download(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        return download.value.path().read_bytes()

    def log_in(self, password):
        self.page.get_by_label("Password").fill(password)
        self.page.get_by_role("button", name="Log in").click()

    def bars(self, look):
        return [bar for bar in self.gantt.evaluate(BARS) if bar["look"] == look]

    def captions(self):
        return self.gantt.locator(".textpoint text").all_text_contents()

    def window(self):
        return self.gantt.evaluate("chart => chart.layout.xaxis.range")

    def click_bar(self, label):
        box = self.gantt.locator(".textpoint", has_text=label).first.bounding_box()
        self.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=50)

    def drag(self, left, right):
        """Across the chart, between two shares of its width."""
        box, mouse = self.gantt.locator(".nsewdrag").bounding_box(), self.page.mouse
        mouse.move(box["x"] + left * box["width"], box["y"] + box["height"] - 5)
        mouse.down()
        mouse.move(box["x"] + right * box["width"], box["y"] + box["height"] - 5, steps=4)
        mouse.up()
