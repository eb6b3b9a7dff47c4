"""An ERP's lists of operations, day after day."""

import pytest
from support.sites import REPORTED

ROUTE = {10: ("cut", "saw"), 20: ("form", "press"), 30: ("trim", "spare")}


def export(shop, now, steps, route=ROUTE, scrap=0):
    """`steps` has the status of each operation that is listed."""
    terms = {"order": "K", "quantity": 10, "due": "08 12:00", "time": 6}
    rows = [
        terms
        | {"op no": number, "step": route[number][0], "machine": route[number][1], "status": status}
        | {"scrap": scrap * (number == 10)}
        for number, status in steps.items()
    ]
    shop.drop(*rows, name="operations.csv")
    return shop.run(now)


def states(plan):
    return [(op["step"], op["state"]) for op in plan["operations"]]


@pytest.fixture
def erp(shop):
    shop.write_plant(REPORTED)
    return shop


def test_steps_that_drop_out_of_a_list_of_open_operations_are_over_and_keep_their_scrap(erp):
    export(erp, "08:00", {10: "finished", 20: "started", 30: "open"}, scrap=2)
    for now in ("08:30", "08:40"):
        plan = export(erp, now, {30: "open"})
        assert states(plan) == [("cut", "finished"), ("form", "finished"), ("trim", "planned")]
        assert plan.operation("K", "trim")["quantity"] == 8
    assert plan.tells("K form is no longer listed, and so taken as finished")
    assert erp.query("SELECT effect FROM files") == [(1,), (1,), (0,)]
    erp.report("K", "form", "finished", at="08:25")
    erp.report("K", "trim", "finished")
    assert erp.run("10:00").names == []


@pytest.mark.parametrize(
    ("only", "words"), [(10, "K form, K trim is not finished"), (30, "K form is no longer listed")]
)
def test_a_list_that_was_filtered_is_told_and_the_whole_one_puts_it_right(erp, only, words):
    whole = {10: "finished", 20: "open", 30: "open"}
    before = export(erp, "08:00", whole)
    assert export(erp, "08:10", {only: whole[only]}).tells(words)
    plan = export(erp, "08:20", whole)
    assert (states(plan), plan.promises, plan["warnings"]) == (states(before), before.promises, [])


def test_a_second_step_of_the_same_name_leaves_the_first_its_name(erp):
    export(erp, "08:00", {10: "finished", 20: "open"})
    plan = export(erp, "09:00", {10: "finished", 20: "open", 30: "open"}, ROUTE | {30: ("cut", "saw")})
    assert states(plan) == [("cut", "finished"), ("form", "planned"), ("cut (30)", "planned")]


def test_a_confirmation_that_the_erp_reverses_is_told(erp):
    export(erp, "08:00", {10: "finished", 20: "finished", 30: "open"})
    assert export(erp, "09:00", {10: "finished", 20: "open", 30: "open"}).tells("K form is listed as open")
