"""A plant loses nothing in a workbook, nor in an edit of its file."""

import random

import pytest
import tomlkit
from support.random_plants import random_plant

from retakt.config.examples import EXAMPLES, FOLDER
from retakt.config.load import Declared, declared_in, load_plant
from retakt.config.mistakes import keys_of
from retakt.config.plant import Plant
from retakt.config.plant_file import PlantFile
from retakt.config.workbook import notes
from retakt.config.workbook.book import SHEETS, book_of, entries_of
from retakt.config.workbook.forms import options
from retakt.config.workbook.settings import SETTINGS
from retakt.config.workbook.sheet import model_in
from retakt.daemon.commands.convert import convert_plant


def plant_in(file):
    return declared_in(file.name, file.data).plant()


@pytest.mark.parametrize("seed", range(20))
def test_a_random_plant_goes_through_convert_and_back(seed, tmp_path):
    first, workbook, back = (tmp_path / name for name in ("first.toml", "between.xlsx", "back.toml"))
    first.write_text(tomlkit.dumps(random_plant(random.Random(seed))), encoding="utf-8")
    convert_plant(first, workbook)
    convert_plant(workbook, back)
    plants = [load_plant(path) for path in (first, workbook, back)]
    assert plants[0] == plants[1] == plants[2]
    assert [*plants[0].machines, *plants[0].products] == [*plants[2].machines, *plants[2].products]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_is_the_same_in_a_workbook(example):
    text = PlantFile("plant.toml", (FOLDER / f"{example}.toml").read_bytes())
    assert plant_in(PlantFile.of("plant.xlsx", text.table)) == plant_in(text)


def keys_in(model, path=()):
    """A star stands for a name, or for a place in a list."""
    for key, annotation in keys_of(model).items():
        entries = [
            model_in(inner) for inner in getattr(options(annotation)[0], "__args__", ()) if isinstance(inner, type)
        ]
        if inner := model_in(annotation):
            yield from keys_in(inner, (*path, key))
        elif any(entries):
            yield from keys_in(next(filter(None, entries)), (*path, key, "*"))
        else:
            yield *path, key


def test_every_key_of_the_plant_has_a_place():
    tables = (random_plant(random.Random(seed)) for seed in range(10))
    places = {key for table in tables for key in entries_of(book_of(table)).places}
    for key in keys_in(Plant):
        matches = (len(p) >= len(key) and all(a in ("*", b) for a, b in zip(key, p, strict=False)) for p in places)
        assert ".".join(key) in SETTINGS or any(matches), key


def test_every_setting_and_heading_has_its_note():
    assert [name for name in SETTINGS if name not in notes.SETTINGS] == []
    assert [
        (s.name, c.heading) for s in SHEETS.values() for c in s.columns if not notes.note_on(s.name, c.heading)
    ] == []


@pytest.mark.parametrize("seed", range(12))
def test_any_plant_can_be_edited_into_any_other(seed):
    chance = random.Random(seed)
    example = (FOLDER / f"{list(EXAMPLES)[seed % len(EXAMPLES)]}.toml").read_bytes()
    file = PlantFile("plant.toml", example)
    for table in (random_plant(chance), random_plant(chance), file.table):
        file = file.edited(table)
        assert plant_in(file) == Declared("", table).plant()
    assert file.data.startswith(example.splitlines()[0])


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_edit_touches_only_its_own_lines(example):
    file = PlantFile("plant.toml", (FOLDER / f"{example}.toml").read_bytes())
    table = PlantFile(file.name, file.data).table
    assert file.edited(table) == file
    machine, product = next(iter(table["machines"])), next(iter(table["products"].values()))
    table["machines"][machine]["work_kw"] = 77
    table["machines"]["new saw"] = {"needs": {}}
    product["steps"].insert(1, {"name": "deburr", "machines": {"new saw": 2}})
    table["import"] = {"columns": {"Ref.": "order"}}
    before, after = (each.data.decode().splitlines() for each in (file, file.edited(table)))
    assert all(line.partition("#")[2] in "".join(after) for line in before)
    assert len([line for line in before if line not in after]) <= 2
