"""A workbook as a planner edits it."""

import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import tomli
from support.daemons import retakt

from retakt.config.load import PlantError, declared_in, load_plant, load_with_warnings
from retakt.config.plant_file import PlantFile
from retakt.daemon.site import Site

PLANT = """
timezone = "Europe/Berlin"
tariff.price = 0.2
calendars.day.shifts = [{ from = "08:00", to = "16:00" }]
resources.setters.count = { day = 1 }
machines.saw = { calendar = "day", group = "saws", changeover = { "oak>ash" = 5 } }
machines.drill = {}
products.oak.steps = [{ name = "cut", machines = { saw = 2, drill = 3 }, setup = 5 }]
"""
MAY_3 = date(2027, 5, 3)
FILE = PlantFile.of("plant.xlsx", tomli.loads(PLANT))


def opened():
    return openpyxl.load_workbook(io.BytesIO(FILE.data))


def saved(workbook):
    workbook.save(data := io.BytesIO())
    return PlantFile("plant.xlsx", data.getvalue())


def plant_in(file):
    return declared_in(file.name, file.data).plant()


def typed(sheet, heading, row, value, number_format=None):
    """The file with one cell changed, and that cell's name."""
    workbook = opened()
    cell = workbook[sheet].cell(row, [cell.value for cell in workbook[sheet][1]].index(heading) + 1)
    cell.value = value
    cell.number_format = number_format or cell.number_format
    return saved(workbook), cell.coordinate


@pytest.mark.parametrize(
    ("sheet", "heading", "row", "value", "part", "meant"),
    [
        ("Machines", "work_kw", 2, "7,5", lambda p: p.machines["saw"].work_kw, 7.5),
        ("Machines", "unlimited", 3, "Yes", lambda p: p.machines["drill"].unlimited, True),
        ("Machines", "needs", 2, "setters=0,5", lambda p: p.machines["saw"].needs, {"setters": 0.5}),
        ("Machines", "needs", 2, "setters", lambda p: p.machines["saw"].needs, {"setters": 1}),
        ("Machines", "machine", 9, 4711, lambda p: list(p.machines), ["saw", "drill", "4711"]),
        ("Machines", "remarks", 2, "bought in 1998", lambda p: p, plant_in(FILE)),
        ("Shifts and holidays", "from", 2, time(6, 30), lambda p: p.calendars["day"].shifts[0].opens, "06:30"),
        ("Shifts and holidays", "to", 2, timedelta(days=1), lambda p: p.calendars["day"].shifts[0].closes, "24:00"),
        ("Shifts and holidays", "to", 2, "4:30 PM", lambda p: p.calendars["day"].shifts[0].closes, "16:30"),
        ("Shifts and holidays", "closed", 2, "3.5.2027", lambda p: p.calendars["day"].closed, (MAY_3,)),
        ("Machines", "efficiency", 2, "80 %", lambda p: p.machines["saw"].efficiency, 0.8),
        ("Shifts and holidays", "days", 2, "Sat-Sun", lambda p: p.calendars["day"].shifts[0].days, ("sat", "sun")),
        ("Shifts and holidays", "closed", 3, datetime(2027, 5, 3), lambda p: p.calendars["day"].closed, (MAY_3,)),
        ("Machines", "work_kw", 2, "7,5 kW", lambda p: p.machines["saw"].work_kw, 7.5),
        ("Shifts and holidays", "from", 2, 6, lambda p: p.calendars["day"].shifts[0].opens, "06:00"),
        ("Shifts and holidays", "to", 2, 14.3, lambda p: p.calendars["day"].shifts[0].closes, "14:30"),
        ("Shifts and holidays", "to", 2, "14.50 Uhr", lambda p: p.calendars["day"].shifts[0].closes, "14:50"),
        ("Shifts and holidays", "days", 2, "Di-Mi", lambda p: p.calendars["day"].shifts[0].days, ("tue", "wed")),
        ("Shifts and holidays", "closed", 2, "1.5.2027 - 3.5.2027", lambda p: p.calendars["day"].closed[2:], (MAY_3,)),
        ("Routes", "setup", 3, "1 h", lambda p: p.products["oak"].steps[0].setups, {"saw": 5, "drill": 60}),
        ("Routes", "fixed", 3, time(1, 30), lambda p: p.products["oak"].steps[0].fixed, 90),
        ("Routes", "wait", 2, "3 days", lambda p: p.products["oak"].steps[0].wait, 3 * 24 * 60),
        ("Routes", "run", 2, "Whole", lambda p: p.products["oak"].steps[0].run, "whole"),
        ("Changeovers", "machine", 2, "saws", lambda p: p.machines["saw"].changeover, {"oak>ash": 5}),
    ],
)  # fmt: skip
def test_a_cell_is_read_as_it_is_meant(sheet, heading, row, value, part, meant):
    assert part(plant_in(typed(sheet, heading, row, value)[0])) == meant


@pytest.mark.parametrize(
    ("sheet", "heading", "row", "value", "cause"),
    [
        ("Settings", "value", 3, "Berlin", "did you mean Europe/Berlin?"),
        ("Settings", "value", 3, None, "missing"),
        ("Settings", "setting", 4, "curency", "did you mean currency?"),
        ("Machines", "work_kw", 2, "lots", "must be a number, such as 90 or 1.5, not"),
        ("Machines", "work_kw", 2, "1,500", "reads two ways"),
        ("Machines", "work_kw", 2, datetime(2027, 5, 1), "Excel has made a date"),
        ("Machines", "work_kw", 2, "#REF!", "no result"),
        ("Machines", "work_kw", 2, "=2*20", "no result"),
        ("Machines", "work_kw", 1, "work_kv", "did you mean work_kw?"),
        ("Machines", "calendar", 3, "night", "add night on the sheet Shifts and holidays"),
        ("Machines", "machine", 3, "saw", "earlier row"),
        ("Machines", "needs", 2, "seters = 1", "did you mean setters?"),
        ("Shifts and holidays", "to", 2, "teatime", "time of day"),
        ("Shifts and holidays", "to", 2, None, "missing"),
        ("Shifts and holidays", "days", 2, "mon, fry", 'unknown value "fry"'),
        ("Shifts and holidays", "closed", 3, "Easter", "must be a date"),
        ("Shifts and holidays", "holidays", 2, "DE-XX", "DE-BY"),
        ("Routes", "machine", 3, "dril", "did you mean drill?"),
        ("Routes", "time", 3, -1, "at least 0"),
        ("Routes", "time", 3, None, "missing"),
        ("Routes", "time", 2, None, "missing"),
        ("Machines", "work_kw", 2, "15 kWh", "must be a number"),
        ("Shifts and holidays", "to", 2, 14.5, "time of day"),
        ("Shifts and holidays", "closed", 2, "3.5.2027 - 1.5.2027", "the first day and then the last"),
        ("Shifts and holidays", "holidays", 2, "Germany", "did you mean DE?"),
        ("Routes", "setup", 3, "soon", "no duration"),
        ("Routes", "transfer", 2, 5, "no step comes before"),
        ("Changeovers", "ash", 2, "soon", "no duration"),
        ("Changeovers", "machine", 2, "sow", "unknown machine"),
        ("Crews and tools", "calendar", 2, "dai", "unknown calendar"),
        ("Tariff", "from", 2, "08:00", "a price has none"),
        ("Tariff", "kind", 2, "prize", "did you mean price?"),
    ],
)
def test_a_mistake_is_named_by_sheet_and_cell(sheet, heading, row, value, cause):
    file, cell = typed(sheet, heading, row, value)
    with pytest.raises(PlantError, match=rf"^plant.xlsx: sheet {sheet}, cell {cell}\b") as refusal:
        plant_in(file)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("sheet", "heading", "value", "meant"), [("Machines", "efficiency", 90, "0.9"), ("Tariff", "price", 31, "0.31")]
)
def test_a_value_that_looks_like_percent_or_cents_is_told(tmp_path, sheet, heading, value, meant):
    file, cell = typed(sheet, heading, 2, value)
    (path := tmp_path / file.name).write_bytes(file.data)
    (warning,) = load_with_warnings(path)[1]
    assert f"sheet {sheet}, cell {cell}" in warning
    assert f"did you mean {meant}?" in warning


def test_a_price_is_not_doubted_in_a_small_currency(tmp_path):
    (path := tmp_path / "plant.toml").write_text('currency = "JPY"' + PLANT.replace("0.2", "31"))
    assert load_with_warnings(path)[1] == ()


def test_a_machine_added_below_a_later_step_is_sent_to_its_row():
    workbook = opened()
    for column, cells in enumerate(zip(("oak", "sand", "saw", 1), ("oak", "cut", "saws", 4), strict=True), 1):
        workbook["Routes"].cell(4, column, cells[0]), workbook["Routes"].cell(5, column, cells[1])
    with pytest.raises(PlantError, match=r"cell B5 .*move this row under row 2"):
        plant_in(saved(workbook))


def test_a_setup_for_each_machine_is_kept_and_none_may_be_left_out():
    file = typed("Routes", "setup", 3, 9)[0]
    assert plant_in(PlantFile.of("plant.toml", file.table)) == plant_in(file)
    workbook = openpyxl.load_workbook(io.BytesIO(file.data))
    for column, cell in enumerate(("oak", "cut", "saws", 4), 1):
        workbook["Routes"].cell(4, column, cell)
    with pytest.raises(PlantError, match=r"cell E4 .*give each machine its own"):
        plant_in(saved(workbook))
    with pytest.raises(PlantError, match="one for each"):
        declared_in("plant.toml", PLANT.replace("setup = 5", "setup = { saw = 5 }").encode()).plant()


def test_rows_of_one_step_must_agree():
    workbook = opened()
    workbook["Routes"]["F2"], workbook["Routes"]["F3"] = 1, 2
    with pytest.raises(PlantError, match=r"cell F3 .*row 2 gives another"):
        plant_in(saved(workbook))


def test_a_renamed_sheet_and_a_damaged_file_are_refused():
    workbook = opened()
    workbook["Tariff"].title = "Strom"
    with pytest.raises(PlantError, match=r"no sheet Tariff.*Strom"):
        plant_in(saved(workbook))
    with pytest.raises(PlantError, match="damaged"):
        plant_in(PlantFile("plant.xlsx", FILE.data[:900]))


def test_the_table_may_move_and_what_stands_around_it_is_told():
    workbook = opened()
    machines = workbook["Machines"]
    machines.insert_rows(3)
    machines.insert_rows(1, 2)
    machines.insert_cols(1)
    machines.move_range("C3:C6", cols=20)
    machines["A1"], machines["Z6"] = "Our machines", "ask the foreman"
    machines["X3"], machines["X4"], machines["Y3"], machines["Y4"] = "Supplier", "Kasto", "# bought", 1998
    workbook["Settings"]["C5"] = "h"
    workbook.create_sheet("Routes 2027").append(["product", "step"])
    workbook.create_sheet("# sums").append([1, 2])
    file = saved(workbook)
    assert plant_in(file) == plant_in(FILE)
    places = ["Settings, cell C5", "cell A1 is above", "cell X3: the column Supplier", "cell Z6", "sheet Routes 2027"]
    assert all(place in warning for place, warning in zip(places, file.warnings, strict=True))
    kept = list(openpyxl.load_workbook(io.BytesIO(file.edited(file.table).data))["Machines"].values)
    assert [row[-3:] for row in kept[1:]] == [(None, "Kasto", 1998), ("ask the foreman", None, None)]
    machines["Z6"] = 40
    with pytest.raises(PlantError, match="cell Z6: this column has no heading"):
        plant_in(saved(workbook))


def test_merged_cells_all_have_their_value():
    workbook = opened()
    workbook["Machines"].merge_cells("B2:B3")
    assert plant_in(saved(workbook)).machines["drill"].calendar == "day"


def test_a_sample_that_was_typed_over_is_not_passed_over():
    empty = PlantFile.of("plant.xlsx", {"timezone": "UTC", "machines": {"saw": {}}})
    workbook = openpyxl.load_workbook(io.BytesIO(empty.data))
    workbook["Routes"]["D2"] = 7
    with pytest.raises(PlantError, match=r"Routes, cell A2 .*sample has been changed"):
        plant_in(saved(workbook))


def test_it_has_notes_lists_and_samples_that_are_not_read():
    file = PlantFile.of("plant.xlsx", {"timezone": "UTC", "machines": {"saw": {}}})
    for sheet in openpyxl.load_workbook(io.BytesIO(file.data)):
        assert all(cell.comment.text for cell in sheet[1])
        assert sheet.data_validations.count
        assert sheet["A2"].value
    assert plant_in(file).model_fields_set == {"timezone", "machines"}


def test_an_edit_keeps_remarks_and_other_sheets():
    workbook = openpyxl.load_workbook(io.BytesIO(typed("Machines", "remarks", 3, "leaks")[0].data))
    workbook.create_sheet("Mine").append(["to do", 3])
    table = saved(workbook).table
    table["machines"] = {"first": {}, **table["machines"]}
    edited = openpyxl.load_workbook(io.BytesIO(saved(workbook).edited(table).data))
    assert [(row[0], row[-1]) for row in edited["Machines"].values][1:] == [
        ("first", None),
        ("saw", None),
        ("drill", "leaks"),
    ]
    assert list(edited["Mine"].values) == [("to do", 3)]


@pytest.mark.slow
def test_init_writes_a_workbook_and_the_text_goes_before_it(tmp_path):
    site = Site(tmp_path / "site")
    assert retakt("init", site.root, "--excel").returncode == 0
    assert site.plant.name == "plant.xlsx"
    in_the_workbook = load_plant(site.plant)
    assert retakt("init", site.root).returncode == 2
    assert "plant.xlsx is not read" in retakt("convert", site.plant, site.root / "plant.toml").stdout
    assert site.plant.name == "plant.toml"
    assert load_plant(site.plant) == in_the_workbook


@pytest.mark.parametrize(
    ("number_format", "minutes"),
    [('0 "h"', 180), (r"0.0\ \h", 180), ('0" Std."', 180), ('0 "s/pc"', 0.05), ("0.00", 3), ('0 "€/h"', 3)],
)
def test_a_time_unit_in_the_number_format_counts(number_format, minutes):
    file, _ = typed("Routes", "time", 2, 3, number_format)
    assert plant_in(file).products["oak"].steps[0].machines["saw"] == pytest.approx(minutes)


@pytest.mark.parametrize(("sheet", "heading", "unit"), [("Machines", "work_kw", "MW"), ("Routes", "time", "pcs/h")])
def test_a_number_that_is_shown_in_another_unit_is_refused(sheet, heading, unit):
    file, cell = typed(sheet, heading, 2, 3, f'0 "{unit}"')
    with pytest.raises(PlantError, match=f"{cell}.*3 {unit}"):
        plant_in(file)
