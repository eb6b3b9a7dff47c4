from datetime import datetime

import pytest

from retakt.config.load import Declared, PlantError
from retakt.solvers.timeline import shifts


def plant(**calendar):
    calendars = {"day": {"shifts": [{"from": "22:00", "to": "06:00", "days": "mon-fri"}], **calendar}}
    return Declared("plant.toml", {"timezone": "Europe/Berlin", "machines": {}, "calendars": calendars}).plant()


@pytest.mark.parametrize(
    ("place", "days"), [("DE-BY", [31, 4, 7]), ("de-hh", [31, 4, 6, 7]), ("US", [31, 4, 6, 7]), ("RU", [])]
)
def test_no_shift_starts_on_a_holiday_or_a_closed_date(place, days):
    shop = plant(holidays=place, closed=["2027-01-05"])
    period = tuple(int(datetime(*day, 12, tzinfo=shop.zone).timestamp()) for day in ((2026, 12, 31), (2027, 1, 8)))
    starts = [
        datetime.fromtimestamp(start, shop.zone).day for start, _ in shifts(shop.calendars["day"], shop.zone, period)
    ]
    assert starts == days


@pytest.mark.parametrize(
    ("place", "remedy"), [("Bavaria", '"DE-BY"'), ("DE-BAY", "DE-BW, DE-BY"), ("", "unknown country")]
)
def test_an_unknown_place_is_a_mistake(place, remedy):
    with pytest.raises(PlantError, match=f"calendars.day.holidays: .*{remedy}"):
        plant(holidays=place)
