"""The layouts that prices and meter readings share."""

import json
from datetime import date, time

import pytest
from support.files import at, refusal, rows, xlsx

HOURS = range(24)


def a_day(title, labels, cells="5," * 23 + "9"):
    return f"{title}\nMeter,Date,{','.join(labels)},Total\nM1,2027-01-03,{cells},124\n"


@pytest.mark.parametrize(
    "labels",
    [
        [f"{hour:02}:00" for hour in HOURS],
        [f"{hour + 1}:00" for hour in HOURS],
        [f"{(hour + 1) % 24:02}:00" for hour in HOURS],
        [f"{hour:02}:00-{hour + 1:02}:00" for hour in HOURS],
        [f"Hour {hour + 1}" for hour in HOURS],
    ],
)
@pytest.mark.parametrize(("title", "name", "last"), [("Use in kWh", "metered_kw", 9), ("In ct/kWh", "price", 0.09)])
def test_a_row_for_each_day(labels, title, name, last):
    found = rows(a_day(title, labels))
    assert (len(found), found[-1].since, getattr(found[-1], name)) == (24, at("2027-01-03T23:00+01:00"), last)


def test_a_row_for_each_day_needs_a_unit_and_is_refused_whole():
    labels = list(map(str, HOURS))
    assert "kW or kWh" in str(refusal(a_day("Report", labels)))
    assert rows(a_day("Report", labels), spelling={"columns": {"value": "price (per MWh)"}})[0].price == 0.005
    assert "row 3" in str(refusal(a_day("kWh", labels, "5," * 23 + "x"), spelling={"bad_rows": "set_aside"}))


@pytest.mark.parametrize(
    "text",
    [
        "Zeitstempel;1-1:1.29.0 [kWh];1-1:2.29.0 [kWh]\n03.01.2027 23:45;100;3\n04.01.2027 00:00;50;2",
        "Datum;Uhrzeit;Wert;Einheit\n03.01.2027;23:45;100;kWh\n;23:45;7;kvarh\n;24:00;50;kWh",
        "Zeit;Art;Wert (kW)\n03.01.2027 23:45;Bezug;400\n03.01.2027 23:45;Einspeisung;0\n04.01.2027 00:00;Bezug;200",
        "Unité;W\nHorodate;Valeur\n2027-01-03T23:45:00+01:00;400000\n2027-01-04T00:00:00+01:00;200000",
        "Interval ending,kWh Delivered,kWh Received\n2027-01-03 23:45,100,0\n2027-01-04 00:00,50,0",
        "Interval ending,L1 kW,L2 kW,Total kW\n2027-01-03 23:45,1,1,400\n2027-01-04 00:00,1,1,200",
        "Start,Avg power (kW),Max power (kW)\n2027-01-03 23:30,400,450\n2027-01-03 23:45,200,260",
        "日付,時刻,使用電力量(kWh)\n2027/01/03,23:45,100\n2027/01/03,24:00,50",
    ],
)
def test_meters(text):
    found = [(f"{row.since:%H:%M}-{row.until:%H:%M}", row.metered_kw, row.max_kw) for row in rows(text + "\n")]
    assert found == [("23:30-23:45", 400, None), ("23:45-00:00", 200, None)]


def test_a_reading_is_not_spread_over_a_gap():
    text = "Start,kWh\n" + "".join(f"2027-01-03 {clock},100\n" for clock in ("00:00", "00:15", "00:30", "03:00"))
    assert [row.metered_kw for row in rows(text)] == [400] * 4


def test_two_meters_in_one_file_are_refused():
    text = "Meter,from,until,kW\nM1,2027-01-03 00:00,2027-01-03 00:15,9\nM2,2027-01-03 00:00,2027-01-03 00:15,5\n"
    assert "two readings" in str(refusal(text))


@pytest.mark.parametrize(
    ("headings", "day", "price", "periods", "currency"),
    [
        ("Data;Godzina;RCE [zł/MWh]", "20270115", "80,0", 24, "PLN"),
        ("Data;Godzina;Cena (gr/kWh)", "2027-01-15", "8", 24, "PLN"),
        ("Fecha;Hora;Precio (céntimos/kWh)", "15/01/2027", "8", 24, "EUR"),
        ("受渡日;時刻コード;システムプライス(円/kWh)", "2027/01/15", "0.08", 48, "JPY"),
        ("Settlement Date;Settlement Period;Price (£/MWh)", "2027-01-15", "80", 48, "GBP"),
    ],
)
def test_markets_that_number_their_periods(headings, day, price, periods, currency):
    found = rows(headings + "".join(f"\n{day};{n + 1};{price}" for n in range(periods)) + "\n", currency=currency)
    assert (found[0].since, found[-1].until) == (at("2027-01-15T00:00+01:00"), at("2027-01-16T00:00+01:00"))
    assert [row.price for row in found] == [0.08] * periods


def test_tibber_needs_a_choice_of_price():
    today = [{"total": 0.31, "energy": 0.1, "startsAt": f"2027-01-05T0{hour}:00:00.000+01:00"} for hour in (0, 1)]
    text = json.dumps({"data": {"viewer": {"homes": [{"currentSubscription": {"priceInfo": {"today": today}}}]}}})
    assert "import.price_column" in str(refusal(text))
    assert [row.price for row in rows(text, spelling={"price_column": "energy"})] == [0.1, 0.1]


def test_power_that_is_to_come_is_no_reading():
    text = "Start,End,{}\n2027-01-05 17:00,2027-01-05 19:00,200\n"
    assert [rows(text.format(heading))[0].max_kw for heading in ("Allowed kW", "Max load (kW)")] == [200, 200]
    assert '"base_kw"' in str(refusal(text.format("Forecast (kW)")))


def test_a_workbooks_day_starts_with_its_midnight():
    found = rows(xlsx(Meter=[["kWh"], ["Date", *map(time, HOURS)], [date(2027, 1, 3), *[5] * 24]]))
    assert (len(found), found[0].since) == (24, at("2027-01-03T00:00+01:00"))
