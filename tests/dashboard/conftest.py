import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright
from support.daemons import PATIENCE, free_port
from support.pages import Planner, answers

from benchmarks.browser import launch


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE * 500)
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error as error:
            if os.environ.get("RETAKT_REQUIRE_BROWSER"):
                raise
            pytest.skip(f"Chromium cannot be started; install it, or set RETAKT_CHROMIUM: {error.message[:120]}")
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a page, in a time zone far from the plant's. It may neither fail nor ask any other address for anything."""
    planners = []

    def open_page(port, query="", **device):
        planners.append(Planner(browser, f"http://127.0.0.1:{port}", query, **device))
        return planners[-1]

    yield open_page
    for planner in planners:
        planner.page.context.close()
        assert planner.mishaps == []


@pytest.fixture
def running(shop, start_daemon):
    """Starts the real daemon on `shop`, with its dashboard, and waits for a settled plan."""

    def start(**environment):
        port = free_port()
        daemon = start_daemon(shop, port=port, **environment)
        daemon.port = port
        daemon.settles()
        daemon.until(lambda: answers(port))
        return daemon

    return start
