import pytest
from support.sites import PLANT

from retakt.dashboard.data.indexed_plan import Schedule
from retakt.dashboard.figures.costs import total


@pytest.mark.parametrize(
    ("objective", "terms", "shown"),
    [("", {}, "100 points"), ("late_cost = 40", {}, "40 GBP"), ("", {"late_cost": 7}, "7 GBP")],
)
def test_only_what_the_user_has_priced_is_money(shop, objective, terms, shown):
    shop.write_plant(f'currency = "GBP"{PLANT}[objective]\n{objective}')
    shop.order("A1", due="09:00", **terms)
    plan = shop.run("08:00")
    assert total(Schedule(plan), plan["costs"]) == shown
