"""Numbers, dates and durations."""

import pytest
from support.files import at, refusal, rows


def column(heading, *cells, **settings):
    lines = "".join(f"A{number};{cell}\n" for number, cell in enumerate(cells))
    return [getattr(row, heading) for row in rows(f"order;{heading}\n{lines}", **settings)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,5", 1.5), ("1.5", 1.5), ("0,125", 0.125), ("1.234,50 €", 1234.5), ("€1,234.50", 1234.5),
        ("1 234,5", 1234.5), ("1\u202f234", 1234), ("1'234.50", 1234.5), ("1.234.567", 1234567), ("12 EUR", 12),
        ("1,23,456", 123456), ("1e3", 1000), ("１２", 12), ("-", 0),
    ],
)  # fmt: skip
def test_numbers(cell, value):
    assert column("revenue", cell) == [value]


@pytest.mark.parametrize("cell", ["NaN", "inf", "-5", "(5)", "5-", "1,2,3", "12 34", "1e999", "5k", "$5", "5 €/day"])
def test_refuses_what_is_no_amount(cell):
    [fault] = refusal(f"order;revenue\nA1;{cell}\n").faults
    assert (fault.place, fault.column) == ("row 2", "revenue")


def test_thousands_are_settled_by_the_file_then_the_plant_and_never_guessed():
    assert column("quantity", "1.200", "2,5") == [1200, 2.5]
    assert column("quantity", "1.200", "2.5") == [1.2, 2.5]
    assert column("quantity", "1.200", spelling={"decimal": ","}) == [1200]
    assert rows("order,quantity\nA1,1.125\n")[0].quantity == 1.125
    assert rows('[{"order": "A1", "quantity": "1.125"}]', spelling={"decimal": ","})[0].quantity == 1.125
    for doubtful in ("order;quantity\nA1;1.200\n", 'order,quantity\nA1,"1,200"\n'):
        assert "could be 1.2 or 1200" in str(refusal(doubtful))
        assert "import.decimal" in str(refusal(doubtful))


def test_a_heading_can_name_another_currency_or_scale():
    assert "USD" in str(refusal("order,Revenue (USD)\nA1,5\n"))
    assert "rates per hour" in str(refusal("order,late cost (EUR/day)\nA1,5\n"))


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-15 14:30", "2027-01-15T14:30:00", "2027-01-15T14:30:00.000+01:00", "2027-01-15T13:30Z",
        "2027-01-15 08:30 -0500", "2027-01-15 13:30 UTC", "2027-01-15 14:30 CET", "15.01.2027 14:30",
        "15.1.27 14:30 Uhr",
        "15/01/2027 14:30", "1/15/2027 2:30 PM", "1/15/27 2:30pm", "2027/1/15 14:30", "2027年1月15日 14时30分",
        "2027/1/15 下午2:30:00", "15-Jan-27 14:30", "Fri, Jan 15, 2027 2:30 p.m.", "15. Januar 2027, 14:30",
        "20270115T143000", "46402.604166667", "1800019800", "1800019800000",
    ],
)  # fmt: skip
def test_moments(cell):
    assert column("due", cell, cell) == [at("2027-01-15T14:30+01:00")] * 2


@pytest.mark.parametrize("cell", ["2027-03-28", "28.03.2027", "20270328", "46474", "2027年3月28日"])
def test_a_date_alone_ends_a_due_day_and_starts_any_other(cell):
    assert column("due", cell) == column("deadline", cell) == [at("2027-03-29T00:00+02:00")]
    assert column("release", cell) == [at("2027-03-28T00:00+01:00")]


def test_noon_and_midnight():
    hours = column("due", "1/15/2027 12:00 AM", "1/15/2027 12:00 PM", "2027-01-15 24:00")
    assert hours == [at("2027-01-15T00:00+01:00"), at("2027-01-15T12:00+01:00"), at("2027-01-16T00:00+01:00")]


def test_a_day_seen_before_keeps_its_own_offset():
    cells = "2027-03-28 01:00", "2027-03-28 04:00", "2027-07-01 10:00Z", "2027-07-01 10:00"
    assert [moment.utcoffset().seconds // 3600 for moment in column("due", *cells)] == [1, 2, 0, 2]


def test_day_and_month_are_settled_by_the_file_then_the_plant_and_never_guessed():
    assert column("release", "03/04/2027", "13/04/2027")[0].month == 4
    assert column("release", "03/04/2027", "04/13/2027", spelling={"dates": "dmy"})[0].month == 3
    assert column("release", "03/04/2027", spelling={"dates": "mdy"})[0].month == 3
    assert column("release", "04/04/2027")[0].month == 4
    assert rows("order,release,due\nA1,03/04/2027,20/04/2027\n")[0].release.month == 4
    assert "import.dates" in str(refusal("order,due\nA1,03/04/2027\n"))
    assert "row 4" in str(refusal("order,due\nA1,13/04/2027\nA2,04/13/2027\nA3,03/04/2027\n"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("2027-03-28 02:30", "does not exist"), ("2027-10-31 02:30", "comes twice"), ("9999-12-31", "year 9999"),
        ("1900-01-01", "year 1900"), ("2027-02-30", "not a date"), ("14:30", "not a date"), ("5", "not a date"),
        ("2027-01-15 25:00", "not a date"), ("2027-01-15 10:00 XYZ", "not a date"), ("27-01-15", "not a date"),
    ],
)  # fmt: skip
def test_refuses_what_is_no_moment(cell, cause):
    assert cause in str(refusal(f"order;due\nA1;{cell}\n"))


def test_the_hour_that_comes_twice_can_be_named():
    first, second = column("due", "2027-10-31 02:30+02:00", "2027-10-31 02:30 CET")
    assert (second - first).total_seconds() == 3600


def test_a_heading_can_name_the_zone():
    assert rows("order,Due (UTC)\nA1,2027-01-15 13:30\n")[0].due == at("2027-01-15T14:30+01:00")


@pytest.mark.parametrize(
    "cell", ["90", "1.5 h", "1,5 Std.", "01:30", "1:30:00", "1h 30min", "5400 s", "PT1H30M", "90分钟"]
)
def test_durations_are_stored_in_seconds(cell):
    assert rows(f"product;step;machine;time\nbolt;cut;press;{cell}\n")[0].time == 5400


def test_a_bare_duration_counts_in_the_unit_of_its_row_or_heading_or_plant():
    assert rows("product,step,machine,time\nbolt,cut,press,2\n", time_unit="h")[0].time == 7200
    assert rows("product,step,machine,Time (s)\nbolt,cut,press,2\n", time_unit="h")[0].time == 2
    assert rows("product,step,machine,time,unit\nbolt,cut,press,2,MIN\n", time_unit="h")[0].time == 120


@pytest.mark.parametrize("cell", ["-5", "-1 h", "NaN", "1e12", "3 weeks", "P1M", "1:75", "2027-01-01"])
def test_refuses_what_is_no_duration(cell):
    assert refusal(f"product;step;machine;time\nbolt;cut;press;{cell}\n").faults[0].column == "time"


@pytest.mark.parametrize("cell", ["1.23457E+11", '"A\n1"', "x" * 201])
def test_refuses_ids_that_are_damaged(cell):
    assert refusal(f"order,quantity\n{cell},1\n").faults[0].column == "order"
