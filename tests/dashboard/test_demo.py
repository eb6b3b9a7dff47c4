"""The demo, as a newcomer watches it."""

import json
import os
import subprocess
import sys

import pytest
from support.daemons import PATIENCE, RETAKT, free_port, wait_for
from support.pages import answers, fetch


@pytest.fixture
def demo(tmp_path, kernels):
    """Gives its port. The browser that it opens is a program that does nothing."""
    port = free_port()
    environment = os.environ | {"BROWSER": f'"{sys.executable}" -c "" %s', "TMPDIR": str(tmp_path)}
    with subprocess.Popen([*RETAKT, "demo", "--port", str(port)], env=environment) as process:
        try:
            wait_for(lambda: answers(port) or process.poll() is not None)
            yield port
        finally:
            process.terminate()
            process.wait(PATIENCE)


def test_orders_arrive_a_machine_breaks_and_is_repaired_and_work_sits_in_cheap_hours(demo, visit):
    planner = visit(demo)
    planner.sees("new order WO-", ".tile.words")
    planner.sees("down until", ".tile.words")
    planner.sees("RUSH-", ".tile.words")
    planner.sees(" up", ".tile.words strong")

    planner.press("Pause")
    planner.sees("Pause", "#root .pace [aria-pressed=true]")
    wait_for(lambda: "fast clock" not in fetch(demo, "/page/status").text)

    plan = wait_for(lambda: (plan := json.loads(fetch(demo, "/api/schedule").text))["settled"] and plan, every=0.2)
    energy = plan["energy"]
    assert energy["bill"] < 0.8 * energy["baseline_bill"]
    assert energy["by_band"]["night"]["kwh"] > 2 * energy["by_band"]["peak"]["kwh"]
