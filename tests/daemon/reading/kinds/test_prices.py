import json
from datetime import timedelta

import pytest
from support.files import at, plant, refusal, rows
from support.shared import shared

from retakt.solvers.timeline import PriceCurve

HOUR = timedelta(hours=1)


def price_at(found, moment):
    prices = [row.price for row in found if row.since <= at(moment) < row.until]
    assert len(prices) <= 1
    return prices[0] if prices else None


def periods(text, **settings):
    return [(f"{r.since:%H:%M%z}"[:8], (r.until - r.since) / HOUR, r.price) for r in rows(text, **settings)]


@pytest.mark.parametrize(
    ("file", "count", "prices"),
    [
        (
            "entsoe-DE-LU-2024.csv",
            6647,
            {"2024-05-12 13:30+02:00": -135.45, "2024-03-31 03:30+02:00": 64.98, "2024-10-05 00:30+02:00": None},
        ),
        ("entsoe-IT-North-2025.csv", 10172, {"2025-03-30 03:05+02:00": 112.52, "2025-03-30 01:50+01:00": 116.5}),
        (
            "smard-2024.csv",
            8784,
            {"2024-10-27 02:30+02:00": 82.23, "2024-10-27 02:30+01:00": 80.43, "2024-03-31 01:30+01:00": 66.71},
        ),
        ("aemo-TAS1-2025-10.csv", 8928, {"2025-10-06 12:12+10:00": -3.92}),
        ("awattar-2023-07-02.json", 24, {"2023-07-02 14:30+02:00": -500}),
    ],
)
def test_real_exports(file, count, prices):
    data = shared("data", "prices", file).read_bytes()
    found = rows(data, timezone="America/Chicago", currency="", spelling={"price_column": "Deutschland/Luxemburg"})
    assert len(found) == count
    for moment, per_mwh in prices.items():
        assert price_at(found, moment) == (per_mwh and pytest.approx(per_mwh / 1000))


@pytest.mark.parametrize(
    "text",
    [
        "from,until,price\n2027-01-15 00:00,2027-01-15 01:00,0.1\n2027-01-15 01:00,2027-01-15 02:00,-0.02\n",
        "from,price\n2027-01-15 01:00,-0.02\n2027-01-15 00:00,0.1\n",
        "Zeitraum;Preis [ct/kWh]\n15.01.2027 00:00 - 15.01.2027 01:00;10\n15.01.2027 01:00 - 15.01.2027 02:00;−2\n",
        "Datum;Anfang;Ende;DE [€/MWh]\n15.01.2027;00:00;01:00;100,00\n15.01.2027;01:00;02:00;-20,00\n",
        "Date,Hour,Price,Unit\n2027-01-15,00:00-01:00,100,EUR/MWh\n2027-01-15,01:00-02:00,-20,EUR/MWh\n",
        "Timestamp (UTC),Price (EUR/MWh),Volume (MWh)\n2027-01-14 23:00,100,7\n2027-01-15 00:00,-20,8\n",
        "Interval ending,EUR per MWh\n2027-01-15 01:00,100\n2027-01-15 02:00,-20\n",
        "time_start,SEK_per_kWh,EUR_per_kWh\n2027-01-15T00:00+01:00,1.1,0.1\n2027-01-15T01:00+01:00,-0.2,-0.02\n",
        json.dumps({"unix_seconds": [1799967600, 1799971200], "price": [100, -20], "unit": "EUR / MWh"}),
    ],
)
def test_shapes(text):
    found = [(row.since, row.until, row.price) for row in rows(text)]
    midnight = at("2027-01-15T00:00+01:00")
    assert found == [(midnight, midnight + HOUR, 0.1), (midnight + HOUR, midnight + 2 * HOUR, -0.02)]


def test_quarter_hours_cost_what_they_should():
    found = rows("from,price\n" + "".join(f"2027-01-15 10:{15 * i:02},0.{i + 1}\n" for i in range(4)))
    series = [(int(row.since.timestamp()), int(row.until.timestamp()), row.price) for row in found]
    hour = series[0][0], series[0][0] + 3600
    assert 100 * PriceCurve(plant(), series, hour).per_kw(*hour) == pytest.approx(25)


def test_periods_may_be_mixed_left_out_or_unknown():
    cells = {"00:00": 0.1, "02:00": "-", "03:00": 0.3, "03:15": 0, "03:20": 0.5}
    assert periods("from,price\n" + "".join(f"2027-01-15 {t},{p}\n" for t, p in cells.items())) == [
        ("00:00+01", 2, 0.1),
        ("03:00+01", 1 / 4, 0.3),
        ("03:15+01", 1 / 12, 0),
        ("03:20+01", 1 / 12, 0.5),
    ]


def test_a_row_left_out_of_an_end_stamped_file_stretches_no_other():
    text = "SETTLEMENTDATE,RRP\n" + "".join(f"2027/01/15 00:{m}:00,{m}\n" for m in (10, 15, 25, 30))
    assert [(start, hours * 60) for start, hours, _ in periods(text, currency="AUD")] == [
        (f"00:{minute:02}+10", 5) for minute in (5, 10, 20, 25)
    ]


def test_a_day_of_23_hours():
    text = "from,price\n2027-03-28 01:00,0.1\n2027-03-28 02:00,\n2027-03-28 03:00,0.3\n"
    assert periods(text) == [("01:00+01", 1, 0.1), ("03:00+02", 1, 0.3)]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    "ends", [("02:30", "03:00", "02:30", "03:00"), ("02:30", "02:00", "02:30", "03:00"), ("",) * 4]
)
def test_a_day_of_25_hours(ends, newest_first):
    spans = [("01:30", "02:00"), *zip(("02:00", "02:30", "02:00", "02:30"), ends, strict=True), ("03:00", "03:30")]
    lines = [f"2027-10-31 {a},{b and f'2027-10-31 {b}'},{price}\n" for price, (a, b) in enumerate(spans)]
    starts = "01:30+02", "02:00+02", "02:30+02", "02:00+01", "02:30+01", "03:00+01"
    text = "from,until,price\n" + "".join(reversed(lines) if newest_first else lines)
    assert periods(text) == [(start, 0.5, price) for price, start in enumerate(starts)]


def test_one_day_from_entsoe_has_the_day_first():
    [row] = rows('"MTU (CET/CEST)","Day-ahead Price (EUR/MWh)"\n"03/04/2027 00:00:00 - 03/04/2027 00:15:00","9"\n')
    assert row.since == at("2027-04-03T00:00+02:00")


@pytest.mark.parametrize(
    "text",
    [
        "von;bis;Dänemark 1 [€/MWh];Dänemark 2 [€/MWh]\n15.01.2027 00:00;15.01.2027 01:00;10;20\n",
        "from;until;Area;Price (EUR/MWh)\n15.01.2027;16.01.2027;Dänemark 1;10\n15.01.2027;16.01.2027;Dänemark 2;20\n",
    ],
)
def test_several_markets_need_a_choice(text):
    for spelling in ({}, {"price_column": "Dänemark"}, {"price_column": "Polen"}):
        assert 'import.price_column in plant.toml to one of "Dänemark 1", "Dänemark 2"' in str(
            refusal(text, spelling=spelling)
        )
    assert [row.price for row in rows(text, spelling={"price_column": "dänemark 2"})] == [0.02]


def test_markets_may_have_bare_names():
    text = "from,DE,Zone C\n2027-01-15 00:00,0.1,10\n2027-01-15 01:00,0.2,20\n"
    assert 'one of "DE", "Zone C"' in str(refusal(text))
    assert [row.price for row in rows(text, spelling={"price_column": "DE"})] == [0.1, 0.2]
    assert "import.price_unit" in str(refusal(text, spelling={"price_column": "Zone"}))
    assert rows(text.replace("Zone C", "Zone C [€/MWh]"))[0].price == 0.01


def test_a_unit_that_is_not_given_is_not_guessed():
    text = "from,until,SE3 Price (EUR)\n2027-01-15,2027-01-16,15\n"
    assert "import.price_unit" in str(refusal(text))
    assert rows(text, spelling={"price_unit": "MWh"})[0].price == 0.015


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "from,price\n2027-01-15 00:00,0.1\n2027-01-15 01:00,0.2\n2027-01-15 00:00,0.3\n",
            "row 4: row 2 gives another",
        ),
        ("from,until,price\n2027-01-15,2027-01-17,0.1\n2027-01-16,2027-01-18,0.2\n", "row 3: row 2 gives another"),
        ("from,until,price (USD/MWh)\n2027-01-15,2027-01-16,80\n", "in USD, but the plant counts in EUR"),
        ("from,until,price,currency\n2027-01-15,2027-01-16,0.8,PLN\n", "in PLN"),
        ("from,until,price,currency\n2027-01-15,2027-01-16,0.8,QAR\n", "in QAR"),
        ("from,until,price (qar/MWh)\n2027-01-15,2027-01-16,80\n", "in qar"),
        ("SETTLEMENTDATE,RRP\n2027/01/15 00:05:00,80\n2027/01/15 00:10:00,80\n", "in AUD"),
        ("from,until,price\n2027-01-15,2027-01-16,85\n", "too much for a kWh"),
        ("from,until,price\n2027-01-15,2027-01-14,0.1\n", "does not end after it starts"),
        ("from,until,price\n2027-01-15,2027-01-16,NaN\n", "not a number"),
        ("from,price\n2027-01-15,0.1\n", "how long it lasts"),
        ("from,price\n2027-03-28 01:00,0.1\n2027-03-28 02:00,0.2\n", "does not exist"),
    ],
)
def test_refusals(text, message):
    assert message in str(refusal(text))


def hours(cells, heading="Hour", day="2027-01-15"):
    return f"Date,{heading},Price (EUR/MWh)\n" + "".join(f"{day},{cell},{100 * n}\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    "text",
    [
        hours(range(1, 25)),
        hours(range(24)),
        hours(f"H{hour:02}" for hour in range(1, 25)),
        hours(f"{hour}-{hour + 1}" for hour in range(24)),
        hours((f"{hour:02}:00" for hour in range(1, 25)), "Time"),
        hours((f"{hour:02}:00" for hour in range(1, 25)), "Hour Ending"),
        hours((f"{hour:02}:00 - {hour:02}:59" for hour in range(24)), "Period"),
        hours(range(1, 25)) + "Average,,1150\n",
    ],
)
def test_hours_of_a_day(text):
    assert periods(text) == [(f"{hour:02}:00+01", 1, hour / 10) for hour in range(24)]


def test_numbered_periods_through_clock_changes():
    assert [start for start, *_ in periods(hours(range(1, 26), day="2027-10-31"))][2:5] == [
        "02:00+02",
        "02:00+01",
        "03:00+01",
    ]
    for numbers in (range(1, 24), [1, 2, *range(4, 25)]):
        assert [start for start, *_ in periods(hours(numbers, day="2027-03-28"))][1:3] == ["01:00+01", "03:00+02"]
    assert periods(hours(range(1, 97), "Period"))[5][:2] == ("01:15+01", 0.25)


def test_hours_that_may_count_from_0_or_1_need_a_word():
    assert '{ "Hour" = "until" }' in str(refusal(hours([8, 9])))
    assert periods(hours([8, 9]), spelling={"columns": {"Hour": "until"}})[0][0] == "07:00+01"
    assert periods(hours([8, 9]), spelling={"columns": {"Hour": "from"}})[0][0] == "08:00+01"


def test_a_series_of_hours_is_not_stretched_past_midnight():
    def lengths(*starts):
        return [length for _, length, _ in periods("from,price\n" + "".join(f"2027-01-{s},0.1\n" for s in starts))]

    assert lengths("04 21:00", "04 22:00", "06 00:00", "06 01:00") == [1, 2, 1, 1]
    assert lengths("04 00:00", "04 06:00", "04 22:00") == [6, 16, 2]
    assert lengths("04 06:00", "04 22:00", "05 06:00", "05 12:00") == [16, 8, 6, 6]
    assert lengths("04", "05", "08") == [24, 72, 72]


@pytest.mark.parametrize(
    "text",
    [
        "from,until,price (c€/kWh)\n2027-01-15 00:00:00,2027-01-15 00:59:59,12.5\n",
        "from,until,Price in EUR cents per kWh\n2027-01-15 00:00,2027-01-15 01:00,12.5\n",
        "Day-ahead prices [EUR/MWh]\nfrom,until,price\n2027-01-15 00:00,2027-01-15 01:00,125\n",
        "from,until,price\n,,ct/kWh\n2027-01-15 00:00,2027-01-15 01:00,12.5\n",
        "Datum;von;Zeitzone von;bis;Zeitzone bis;Preis in ct/kWh\n14.01.2027;23:00;UTC;00:00;UTC;12,5\n",
        "All times in UTC\nfrom,until,price\n2027-01-14 23:00,2027-01-15 00:00,0.125\n",
        "Start date,Start time,End date,End time,price\n2027-01-15,00:00,2027-01-15,01:00,0.125\n",
        json.dumps(
            {
                "currency": "EUR",
                "areaStates": [{"state": "Final"}],
                "multiAreaEntries": [
                    {
                        "deliveryStart": "2027-01-14T23:00Z",
                        "deliveryEnd": "2027-01-15T00:00Z",
                        "entryPerArea": {"FI": 125},
                    }
                ],
            }
        ),
    ],
)
def test_units_and_zones_are_taken_from_wherever_they_stand(text):
    [row] = rows(text)
    assert (row.since, row.until, row.price) == (at("2027-01-15T00:00+01:00"), at("2027-01-15T01:00+01:00"), 0.125)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("HourUTC,HourDK,SpotPriceDKK,SpotPriceEUR", "2027-01-15 {0}:00,2027-01-15 {1}:00,900,125"),
        (
            "datetime_beginning_ept,datetime_beginning_utc,congestion_price_da,total_lmp_da",
            "1/14/2027,1/15/2027 {0}:00,2,125",
        ),
    ],
)
def test_the_line_that_a_refusal_names_settles_it(headings, cells):
    text = f"{headings}\n{cells.format(5, 6)}\n{cells.format(6, 7)}\n"
    assert 'import.price_unit = "MWh"' in str(refusal(text))
    assert periods(text, spelling={"price_unit": "MWh"})[0] == ("05:00+00", 1, 0.125)


def test_a_mapping_can_state_zone_and_unit():
    text = "StundeLokal;KursEUR\n2027-01-05 00:00:00;14,5\n2027-01-05 01:00:00;10,26\n"
    assert 'row 1: the headings "StundeLokal", "KursEUR"' in str(refusal(text))
    columns = {"StundeLokal": "from (Europe/Athens)", "KursEUR": "price (ct/kWh)"}
    assert periods(text, spelling={"columns": columns})[0] == ("00:00+02", 1, 0.145)
