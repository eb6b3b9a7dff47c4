import math

import pytest

from retakt.config.load import PlantError, load_plant
from retakt.config.plant import Calendar

PLANT = """\
timezone = "Europe/Berlin"
[calendars.day]
shifts = [{ from = "08:00", to = "16:00" }]
overtime = 60
[machines.kiln]
unlimited = true
[machines.press]
calendar = "day"
changeover = { default = 15, "steel>brass" = 40 }
[products.flange]
family = "steel"
[[products.flange.steps]]
name = "forge"
machines = { press = 40 }
fixed = 500
run = "whole"
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "plant.toml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_plant(tmp_path / "plant.toml")

    return load


def mistakes(load, content):
    with pytest.raises(PlantError) as caught:
        load(content)
    return str(caught.value).splitlines()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_loads_as_notepad_saves_it(load, encoding):
    assert load(PLANT.replace("\n", "\r\n").encode(encoding)) == load(PLANT)


def test_needs_only_a_timezone_and_machines(load):
    plant = load('timezone = "UTC"\n[machines.press]\n')
    assert (plant.repair_seconds, plant.planning.seconds, plant.objective.late_cost) == (4 * 3600, 10, 100)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("calendar =", "calender =", "machines.press.calender: unknown key, did you mean calendar?"),
        ('= "day"', '= "days"', 'machines.press.calendar: unknown calendar "days", did you mean day?'),
        ("{ press =", "{ pres =", "steps[1].machines.pres: unknown machine, did you mean press?"),
        ("Europe/Berlin", "Berlin", "did you mean Europe/Berlin?"),
        ("Europe/Berlin", "../etc", "timezone: unknown time zone"),
        ('timezone = "Europe/Berlin"', "", "timezone: missing"),
        ("fixed = 500", "fixed = 501", "steps[1].run: this whole step fits no shift: one unit takes 541 min on press"),
        ('run = "whole"', "at_once = true", "at_once: press may be busy"),
        ('run = "whole"', 'run = "hole"', 'did you mean "whole"?'),
        ('run = "whole"', "cooling = { aftr = 5 }", "cooling.aftr: unknown key, did you mean after?"),
        ('run = "whole"', 'currency = "EUR"', "move it to the top of the file"),
        ('run = "whole"', '[[products.flange.steps]]\nname = "Forge"\nmachines = { kiln = 1 }', "steps[2].name"),
        ('run = "whole"', '[import]\ncolumns = { Menge = "quantiy" }', "did you mean quantity?"),
        ('run = "whole"', "[solvers.ehts]\nx = [1]", "solvers.ehts.x: must be a number"),
        ("steel>brass", "steel-brass", 'two families as in "steel>brass"'),
        ("steel>brass", "Steel -> brass", 'would never apply, did you mean "steel>brass"?'),
        ("unlimited = true", "unlimited = true\nidle_kw = 3", "machines.kiln.idle_kw: an unlimited machine has none"),
        ("unlimited = true", "work_kw = 1e9", "machines.kiln.work_kw: must be at most 10,000,000"),
        ("overtime = 60", "overtime = 600000", "more than 366 days"),
        ("overtime = 60", "overtime = -1", "must be at least 0, not -1"),
        ("overtime = 60", "overtime = nan", "must be an ordinary number"),
        ("overtime = 60", "overtime = true", "must be a number"),
        ('"16:00"', '"25:00"', "shifts[1].to: must be a time of day"),
        ('"16:00"', '"16:00", days = []', "days: must not be empty"),
        ("fixed = 500", "fixed = 1,5", "line 15: Expected newline"),
        ("fixed = 500", "fixed = 1,5", "Write decimals with a point"),
        ('"steel"', "steel", "Put text in quotes"),
        ('"steel"', "“steel”", "plain quotes"),
        ("[machines.kiln]", "[machines.Säge]", "Quote names"),
        ("[machines.kiln]", "[machines.press]", "Give each key and table once"),
    ],
)
def test_a_mistake_is_named_with_its_key_and_a_remedy(load, old, new, message):
    [line] = mistakes(load, PLANT.replace(old, new))
    assert line.startswith("plant.toml: ")
    assert message in line


def test_one_mistake_hides_no_other(load):
    text = PLANT.replace("Berlin", "Berlim").replace("overtime", "overtim").replace("{ press", "{ pres")
    keys = {line.split(": ")[1] for line in mistakes(load, text)}
    assert keys == {"timezone", "calendars.day.overtim", "products.flange.steps[1].machines.pres"}


@pytest.mark.parametrize(
    "value", ["5", '"x"', "[5]", "[[5]]", "{ a = 5 }", "[{ a = [] }]", "{ a = { steps = { b = 1 } } }"]
)
def test_any_shape_in_any_place_is_a_mistake_and_no_crash(load, value):
    for key in (
        "timezone",
        "time_unit",
        "planning",
        "tariff",
        "power",
        "resources",
        "calendars",
        "machines",
        "products",
        "import",
        "solvers",
    ):
        assert mistakes(load, f"{key} = {value}")


def test_a_whole_step_needs_only_one_machine_on_which_it_fits(load):
    assert load(PLANT.replace("{ press = 40 }", "{ press = 900, kiln = 900 }")).products


def test_files_that_cannot_be_read(load, tmp_path):
    with pytest.raises(PlantError, match="retakt init"):
        load_plant(tmp_path / "plant.toml")
    assert mistakes(load, 'name = "Säge"'.encode("cp1252")) == [
        "plant.toml: line 1 is not UTF-8. Save the file with the encoding UTF-8."
    ]


@pytest.mark.parametrize(
    ("shifts", "hours"),
    [
        ([("06:00", "14:00", ["mon"]), ("14:00", "22:00", ["mon"])], 16),
        ([("06:00", "14:00", ["mon"]), ("14:00", "22:00", ["tue"])], 8),
        ([("22:00", "06:00", ["sun"]), ("06:00", "08:00", ["mon"])], 10),
        ([("00:00", "24:00", ["mon", "tue", "wed", "thu", "fri", "sun"])], 144),
        ([("06:00", "06:00", ["mon", "tue", "wed", "thu", "fri", "sat", "sun"])], math.inf),
    ],
)
def test_shifts_that_touch_are_one_shift(shifts, hours):
    calendar = Calendar(shifts=[{"from": opens, "to": closes, "days": days} for opens, closes, days in shifts])
    assert calendar.longest_shift_minutes == hours * 60
