"""What the reader says reaches the planner, and the outbox is spelled as they ask."""

import logging
import shutil

import pytest
from support.files import rows
from support.sites import PLANT, Workshop, brief, iso
from typer.testing import CliRunner

from retakt.daemon.cli import app

FILE = "Job,Item,Amount,Ship Date,Colour\nGröße 1,bolt,2.5,2031-01-15,red\nTotal,,2.5,,\n"
RECEIPT = ['"Ship Date" is read as due', 'not read: "Colour"', "skipped 1 line of totals"]
WARNINGS = ['"Amount" is read as quantity, which is a guess', "due is in 2031"]


def test_check_the_log_and_the_plan_tell_how_a_file_was_read(tmp_path, kernels, caplog):
    shop = Workshop(tmp_path, PLANT + '\n[export]\nseparator = ";"\ndecimal = ","\nencoding = "Windows-1252"\n')
    (shop.site.inbox / "jobs.csv").write_text(FILE, encoding="utf-8")
    checked = CliRunner().invoke(app, ["check", str(tmp_path), "--now", "2027-01-04T08:00"]).output
    with caplog.at_level(logging.INFO):
        plan = shop.run("08:00")
    for words in RECEIPT + WARNINGS:
        assert words in checked
        assert words in caplog.text
    assert all(map(plan.tells, WARNINGS))
    header, first, *_ = (
        line.split(";") for line in (shop.site.outbox / "schedule.csv").read_text("cp1252").splitlines()
    )
    row = dict(zip(header, first, strict=True))
    assert row["order"] == "Größe 1"
    assert row["quantity"] == "2,5"


def test_a_list_of_operations_with_no_quantities_keeps_the_known_ones(tmp_path, kernels):
    shop = Workshop(tmp_path)
    shop.order("A", quantity=3, due="05 10:00")
    shop.run("08:00")
    shop.drop({"order": "A", "step": "cut", "machine": "saw", "time": 1, "due": "06 10:00"})
    order = shop.run("08:00").order("A")
    assert (order["quantity"], order["due"][:10]) == (3, "2027-01-06")


@pytest.mark.parametrize(("now", "end"), [("11:00", "11:00"), ("05 09:00", "05 00:00")])
def test_a_step_that_is_finished_on_the_date_of_its_start(tmp_path, kernels, now, end):
    shop = Workshop(tmp_path, PLANT + '\n[planning]\ntracking = "reported"\n')
    shop.order("A")
    shop.run("05:00")
    shop.report("A", "cut", "started", at="06:00")
    shop.run("06:30")
    for _ in range(2):
        shop.report("A", "cut", "finished", at="2027-01-04")
        cut = shop.run(now).operation("A", "cut")
        assert (cut["state"], brief(cut["start"])) == ("finished", "06:00")
        assert iso("06:00") < cut["end"][:16] <= iso(end)


def test_a_step_that_is_started_on_the_date_of_its_end(tmp_path, kernels):
    shop = Workshop(tmp_path, PLANT + '\n[planning]\ntracking = "reported"\n')
    shop.order("A")
    shop.run("05:00")
    shop.report("A", "cut", started="2027-01-04", finished=iso("07:00"))
    cut = shop.run("11:00").operation("A", "cut")
    assert (cut["state"], brief(cut["end"])) == ("finished", "07:00")


def test_our_own_outputs_are_refused(tmp_path, kernels):
    shop = Workshop(tmp_path)
    shop.order("A")
    shop.run("08:00")
    shop.report("A", "cut", "started", at="08:00")
    before = shop.run("08:30").places
    names = ["actuals.csv", "promises.csv", "schedule.csv", "schedule.json", "schedule.xlsx"]
    for name in names:
        shutil.copy(shop.site.outbox / name, shop.site.inbox)
    assert shop.run("08:30", refused=5).places == before
    for name in names:
        assert "Retakt's own" in (shop.site.rejected / f"{name}.error.txt").read_text(encoding="utf-8"), name
    edited = (shop.site.outbox / "promises.csv").read_bytes().replace(b"accepted", b"done")
    assert [(row.order, row.status) for row in rows(edited)] == [("A", "done")]
