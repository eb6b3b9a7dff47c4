"""Reports and stops as terminals and maintenance lists spell them."""

import pytest
from support.files import read, refusal, rows, told


def reports(text, **settings):
    return [(row.state, row.at and f"{row.at:%d %H:%M}", row.done) for row in rows(text + "\n", **settings)]


def test_states_under_any_heading_are_read_with_a_warning():
    text = "Auftrag;Vorgang;Art;Gutmenge\nA;a;gestartet;\nA;a;Teilrückmeldung;4\nA;a;unterbrochen;\nA;a;fertig;9\n"
    assert [row.state for row in rows(text)] == ["started", "started", "paused", "finished"]
    assert '"Art" is read as state, which is a guess' in told(text)


@pytest.mark.parametrize(
    "text",
    [
        "Job,Op,Start date,Start time,End date,End time,Good qty\nA,a,2027-01-03,22:00,2027-01-04,01:30,7",
        "Auftrag;Vorgang;Beginn Datum;Beginn Uhrzeit;Ende Datum;Ende Uhrzeit;Gutmenge\n"
        "A;a;03.01.2027;22:00;04.01.2027;01:30;7",
        "Auftrag;Vorgang;Datum;Beginn;Ende;Gutmenge\nA;a;03.01.2027;22:00;01:30;7",
        "Auftrag;Vorgang;Datum;Startzeit;Endzeit;Gutmenge\nA;a;03.01.2027;22:00;01:30;7",
        "Job,Op,From,To,Good qty\nA,a,2027-01-03 22:00,2027-01-04 01:30,7",
    ],
)
def test_a_start_and_an_end_beside_pieces_are_a_spell_of_work(text):
    assert reports(text) == [("started", "03 22:00", None), (None, "04 01:30", 7)]
    assert told(text + "\n") == ""


def test_a_spell_with_no_end_runs_and_one_to_come_is_a_plan():
    head = "Job,Op,Start,End,Good qty\n"
    assert reports(head + "A,a,2027-01-04 06:00,,") == [("started", "04 06:00", None)]
    assert reports(head + "A,a,2027-01-05 06:00,2027-01-05 07:00,0") == []
    assert reports(head + "A,a,2027-01-04 06:00,2027-01-05 07:00,3") == [(None, None, 3)]
    assert "has times to come" in told(head + "A,a,2027-01-04 06:00,2027-01-05 07:00,3\n")


def test_a_start_and_an_end_are_not_advised_to_be_one_time():
    text = "Job,Op,Clock in,Clock out,Good qty\nA,a,2027-01-04 06:00,2027-01-04 07:00,7\n"
    alone = str(refusal("Job,Op,Start,End\nA,a,2027-01-04 06:00,2027-01-04 07:00\n"))
    assert '"Start" = "started"' in alone
    assert '"End" = "finished"' in alone
    assert '"Clock in" = "started"' in told(text)
    assert '"Clock out" = "finished"' in told(text, spelling={"columns": {"Clock in": "at"}})
    mapped = {"columns": {"Clock in": "started", "Clock out": "finished"}}
    assert reports(text, spelling=mapped) == [("started", "04 06:00", None), ("finished", "04 07:00", 7)]


@pytest.mark.parametrize(
    ("headings", "cells", "by_day"),
    [
        ("at", ["2027-01-03", "2027-01-03 00:00"], [True, False]),
        ("Date", ["2027/1/3 0:00:00", "2027/1/2 0:00:00"], [True, True]),
        ("Date", ["2027/1/3 0:00:00", "2027/1/2 9:00:00"], [False, False]),
        ("Datum,Uhrzeit", ["03.01.2027,", "03.01.2027,06:00"], [True, False]),
        ("started,finished", ["2027-01-03 06:00,2027-01-03"], [False, True]),
    ],
)
def test_a_date_alone_is_some_time_on_that_day(headings, cells, by_day):
    found = rows(f"order,step,state,{headings}\n" + "".join(f"A,a,finished,{cell}\n" for cell in cells))
    assert [row.by_day for row in found] == by_day
    assert all(f"{row.at:%H:%M}" == "00:00" for row in found if row.by_day)


@pytest.mark.parametrize(
    "headings",
    [
        "Von Datum;Von Uhrzeit;Bis Datum;Bis Uhrzeit",
        "Datum von;Uhrzeit von;Datum bis;Uhrzeit bis",
        "Beginndatum;Beginnzeit;Ende Datum;Ende Zeit",
    ],
)
def test_a_stop_with_its_dates_and_times_apart(headings):
    reading = read(f"Maschine;Status;{headings}\npress;Wartung;12.01.2027;06:00;13.01.2027;10:00\n")
    assert [f"{row.since:%d %H} {row.until:%d %H}" for row in reading.rows] == ["12 06 13 10"]
    assert not reading.warnings


@pytest.mark.parametrize(("start", "state"), [("order,step,state\nA,a", "paused"), ("machine,state\npress", "down")])
def test_a_state_of_the_plants_own_can_be_named(start, state):
    assert 'import.statuses = { "Klemmt" =' in str(refusal(f"{start},Klemmt\n"))
    assert rows(f"{start},KLEMMT\n", spelling={"statuses": {"Klemmt": state}})[0].state == state


def test_a_started_order_is_open():
    assert rows("order,status\nA,S2\n", spelling={"statuses": {"S2": "started"}})[0].status == "open"


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        ("order,step,state,X\nA,a,started,70", "done"),
        ("order,step,state,X\nA,a,started,press", "machine"),
        ("order,step,done,X\nA,a,1,paused\nB,a,1,odd\nC,a,1,other", "state"),
        ("order,step,done,X\nA,a,,K17\nB,a,1,K18", "state"),
        ("order,step,state,at,Y,X\nA,a,started,2027-01-03,,06:00", "at"),
        ("order,quantity,step,machine,time,X\nA,5,a,press,1,finished", "state"),
        ("order,X\nA,done\nB,odd\nC,other", "status"),
        ("action,order,step,X\npin,A,a,2027-01-05 08:00", "at"),
        ("action,order,step,X\npin,A,a,press", "machine"),
        ("resource,state,until,X\nsetters,down,2027-01-05,2", "count"),
    ],
)
def test_an_unread_column_that_holds_what_is_missing(text, ours):
    crews = {"setters": {"count": 3}}
    assert f'"X" = "{ours}"' in told(text + "\n", resources=crews)
    assert '"X"' not in told(text + "\n", resources=crews, spelling={"columns": {"X": "ignore"}})


def test_rows_that_plainly_report_nothing_and_numbers_that_are_labels_get_no_warning():
    assert told("order,step,state,done,Text\nA,a,released,,x\nB,a,,0,y\n") == ""
    assert told("order,step,state,Employee No\nA,a,started,4711\n") == ""


def test_a_heading_that_orders_need_is_mapped_for_reports_alone():
    text = "order,step,state,Quantity\nA,a,started,70\n"
    assert "import.layouts" in told(text)
    assert "import.columns" not in told(text)
    spelling = {"layouts": {"reports": {"state": "auto", "Quantity": "done"}}}
    assert rows(text, spelling=spelling)[0].done == 70
    assert rows("order,Quantity\nA,70\n", spelling=spelling)[0].quantity == 70
