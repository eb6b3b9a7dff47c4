import re
from datetime import UTC, datetime, timedelta

import pytest
from support.sites import QUICKLY, Workshop

from retakt.config.examples import EXAMPLES, STARTS, sample_orders, write_example
from retakt.config.load import load_plant
from retakt.daemon.reading import read_file
from retakt.daemon.service.clock import Clock
from retakt.daemon.service.once import run_once

MONDAY = datetime(2027, 1, 4, 6)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_planned_whole(name, tmp_path, kernels):
    shop = Workshop(tmp_path)
    write_example(name, tmp_path, MONDAY)
    now = MONDAY.replace(tzinfo=load_plant(shop.site.plant).zone)
    assert run_once(shop.site, QUICKLY, Clock(int(now.timestamp()), speed=0)) == 0
    plan = shop.plan()
    assert [order["order"] for order in plan["orders"]] == [row["order"] for row in sample_orders(name, MONDAY)]
    assert {order["status"] for order in plan["orders"]} <= {"accepted", "rejected"}
    assert {op["machine"] for op in plan["operations"]} == {machine["machine"] for machine in plan["machines"]}


@pytest.mark.parametrize("name", EXAMPLES)
def test_samples_are_never_born_late(name, tmp_path):
    """On any day of a week in which the clocks change."""
    for hours in range(0, 7 * 24, 13):
        now = datetime(2027, 3, 23, tzinfo=UTC) + timedelta(hours=hours)
        write_example(name, tmp_path, now)
        data = (tmp_path / "inbox" / "orders.csv").read_bytes()
        rows = read_file("orders.csv", data, load_plant(tmp_path / "plant.toml")).rows
        assert all(row.due is None or row.due > now for row in rows)


@pytest.mark.parametrize("name", STARTS)
def test_a_new_site_sets_bad_rows_aside_and_its_comments_can_be_switched_on(name, tmp_path):
    write_example(name, tmp_path, MONDAY)
    file = tmp_path / "plant.toml"
    assert (load_plant(file).spelling.bad_rows, load_plant(file).spelling.snapshot) == ("set_aside", ())
    text = re.sub(r"(?m)^# (\w+ = |\[\[)", r"\1", file.read_text(encoding="utf-8"))
    file.write_text(text.replace('tracking = "assumed"', 'tracking = "reported"'), encoding="utf-8")
    assert (load_plant(file).planning.tracking, load_plant(file).spelling.snapshot) == ("reported", ("open_orders*",))


def test_samples_skip_days_without_a_shift():
    friday_evening = datetime(2027, 1, 8, 20)
    assert sample_orders("forge", friday_evening)[0]["due"] == "2027-01-11 16:00"
