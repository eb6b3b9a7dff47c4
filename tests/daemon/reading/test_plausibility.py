import pytest
from support.files import NOW, plant, read

from retakt.daemon.reading import implausible

SHOP = {
    "tariff": {"price": 0.3},
    "power": {"max_kw": 500},
    "products": {"flange": {"steps": [{"name": "cut", "machines": {"press": 2}}]}},
}


def warnings(text, shop=SHOP, **known):
    reading = read(text, **shop)
    return implausible(reading.rows, reading.places, plant(**shop), NOW, **known)


def day(*prices):
    return "from,price\n" + "".join(f"2027-01-05 {hour}:00,{prices[hour % len(prices)]}\n" for hour in range(24))


@pytest.mark.parametrize(
    ("odd", "ordinary", "message"),
    [
        ("order,due\nA1,2072-01-15\nA2,2072-01-16\n", "order,due\nA1,2028-01-15\n", "row 2 and 1 more: due is in 2072"),
        ("order,due\nA1,2026-01-22\n", "order,due\nA1,2026-12-01\n", "days ago"),
        ("order,quantity\nA0,5000\n", "order,quantity\nA0,600\n", "from 500 to 5,000"),
        (
            "order,product,quantity\nA1,flange,4711081\n",
            "order,product,quantity\nA1,flange,900\n",
            "Check the quantity",
        ),
        ("order,step,machine,time\nA0,cut,press,400\n", "order,step,machine,time\nA0,cut,press,4\n", "139 days"),
        ("product,step,machine,time\np,cut,press,120 h\n", "product,step,machine,time\np,cut,press,2 h\n", "120 hours"),
        (day(12.4, 9.8), day(0.01, -0.02, 0.9), "the tariff is about 0.3"),
        (day(0.0001), day(0.08), "about 0.0001 per kWh"),
        (day(0), day(0, 0, 0.1), "every price of 2027-01-05 is 0"),
        (
            "from,until,metered_kw\n2027-01-03,2027-01-04,40000\n",
            "from,until,metered_kw\n2027-01-03,2027-01-04,600\n",
            "kW",
        ),
    ],
)
def test_what_is_far_from_the_known_is_told(odd, ordinary, message):
    [warning] = warnings(odd, quantities={"A0": 500})
    assert message in warning
    assert warnings(ordinary, quantities={"A0": 500}) == []


def test_with_no_tariff_prices_are_held_against_earlier_ones_and_each_other():
    assert warnings(day(12.4), {}) == []
    assert "earlier ones" in warnings(day(12.4), {}, prices=[0.1, 0.12])[0]
    assert "stands among" in warnings(day(0.1, 0.1, 0.1, 15), {})[0]
