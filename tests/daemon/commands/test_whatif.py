"""Several changes are planned beside the live plan, compared with it, and applied."""

import json

import pytest
from support.commands import command
from support.sites import PLANT, Workshop, iso, table

WEEKDAYS = PLANT.replace("[machines.saw]", '[machines.saw]\ncalendar = "day"\nwork_kw = 10') + (
    '[calendars.day]\nshifts = [{ from = "08:00", to = "10:00", days = ["mon", "tue", "wed", "thu", "fri"] }]\n'
    "[tariff]\nprice = 0.2\n"
)
FRIDAY = ("--now", iso("08 07:00"), "--seconds", "0.2")


@pytest.fixture
def shop(tmp_path, kernels):
    """Friday has time for two of three orders, which are all due on Saturday."""
    shop = Workshop(tmp_path / "site", WEEKDAYS)
    shop.order("A", "B", "C", due="2027-01-09")
    assert shop.run("08 07:00")["summary"]["late"] == 1
    return shop


def file(shop, name, content):
    path = shop.root.parent / name
    path.write_text(content if isinstance(content, str) else table([content]), encoding="utf-8")
    return path


def test_a_saturday_shift_a_rush_order_and_another_tariff_are_compared_on_the_same_orders_and_applied(shop):
    files = [
        file(shop, "rush.csv", {"action": "rush", "order": "D"}),
        file(shop, "order.csv", {"order": "D", "product": "bolt", "due": "2027-01-09"}),
        file(shop, "saturday.csv", {"calendar": "day", "state": "open", "from": "09 08:00", "until": "09 12:00"}),
        file(shop, "dearer.toml", WEEKDAYS.replace("0.2", "0.3")),
    ]
    untouched = shop.contents()
    found = json.loads(command("whatif", shop.root, *files, *FRIDAY, "--json"))
    assert shop.contents() == untouched
    assert [found[side]["late"] for side in ("summary_before", "summary_after")] == [1, 0]
    assert (found["costs_before"]["energy"], found["costs_after"]["energy"], found["bill"]) == (6, 9, 6)
    assert (found["costs_before"]["lateness"], found["costs_after"]["lateness"]) == (3400, 0)
    assert len(found["earlier"]) == 1

    printed = command("whatif", shop.root, *files, *FRIDAY, "--apply")
    assert "promised for 2027-01-09." in printed
    assert "now on time" in printed
    plan = shop.run("08 07:00")
    assert (plan["summary"]["late"], plan["summary"]["bill"], plan.order("D")["urgency"]) == (0, 12, "rush")
    assert [path.read_text(encoding="utf-8") for path in shop.site.earlier_plants.iterdir()] == [WEEKDAYS]


def test_one_refused_file_is_named_and_nothing_is_applied(shop):
    good = file(shop, "good.csv", {"order": "D", "product": "bolt"})
    bad = file(shop, "bad.csv", {"action": "hold", "order": "E"})
    untouched = shop.contents()
    printed = command("whatif", shop.root, good, bad, *FRIDAY, "--apply", exits=1)
    assert "bad.csv, row 2, column order: there is no order" in printed
    assert shop.contents() == untouched


def test_a_reason_gives_a_due_date_as_its_day(shop):
    shop.order("D", release="12 08:00", due="2027-01-11")
    assert "already due Mon 24:00" in shop.run("08 07:00").order("D")["reason"]
