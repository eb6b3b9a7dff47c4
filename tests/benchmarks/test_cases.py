"""The benchmarks' cases are what they claim to be, and Retakt reads them."""

import pytest
from support.shared import shared

from benchmarks import coupled, plants
from benchmarks.factory import factory
from benchmarks.public import TAILLARD, read_fjs, taillard
from benchmarks.public_files import PUBLIC, read_dag, read_rcp, steps_of
from retakt.config.load import load_plant
from retakt.daemon.reading import read_file

RECIPES = {
    factory: (12, 1),
    plants.workshop: (),
    plants.weighted: (),
    plants.hybrid: (5, 3, 1),
    plants.flexible: (5, 4, 1),
    plants.tou: (5, 3, 1),
    plants.cooling: (5, 2, 1),
    plants.precast: (5, 1),
    plants.tardiness: (5, 1),
    plants.common_due_date: (5, 1),
    plants.acceptance: (5, 1),
    coupled.crews: (5, 4, 1),
    coupled.moulds: (5, 1),
    coupled.peak: (5, 3, 1),
    coupled.works: (6, 1),
    taillard: ("ta001",),
}


def times(case):
    return [[step["machines"] for step in product["steps"]] for product in case.plant["products"].values()]


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.__name__)
def test_a_case_is_repeatable_and_reads_whole(recipe, tmp_path):
    case = recipe(*RECIPES[recipe])
    assert case == recipe(*RECIPES[recipe])
    plant = load_plant(case.write(tmp_path) / "plant.toml")
    rows = read_file("orders.csv", (tmp_path / "orders.csv").read_bytes(), plant).rows
    assert [row.order for row in rows] == [order["order"] for order in case.orders]


@pytest.mark.parametrize("name", TAILLARD)
def test_taillards_seeds_give_his_instances(name):
    published = [int(word) for word in shared("data", "pfsp", f"{name}.txt").read_text().split()[5:]]
    by_machine = zip(*times(taillard(name)), strict=True)
    assert [time for row in by_machine for step in row for time in step.values()] == published


def test_an_fjs_file_is_read_and_a_cut_one_refused(tmp_path):
    file = tmp_path / "tiny.fjs"
    file.write_text("2 2 1.3\n2 1 1 5 2 1 3 2 4\n1 1 2 7\n")
    assert times(read_fjs(file)) == [[{"m1": 5}, {"m1": 3, "m2": 4}], [{"m2": 7}]]
    file.write_text("2 2 1.3\n2 1 1 5 2 1 3 2 4\n1 1")
    with pytest.raises(ValueError, match=r"tiny\.fjs"):
        read_fjs(file)


def test_networks_are_read_with_each_step_after_those_that_it_waits_for(tmp_path):
    (tmp_path / "dag").write_text("# two operations\n2 1 2\n1 0\n1 0 5\n2 0 3 1 4\n")
    assert steps_of(read_dag(tmp_path / "dag")) == [
        {"name": "step1", "machines": {"m0": 3, "m1": 4}, "after": []},
        {"name": "step0", "machines": {"m0": 5}, "after": ["step1"]},
    ]
    (tmp_path / "rcp").write_text("2 2\n4 5\n3 0 2 1 2\n6 1 0 0\n")
    assert [(step["needs"], step["after"]) for step in steps_of(read_rcp(tmp_path / "rcp"))] == [
        ({"r1": 2}, []),
        ({"r0": 1}, ["step0"]),
    ]


@pytest.mark.parametrize("suite", PUBLIC.values(), ids=PUBLIC)
def test_the_public_files_make_valid_plants(suite, tmp_path):
    stem, *more = next(iter(suite.best))
    case = suite.read(shared("data", suite.path.format(stem)), *more)
    assert len(load_plant(case.write(tmp_path) / "plant.toml").products) == len(case.orders)
