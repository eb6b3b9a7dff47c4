"""States, progress reports, actions and power."""

import pytest
from support.files import at, read, refusal, rows, told

from retakt.config.rows import ActionRow, MachineRow, PowerRow, ProgressRow, ResourceRow, ShiftRow

CREWS = {"resources": {"setters": {"count": 2}}}


def on(day, clock):
    return at(f"2027-01-{day:02}T{clock}+01:00")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Planned Start,Planned End", "2027-01-12 22:00,2027-01-13 02:00"),
        ("Start Date,Start Time,End Date,End Time", "2027-01-12,22:00,2027-01-13,02:00"),
        ("Start Date,End Date,Start Time,End Time", "2027-01-12,2027-01-13,22:00,02:00"),
        ("Datum,von,bis", "12.01.2027,22:00,02:00"),
        ("Start Date,Start Time,End Time", "2027-01-12,10:00 PM,2:00 AM"),
        ("from,duration (h)", "2027-01-12 22:00,4"),
        ("Date,Time,Hours", "2027-01-12,22:00,4"),
        ("from,Duration", "2027-01-12 22:00,04:00"),
        ("StartUTC,Downtime Hrs", "2027-01-12 21:00,4"),
    ],
)
def test_every_way_to_say_when_a_machine_stops(headings, cells):
    reading = read(f"Machine,Status,{headings}\npress,maintenance,{cells}\n")
    assert reading.rows == [
        MachineRow(machine="press", state="maintenance", since=on(12, "22:00"), until=on(13, "02:00"))
    ]
    assert reading.warnings == []


def test_a_stop_never_begins_now_in_silence():
    assert "each state begins now" in told("machine,state,Xyz\npress,down,2027-01-12 08:00\n")
    assert "no state has an end" in told("machine,state,from,Xyz\npress,down,2027-01-12 08:00,2\n")
    assert "guess" in told("machine,state,Outage begins\npress,down,2027-01-12 08:00\n")
    assert rows("machine,state,date,from\npress,down,2027-01-12,\npress,up,2027-01-12,10:00\n")[0].since == on(
        12, "00:00"
    )


def test_states_of_calendars_and_resources():
    span, since, until = "2027-01-09 06:00,2027-01-09 14:00", on(9, "06:00"), on(9, "14:00")
    text = f"machine,calendar,resource,state,from,until,count\npress,,,open,{span},\n,Day,,closed,{span},\n"
    text += f",,setters,sick,{span},\n,,setters,open,{span},2\n,,press,down,{span},\n"
    assert rows(text, **CREWS) == [
        ShiftRow(machine="press", state="open", since=since, until=until),
        ShiftRow(calendar="day", state="closed", since=since, until=until),
        ResourceRow(resource="setters", state="down", since=since, until=until),
        ResourceRow(resource="setters", state="open", since=since, until=until, count=2),
        MachineRow(machine="press", state="down", since=since, until=until),
    ]
    assert "needs an end" in str(refusal("calendar,state\nday,open\n"))
    assert "cannot be slow" in str(refusal("resource,state\nsetters,slow\n", **CREWS))


def test_a_resource_beside_a_machine_may_be_something_else():
    text = "machine,resource,state\npress,John,down\n"
    assert rows(text) == [MachineRow(machine="press", state="down")]
    assert "not read as resource" in told(text)


def report(**values):
    return ProgressRow(order="A1", step="cut", **values)


BEGUN, ENDED = report(state="started", at=on(4, "07:00")), report(state="finished", at=on(4, "07:20"))


@pytest.mark.parametrize(
    ("headings", "cells", "reports"),
    [
        ("Status,Actual Start,Actual End", "finished,2027-01-04 07:00,2027-01-04 07:20", [BEGUN, ENDED]),
        ("Actual Start,Actual End", "2027-01-04 07:00,2027-01-04 07:20", [BEGUN, ENDED]),
        ("Actual Start,Actual End", "2027-01-04 07:00,", [BEGUN]),
        ("Status,Date,Start,End", "done,2027-01-04,07:00,07:20", [BEGUN, ENDED]),
        ("Status,Start,End", "started,2027-01-04 07:00,2027-01-09 07:00", [BEGUN]),
        ("Status,Start,End", "ready,2027-01-08 07:00,2027-01-09 07:00", []),
        ("state,date,time", "finished,2027-01-04,07:20", [ENDED]),
        ("state,machine,quantity,time", "finished,,5,2027-01-04 07:20", [ENDED]),
        ("state,machine,quantity,Hours", "finished,,5,2", [report(state="finished")]),
        ("state,remaining", "on hold,90", [report(state="paused", remaining=5400)]),
        ("Good qty,Scrap", "40,2", [report(done=40, scrap=2)]),
        ("Remaining Qty", "6", [report(left=6)]),
        ("remaining (pcs)", "0", [report(left=0)]),
        ("state,done,scrap", ",0,0", []),
        ("Op No,state", "0010,started", [report(state="started", number="0010")]),
    ],
)
def test_progress(headings, cells, reports):
    reading = read(f"Order,Operation,{headings}\nA1,cut,{cells}\n")
    assert reading.rows == reports
    assert ("skipped 1 row with no progress to report" in reading.notes) == (not reports)


def test_a_report_may_name_its_step_by_number_alone():
    assert rows("Order,Op No,Qty done\nA1,20,5\n") == [ProgressRow(order="A1", step="20", done=5)]


def test_actions_that_take_something_back():
    text = "action,order,machine,at,file,version,after\nconfirm,,,,,,\ncall off,,day,2027-01-12 08:00,,,\n"
    assert rows(text + "requote,,,,,,\nundo,,,,a.csv,,\nundo,,,,,7,\nunlink,A1,,,,,A0\n") == [
        ActionRow(action="confirm"),
        ActionRow(action="call_off", machine="day", at=on(12, "08:00")),
        ActionRow(action="requote"),
        ActionRow(action="undo", file="a.csv"),
        ActionRow(action="undo", version=7),
        ActionRow(action="unlink", order="A1", after="A0"),
    ]
    assert "a file or a version" in str(refusal("action\nundo\n"))
    assert "needs a machine" in str(refusal("action,order,step,machine\npin,A1,cut,day\n"))


def test_base_loads_and_caps():
    text = "from,until,base_kw,max_kw\n2027-01-04 17:00,2027-01-04 19:00,,200\n2027-01-04,2027-01-05,50,\n"
    assert rows(text) == [
        PowerRow(since=on(4, "17:00"), until=on(4, "19:00"), max_kw=200),
        PowerRow(since=on(4, "00:00"), until=on(5, "00:00"), base_kw=50),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "from,metered_kw\n2027-01-03 23:30,400\n2027-01-03 23:45,200\n",
        "Interval End,kWh\n2027-01-03 23:45,100\n2027-01-04 00:00,50\n",
        "Timestamp,Demand (MW)\n2027-01-03 23:45,0.4\n2027-01-04 00:00,0.2\n",
        "Datum;Uhrzeit;Wert [kW];Status\n03.01.2027;23:45;400,0;W\n03.01.2027;24:00;200,0;W\n",
        "Lastgang in kWh\nDatum;von;bis;Bezug;Einspeisung\n03.01.2027;23:30;23:45;100;0\n03.01.2027;23:45;00:00;50;0\n",
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS\n"
        "E,2027-01-03,23:30,23:44,100,kWh\nE,2027-01-03,23:45,23:59,50,kWh\n",
        "Start (UTC),Import kWh,Export kWh\n2027-01-03 22:30,100,3\n2027-01-03 22:45,50,3\n",
    ],
)
def test_meter_exports(text):
    reading = read(text)
    assert reading.rows == [
        PowerRow(since=on(3, "23:30"), until=on(3, "23:45"), metered_kw=400),
        PowerRow(since=on(3, "23:45"), until=on(4, "00:00"), metered_kw=200),
    ]
    assert reading.warnings == []


def test_doubts_about_a_meter_are_told():
    assert "taken for the starts" in told("time,kW\n2027-01-03 10:00,5\n2027-01-03 10:15,6\n")
    assert "kW or kWh" in str(refusal("from,Consumption\n2027-01-03 10:00,5\n2027-01-03 10:15,6\n"))
    totals = "".join(f"2027-01-03 {hour}:00,{5000 + hour}\n" for hour in range(24))
    assert "running totals" in str(refusal(f"from,kWh\n{totals}"))
