"""From the steps of a plant or a route file to tasks."""

from retakt.config.fit import Fit
from retakt.config.plant import Plant
from retakt.config.rows import RouteRow
from retakt.daemon.state.routes import Routes, rows_of
from retakt.solvers.obstacles import why_never

MACHINES = {
    "old": {"group": "lathes", "efficiency": 0.5},
    "new": {"group": "lathes"},
    "spare": {"group": "lathes"},
    "oven": {"capacity": 10, "work_kw": 200},
}
FULL_SPEED = dict.fromkeys(MACHINES, 1)


def plant(*steps):
    table = {"timezone": "UTC", "machines": MACHINES, "products": {"p": {"steps": steps}}, "power": {"max_kw": 100}}
    return Plant.model_validate(table | {"resources": {"crew": {"count": 1}, "jig": {"count": 1}}})


def route(*steps):
    return Routes(shop := plant(*steps)).from_plant(shop.products["p"], "p")


def step(name, time=1, **more):
    return {"name": name, "machines": {"new": time}} | more


def test_a_group_stands_for_its_machines_and_efficiency_divides_their_times():
    turn = route({"name": "turn", "machines": {"spare": 5, "lathes": 1}, "setup": 2, "fixed": 1}).steps["turn"]
    task = turn.task(3, FULL_SPEED)
    assert task.seconds == {"old": 720, "new": 360, "spare": 1080}
    assert (task.setup("old"), task.time_of(2, "old"), task.work("new", 0.7)) == (240, 240, 515)
    assert turn.on("saw").task(3, {"saw": 1}).seconds == {"saw": 720}


def test_an_order_too_big_for_its_oven_takes_a_load_at_a_time():
    bake = route({"name": "bake", "machines": {"oven": 0}, "fixed": 1, "size": 2}).steps["bake"]
    assert [bake.task(quantity, FULL_SPEED).seconds["oven"] for quantity in (5, 6, 11)] == [60, 120, 180]


def test_a_transfer_lot_as_big_as_the_order_is_none():
    second = route(step("a"), step("b", transfer=5)).steps["b"]
    assert [second.task(quantity, FULL_SPEED).transfer for quantity in (5, 6)] == [None, 5]


def test_a_step_of_no_time_passes_on_what_it_waits_for_its_links_and_its_tools():
    found = route(
        step("a"),
        step("b", after=[]),
        step("clamp", 0, after=["a", "b"], holds={"jig": "unclamp"}),
        step("c"),
        step("d"),
        step("unclamp", 0),
    )
    assert {name: s.after for name, s in found.steps.items()} == {"a": (), "b": (), "c": ("a", "b"), "d": ("c",)}
    assert found.steps["c"].holds == {"jig": "d"}
    assert [found.linked_steps(name) for name in (None, "clamp", "d")] == [("a", "b"), ("c",), ("d",)]
    assert found.upstream("d") == {"a", "b", "c"}


def test_rows_say_what_steps_say():
    rules = {"transfer": 2, "size": 3, "needs": {"crew": 1}, "holds": {"jig": "b"}, "kw": 4}
    rows = [
        RouteRow(step="a", machine="lathes", time=60),
        RouteRow(step="b", machine="new", time=60, setup=120, wait=60, max_wait=180, **rules),
    ]
    declared = route(step("a") | {"machines": {"lathes": 1}}, step("b", setup=2, wait=1, max_wait=3, **rules))
    assert Routes(plant()).from_rows(rows, "p") == declared


def test_a_product_written_as_rows_is_the_same_route():
    shop = plant(
        step("a", fixed=2, cooling={"after": 5, "hold_kw": 3}), step("b", setup=2, wait=1, max_wait=3, after=[])
    )
    routes, product = Routes(shop), shop.products["p"]
    assert routes.from_rows(rows_of(product, "p", shop), "p") == routes.from_plant(product, "p")


def test_a_quantity_that_can_never_fit_is_named():
    bake = {"name": "bake", "machines": {"oven": 1}, "size": 0}
    tasks = [route(bake).steps["bake"].task(quantity, FULL_SPEED) for quantity in (15, 16)]
    assert why_never(Fit(plant()), tasks[:1]) is None
    assert why_never(Fit(plant()), tasks).startswith(
        "bake: this step draws 200 kW on oven, which takes the site to 106"
    )
