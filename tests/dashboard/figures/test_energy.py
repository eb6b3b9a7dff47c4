from support.sites import PLANT, epoch

from retakt.dashboard.data.indexed_plan import Schedule
from retakt.dashboard.figures.energy import MOST_STEPS, load_against_price, thinned


def test_the_chart_has_the_base_load_the_cap_the_peaks_and_estimated_prices(shop):
    power = "[power]\nbase_kw = 10\nmax_kw = 200\n[tariff]\ndemand = [{ price = 1, floor_kw = 50 }]\n"
    shop.write_plant(PLANT.replace("[machines.press]", "[machines.press]\nwork_kw = 100") + power)
    shop.drop({"from": "00:00", "until": "09:00", "price": 0.2})
    shop.drop({"from": "06:00", "until": "06:15", "metered_kw": 30})
    shop.order("A1", due="10:00")
    figure = load_against_price(Schedule(shop.run("08:00")), (epoch("08:00"), epoch("11:00")), epoch("08:00"))
    highest = {trace["name"]: max(filter(None, trace["y"])) for trace in figure["data"]}
    levels = {"Base load": 10, "Site load": 110, "Cap": 200, "Peak so far": 30, "Paid for anyway": 50}
    assert highest == levels | {"The plan's peak": 110, "Price per kWh": 0.2, "Estimated price": 0.2}


def test_thinning_keeps_the_peak():
    steps = [(second, 900 if second == 4321 else 1, 0, None) for second in range(10_000)]
    thin = thinned(steps, (0, 10_000))
    assert len(thin) <= MOST_STEPS + 1
    assert max(kw for _, kw, _, _ in thin) == 900
