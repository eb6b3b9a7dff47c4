from support.sites import PLANT

from retakt.dashboard.data.indexed_plan import Schedule
from retakt.dashboard.figures.glance import advice


def test_an_order_that_needs_the_planner_counts_once(shop):
    shop.write_plant(PLANT + '[products.air]\nsteps = [{ name = "wave", machines = { saw = 0 } }]\n')
    shop.drop({"order": "A", "product": "air"}, {"order": "B", "product": ""}, {"order": "C", "product": "bolt"})
    plan = shop.run("08:00")
    assert plan.tells("A is set aside") and plan.tells("Waiting for a route: B")
    waiting, set_aside = advice(Schedule(plan), may_act=True)
    assert waiting[1] == "Waiting: B."
    assert set_aside[1:3] == ("Set aside: A.", "no step of its route takes any time")
