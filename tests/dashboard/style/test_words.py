from zoneinfo import ZoneInfo

from support.sites import epoch

from retakt.config.language import speaking
from retakt.dashboard.style.words import PlantTime, amount, typed_number

TIME = PlantTime(ZoneInfo("UTC"))


def test_what_is_due_at_midnight_is_due_on_the_day_before():
    assert [TIME.due(epoch(time)) for time in ("09 00:00", "09 00:01")] == ["Fri 8 Jan", "Sat 9 Jan 00:01"]
    assert TIME.between(epoch("08 22:00"), epoch("09 00:00")) == "Fri 8 Jan 22:00 to 24:00"


def test_dates_and_amounts_are_written_as_in_the_language():
    with speaking("de"):
        assert (TIME.due(epoch("09 00:00")), amount(-1234.5, "EUR")) == ("Fr 8. Jan.", "−1.234 EUR")
    with speaking("zh"):
        assert TIME.words(epoch("08:05")) == "1月4日 周一 08:05"


def test_a_number_is_read_with_either_decimal_mark():
    typed = ("1,5", "1.5", "0,350", "1,500", "1.500", "1 200", "1,2,3", "1e3", "")
    assert list(map(typed_number, typed)) == [1.5, 1.5, 0.35, 1500, 1.5, 1200, None, None, None]
    with speaking("de"):
        assert list(map(typed_number, ("1,500", "1.500", "1.5", "1.234,5"))) == [1.5, 1500, 1.5, 1234.5]
