"""Shorthands, and the mistakes that crews, networks, ovens and the cap make possible."""

import pytest

from retakt.config.load import PlantError, load_plant
from retakt.config.routing import RouteChecker, circle
from retakt.config.rows import RouteRow

PLANT = """\
timezone = "Europe/Berlin"
[power]
base_kw = 50
max_kw = 200
[calendars]
early = { shifts = [{ from = "06:00", to = "14:00", days = "mon-fri" }], overtime = 120 }
late = { shifts = [{ from = "14:00", to = "22:00" }] }
[resources]
setters = { count = { early = 2, late = 1 } }
jigs = { count = 1 }
[machines]
lathe = { calendar = "early", group = "turning", changeover = 30, setup_needs = { setters = 1 } }
oven = { capacity = 10, work_kw = 150 }
[products.gear]
steps = [
  { name = "turn", machines = { turning = 2 }, setup = 10 },
  { name = "bake", machines = { oven = 0 }, fixed = "3 days" },
  { name = "trim", machines = { lathe = "1 min 30 s" }, wait = 5 },
]
"""


@pytest.fixture
def load(tmp_path):
    def load(old="", new=""):
        assert old in PLANT
        (tmp_path / "plant.toml").write_text(PLANT.replace(old, new, 1), encoding="utf-8")
        return load_plant(tmp_path / "plant.toml")

    return load


def test_durations_may_name_their_unit_and_one_changeover_stands_for_all(load):
    plant = load()
    _, bake, trim = plant.products["gear"].steps
    assert (bake.fixed, trim.machines, plant.changeover("lathe", "a", "b")) == (4320, {"lathe": 1.5}, 1800)


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ('["Mon"]', "mon"),
        ('"Sat-Mon"', "sat sun mon"),
        ('"Monday, wed to THU"', "mon wed thu"),
        ('["tue-wed"]', "tue wed"),
    ],
)
def test_days_are_read_as_people_write_them(load, written, days):
    assert load('"mon-fri"', written).calendars["early"].shifts[0].days == tuple(days.split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mon-fri", "mon-fry", 'unknown value "mon-fry"'),
        ("3 days", "3 moons", 'fixed: "3 moons" is no duration'),
        ("3 days", "1,5 h", "is no duration"),
        ("3 days", "400 days", "more than 366 days"),
        ("base_kw = 50", "interval = 7", "power.interval: must be 1, 2,"),
        ("count = 1", "count = -1", "resources.jigs.count: must be at least 0"),
        ("late = 1", 'late = "x"', "resources.setters.count.late: must be a number"),
        ("late = 1", "lat = 1", "count.lat: unknown calendar, did you mean late?"),
        ("{ count = 1 }", "{}", "count: missing; add count = 3"),
        ("jigs =", "Oven =", "resources.Oven: a machine has this name too"),
        ("capacity = 10", 'group = "lathe"', "group: a machine has this name too"),
        ("capacity = 10", "capacity = 10, unlimited = true", "capacity: an unlimited machine has none"),
        ("{ setters = 1 }", "{ seters = 1 }", 'unknown resource "seters", did you mean setters?'),
        ("wait = 5", "needs = { crane = 1 }", 'steps[3].needs: unknown resource "crane"; add [resources.crane]'),
        ("wait = 5", 'after = ["bak"]', 'unknown step "bak", did you mean bake?'),
        ("setup = 10", 'after = ["trim"]', "turn waits for trim, which waits for bake, which waits for turn"),
        ("wait = 5", 'after = ["trim"]', "trim waits for trim"),
        ("wait = 5", 'holds = { jigs = "turn" }', "turn may end before trim starts"),
        ("wait = 5", 'holds = { jigs = "pack" }', 'holds: unknown step "pack"'),
        ("wait = 5", "wait = 5, max_wait = 4", "shorter than its wait"),
        ('fixed = "3 days"', "wait = 60", "give the wait to the step that follows"),
        ("setup = 10", "transfer = 5", "no step comes before this one"),
        ("wait = 5", 'transfer = 5, run = "whole"', "must be able to pause"),
        ('fixed = "3 days"', "fixed = 5, transfer = 5", "oven takes all the pieces"),
        (
            "{ setters = 1 }",
            "{ setters = 3 }",
            "steps[1].setup_needs: this step needs 3 setters on lathe, but there are never",
        ),
        ("wait = 5", 'needs = { jigs = 1 }, holds = { jigs = "trim" }', "needs 2 jigs"),
        ("wait = 5", 'needs = { setters = 2 }, fixed = 500, run = "whole"', "they stay for at most 480 min"),
        ('"3 days"', '1000, needs = { setters = 1 }, run = "unattended"', "they stay for at most 960 min"),
        ("work_kw = 150", "work_kw = 151", "takes the site to 201 kW, above the cap of 200 kW"),
        ("work_kw = 150", "work_kw = 1, startup_kwh = 40", "oven must start up for it, which takes the site to 210"),
    ],
)
def test_a_mistake_is_named_once_with_its_key(load, old, new, message):
    with pytest.raises(PlantError) as caught:
        load(old, new)
    [line] = str(caught.value).splitlines()
    assert message in line


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("wait = 5", 'needs = { setters = 1 }, fixed = 590, run = "whole"'),
        ("wait = 5", "kw = 3000"),
        ("setup = 10", 'holds = { jigs = "trim" }'),
    ],
    ids=["the next shift stays for the overtime", "short work averages out", "held over two steps"],
)
def test_what_just_fits_is_taken(load, old, new):
    assert load(old, new) != load()


def test_the_rows_of_a_route_file_are_held_to_the_same(load):
    rows = [
        RouteRow(step="turn", machine="lathe", time=60),
        RouteRow(step="turn", machine="oven", time=60),
        RouteRow(step="bake", machine="oven", time=1800, kw=400, after=("tur",)),
    ]
    assert [flaw[:2] for flaw in RouteChecker(load()).flaws_of_rows(rows)] == [(2, "after"), (2, "kw")]


def test_a_circle_is_named_in_the_order_of_its_waits():
    assert circle({"A": ["B"], "B": ["C"], "D": ["A"]}) is None
    assert circle({"A": ["B"], "B": ["C"], "C": ["A"]}) == "A waits for B, which waits for C, which waits for A"
