from support.sites import PLANT, epoch

from retakt.dashboard.data.capacity import bottleneck, capacities
from retakt.dashboard.data.indexed_plan import Schedule
from retakt.dashboard.figures.load import load_rows

SHIFT = '[calendars.day]\nshifts = [{ from = "08:00", to = "12:00" }]\n'


def test_hours_leave_out_closed_time_and_stops_and_tell_what_is_short(shop):
    shop.write_plant(PLANT.replace("[machines.saw]", '[machines.saw]\ncalendar = "day"') + SHIFT)
    shop.order("A1", "A2", "A3", "A4", "A5", due="18:00")
    shop.machine("saw", "maintenance", "08:00", until="09:00")
    schedule = Schedule(shop.run("08:00"))
    saw = [tuple(row.values())[1:] for row in load_rows(schedule, 1) if row["Name"] == "saw"]
    assert saw == [("2027-01-04", 3, 3), ("2027-01-05", 2, 4)]
    assert (bottleneck(schedule).name, bottleneck(schedule).shortfall) == ("saw", (2 * 3600, epoch("18:00")))


def test_a_load_counts_once_and_a_crew_by_its_members(shop):
    shop.write_plant("""
        timezone = "UTC"
        resources.hands.count = 4
        machines.oven = { capacity = 2, needs = { hands = 2 } }
        products.bolt.steps = [{ name = "bake", machines = { oven = 0 }, fixed = 60 }]
    """)
    shop.order("A1", "A2", due="09:00")
    hour = epoch("08:00"), epoch("09:00")
    found = capacities(Schedule(shop.run("08:00")))
    assert [(c.name, c.loaded.during(*hour) / 3600, c.available.during(*hour) / 3600, c.shortfall) for c in found] == [
        ("oven", 1, 1, None),
        ("hands", 2, 4, None),
    ]
