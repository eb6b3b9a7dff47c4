"""The recipes and tariffs of the manual can be planned."""

import re
from pathlib import Path

import pytest
from support.sites import Workshop

from retakt.config.load import load_plant


def blocks(name, language):
    page = (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_recipes_make_one_plant_that_is_planned_with_their_files(tmp_path, kernels):
    shop = Workshop(tmp_path, "\n".join(blocks("recipes.md", "toml")))
    products = load_plant(shop.site.plant).products
    orders = "order,product,quantity\n" + "".join(f"{name}-1,{name},8\n" for name in products)
    for number, text in enumerate([orders, *blocks("recipes.md", "csv")]):
        (shop.site.inbox / f"{number}.csv").write_text(text, encoding="utf-8")
    plan = shop.run("06:00")
    ends = {order["order"]: order["end"] for order in plan["orders"]}
    assert len(ends) == len(products) + 3
    assert min(op["start"] for op in plan["operations"] if op["order"] == "BOX-42") >= ends["GEAR-42"]


@pytest.mark.parametrize("tariff", blocks("tariffs.md", "toml"), ids=["US", "Germany", "China"])
def test_a_tariff_charges_for_the_peak(tariff, tmp_path, kernels):
    plant = (
        'timezone = "UTC"\nmachines.kiln.work_kw = 700\nproducts.pot.steps = [{ name = "fire", machines.kiln = 60 }]\n'
    )
    shop = Workshop(tmp_path, plant + tariff)
    (shop.site.inbox / "orders.csv").write_text("order,product\nA,pot\n", encoding="utf-8")
    assert shop.run("06:00")["costs"]["demand"] in (18 * 300, 140 * 700, 42 * 100)
