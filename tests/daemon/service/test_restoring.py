"""A restored site goes on as one that never had the bad day."""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from datetime import date, timedelta

import pytest
from support.commands import command
from support.sites import PLANT, REPORTED, Workshop

from retakt.daemon.site import SiteError
from retakt.daemon.store import backups, soundness


def wipe_a_page(path):
    with closing(sqlite3.connect(path)) as db:
        (page,) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'promises'").fetchone()
    with path.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(bytes(4096))


def three_days(shop):
    shop.order("A", "B")
    shop.run("08:00")
    shop.order("C", "D", "E")
    shop.drop({"order": "typo", "product": "blot"})
    shop.run("05 08:00", refused=1)
    shop.machine("press", "down", until="05 11:00")
    shop.report("C", "cut", "started", at="05 08:00")
    shop.run("05 08:30")
    shop.write_plant(
        shop.site.plant.read_text() + '[products.nut]\nsteps = [{ name = "cut", machines = { saw = 90 } }]'
    )
    shop.order("F", "G", "H")
    shop.order("N", product="nut")
    shop.drop({"order": "X", "product": "bolt", "optional": "yes", "deadline": "06 08:10"})
    shop.run("06 08:00")
    shop.machine("saw", "down")
    shop.act("promise", "H", at="08 12:00")
    shop.run("06 09:20")
    return shop.run("06 10:10")


@pytest.mark.slow
@pytest.mark.parametrize("plant", [PLANT, REPORTED], ids=["assumed", "reported"])
@pytest.mark.parametrize("kept", ["all", "the first", "no backup"])
def test_it_goes_on_as_its_twin_does(tmp_path, kernels, plant, kept):
    shop = Workshop(tmp_path / "site", plant)
    last = three_days(shop)
    twin = Workshop(tmp_path / "twin")
    shutil.copytree(shop.root, twin.root, dirs_exist_ok=True)
    for path in list(backups.daily_backups(shop.site).values())[: {"all": 0, "the first": -1, "no backup": 9}[kept]]:
        path.unlink()
    wipe_a_page(shop.site.database)
    damaged = shop.site.database.read_bytes()
    with pytest.raises(SiteError, match=r"is damaged .* retakt restore"):
        shop.run("06 10:20")

    assert "Restored from" in command("restore", shop.root).replace("restored", "Restored")
    plan = shop.plan()
    assert (plan["version"], plan["settled"]) == (last["version"] + 1, True)
    assert (plan.promises, plan.places, plan.machine("saw")["downtime"]) == (
        *(last.promises, last.places, last.machine("saw")["downtime"]),
    )
    assert [path.read_bytes() for path in shop.site.backups.glob("replaced-*.db")] == [damaged]
    for each in (shop, twin):
        each.order("A", "D", "F")
        each.drop({"order": "X", "product": "bolt", "optional": "yes", "deadline": "06 08:10"})
        each.machine("saw", "up")
    assert shop.run("06 11:00").promises == twin.run("06 11:00").promises
    assert shop.query("SELECT id, name, at FROM files")[:-3] == twin.query("SELECT id, name, at FROM files")[:-3]


def test_undos_are_repeated_and_a_second_restore_is_as_good(shop):
    shop.order("A", release="09 08:00")
    shop.run("08:00")
    shop.order("B", release="09 08:00")
    shop.run("09:00")
    wrong = shop.order("C", release="09 08:00")
    shop.run("10:00")
    command("undo", shop.root, wrong.name)
    version = shop.run("11:00")["version"]
    shop.order("D", release="09 08:00")
    shop.run("12:00")
    command("undo", shop.root, "--to", version)
    for new in "EF":
        shop.order(new, release="09 08:00")
        last = shop.run("13:00")
        shop.site.database.write_bytes(b"")
        command("restore", shop.root)
        assert (shop.plan().promises, shop.plan()["version"]) == (last.promises, last["version"] + 1)
    assert shop.plan().names == ["A", "B", "E", "F"]


def test_what_is_missing_is_named(shop):
    shop.order("A")
    shop.run("08:00")
    lost = shop.order("B")
    shop.run("08:30")
    (shop.site.archive / lost.name).unlink()
    shop.site.database.unlink()
    said = command("restore", shop.root, exits=1)
    assert f"archive/{lost.name}, which came on 2027-01-04 08:30, is gone" in said
    assert "No file brings back 1 order of the last plan: B" in said
    assert shop.run("08:40").tells("No file brings back")


def test_a_better_backup_brings_back_what_a_restore_had_to_leave_out(shop, tmp_path):
    shop.order("A", release="09 08:00")
    shop.run("08:00")
    lost = shop.order("B", release="09 08:00")
    last = shop.run("08:30")
    command("backup", shop.root, tmp_path / "whole.db")
    (shop.site.archive / lost.name).unlink()
    shop.site.database.unlink()
    command("restore", shop.root, exits=1)
    assert shop.plan().names == ["A"]
    command("restore", shop.root, tmp_path / "whole.db")
    assert shop.plan().promises == last.promises


@pytest.mark.parametrize("lost", [None, "database", "journal"])
def test_a_backup_of_another_site_is_refused(shop, tmp_path, lost):
    other = Workshop(tmp_path / "other")
    for each, name in ((shop, "A"), (other, "B")):
        each.order(name)
        each.run("08:00")
    command("backup", other.root, tmp_path / "other.db")
    if lost:
        getattr(shop.site, lost).unlink()
    before = shop.plan()
    with pytest.raises(SiteError, match="a backup of another site"):
        command("restore", shop.root, tmp_path / "other.db")
    assert shop.plan() == before


@pytest.mark.parametrize("their_plans", [1, 3])
@pytest.mark.parametrize("is_a_copy", [False, True])
def test_another_sites_database_in_its_place_is_refused(shop, tmp_path, their_plans, is_a_copy):
    other = Workshop(tmp_path / "other")
    shop.order("A", release="09 08:00")
    shop.run("08:00")
    if is_a_copy:
        shutil.copytree(shop.root, other.root, dirs_exist_ok=True)
    shop.order("B", release="09 08:00")
    last = shop.run("08:10")
    for number in range(their_plans):
        other.order(f"X{number}")
        other.run("08:20")
    shutil.copy(other.site.database, shop.site.database)
    before = shop.contents()
    for refused in (("run", shop.root, "--once"), ("check", shop.root), ("backup", shop.root, tmp_path / "b.db")):
        with pytest.raises(SiteError, match="another site's database"):
            command(*refused)
    assert "another site's database" in command("status", shop.root)
    assert shop.contents() == before
    command("restore", shop.root)
    assert shop.plan().promises == last.promises


def test_an_outdated_database_replaces_no_backup(shop, tmp_path):
    for name in "AB":
        shop.order(name)
        shop.run("08:00")
    command("backup", shop.root, target := tmp_path / "good.db")
    good = target.read_bytes()
    shutil.copy(shop.site.backups / "retakt-2027-01-04.db", shop.site.database)
    with pytest.raises(SiteError, match="older than the outbox"):
        command("backup", shop.root, target)
    assert target.read_bytes() == good


def test_an_order_on_hold_keeps_its_promise_without_any_backup(shop):
    shop.order("A", "B", release="09 08:00")
    promise = shop.run("08:00").order("B")["promise"]
    shop.act("hold", "B")
    shop.run("08:10")
    shutil.rmtree(shop.site.backups)
    shop.site.database.unlink()
    command("restore", shop.root, exits=1)
    assert (shop.plan().order("B")["held"], shop.plan().order("B")["promise"]) == (True, promise)


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() != 0, reason="needs to be root")
def test_root_does_not_restore_another_users_site(shop):
    shop.run("08:00")
    shop.site.database.write_bytes(b"")
    os.chown(shop.site.database, 1234, 1234)
    with pytest.raises(SiteError, match="sudo -u '#1234' retakt restore"):
        command("restore", shop.root)


def test_a_backup_does_not_destroy_another_sites(shop, tmp_path):
    other, target = Workshop(tmp_path / "other"), tmp_path / "keep.db"
    for each, name in ((shop, "A"), (other, "B")):
        each.order(name)
        each.run("08:00")
    command("backup", other.root, target)
    assert "another site" not in command("backup", other.root, target)
    theirs = target.read_bytes()
    assert "was a backup of another site" in command("backup", shop.root, target)
    assert [path.read_bytes() for path in tmp_path.glob("keep-until-*.db")] == [theirs]


def test_a_wrong_path_is_named(shop, tmp_path):
    shop.run("08:00")
    for name, path, words in (
        ("restore", tmp_path / "typo.db", "does not exist"),
        ("backup", tmp_path / "nowhere" / "copy.db", "There is no folder"),
        ("backup", shop.site.inbox / "copy.db", "would be taken in"),
    ):
        with pytest.raises(SiteError, match=words):
            command(name, shop.root, path)


def test_a_backup_and_the_archive_are_enough(shop, tmp_path):
    shop.order("A")
    shop.run("08:00")
    command("backup", shop.root, tmp_path / "monday.db")
    shop.order("B", "C")
    shop.run("05 08:00")
    last = shop.run("05 10:30")
    shutil.rmtree(shop.site.backups)
    shop.site.database.unlink()
    assert "came in is not known" in command("restore", shop.root, tmp_path / "monday.db", exits=1)
    assert (len(last.names), shop.plan().promises, shop.plan().places) == (1, last.promises, last.places)


def test_a_backup_that_is_put_in_place_by_hand_catches_up(shop):
    last = three_days(shop)
    shutil.copy(shop.site.backups / "retakt-2027-01-04.db", shop.site.database)
    assert "older than the outbox" in command("status", shop.root)
    plan = shop.run("06 10:10")
    assert (plan.promises, plan["version"] > last["version"], plan.tells("Restored")) == (last.promises, True, True)
    assert "nothing to restore" in command("restore", shop.root)


def test_a_damaged_backup_is_passed_over(shop):
    last = three_days(shop)
    for path in (shop.site.database, shop.site.backups / "retakt-2027-01-06.db"):
        wipe_a_page(path)
    assert "retakt-2027-01-06.db is damaged. Delete it" in command("doctor", shop.root, exits=1)
    assert "retakt-2027-01-05.db and" in command("restore", shop.root)
    assert shop.plan().promises == last.promises
    shop.run("06 20:00")
    assert soundness.is_sound(shop.site.backups / "retakt-2027-01-06.db")


@pytest.mark.parametrize("spoil", [wipe_a_page, lambda path: path.write_bytes(b""), lambda path: path.unlink()])
def test_a_bad_database_is_found_and_replaces_nothing(shop, spoil):
    shop.order("A")
    shop.run("08:00")
    command("backup", shop.root, good := shop.root / "good.db")
    spoil(shop.site.database)
    before = shop.contents()
    for refused in (("backup", shop.root, good), ("check", shop.root), ("run", shop.root, "--once")):
        with pytest.raises(SiteError, match="retakt restore"):
            command(*refused)
    assert "retakt restore" in command("status", shop.root)
    assert shop.contents() == before


def test_a_fresh_start_forgets_the_former_site(shop):
    shop.order("A")
    shop.run("08:00")
    shop.site.database.unlink()
    shutil.rmtree(shop.site.outbox)
    shop.order("B")
    shop.run("08:10")
    shop.site.database.unlink()
    assert "Nothing says that archive/file001.csv came in" in command("restore", shop.root, exits=1)
    assert shop.plan().names == ["B"]


def test_a_fresh_start_is_told_with_the_way_back(shop):
    shop.order("A", release="09 08:00")
    last = shop.run("08:00")

    def lose_both():
        shop.site.database.unlink()
        shutil.rmtree(shop.site.outbox)

    lose_both()
    assert "the next start begins afresh" in command("status", shop.root)
    fresh, (former,) = shop.run("08:10"), shop.root.glob("backups-until-*")
    assert fresh.tells(f"Its former backups are in {former}")
    lose_both()
    shutil.rmtree(shop.site.backups)
    former.rename(shop.site.backups)
    command("restore", shop.root, exits=1)
    assert shop.plan().promises == last.promises


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege")
def test_an_outbox_that_is_away_is_not_taken_for_an_empty_one(shop, tmp_path):
    shop.run("08:00")
    shutil.rmtree(shop.site.outbox)
    shop.site.outbox.symlink_to(tmp_path / "share")
    shop.site.database.unlink()
    with pytest.raises(SiteError, match="leads nowhere"):
        shop.run("08:10")
    assert backups.daily_backups(shop.site)


def test_a_backup_replaces_only_a_backup_or_an_empty_file(shop, tmp_path):
    other = Workshop(tmp_path / "other")
    for each in (shop, other):
        each.run("08:00")
    before = shop.contents() | other.contents()
    for target in (shop.site.plant, shop.site.database, shop.root / "retakt.db-wal", other.site.database, shop.root):
        with pytest.raises(SiteError, match="is not a backup"):
            command("backup", shop.root, target)
    assert shop.contents() | other.contents() == before
    (target := tmp_path / "copy.db").touch()
    for _ in range(2):
        command("backup", shop.root, target)
        assert soundness.check_whole(target)


def test_daily_backups_thin_out_with_age():
    kept = set()
    for day in (date(2027, 1, 1) + timedelta(days) for days in range(500)):
        kept = backups.worth_keeping({*kept, day})
    ages = sorted((day - old).days for old in kept)
    assert (ages[:7], len(ages) <= 23, 330 < ages[-1] < 366) == (list(range(7)), True, True)
    assert len(backups.worth_keeping({*kept, date(2040, 1, 1)})) >= len(kept) - 3


def test_old_backups_are_deleted(shop):
    for day in range(4, 14):
        shop.run(f"{day:02} 08:00")
    assert [day.day for day in backups.daily_backups(shop.site)] == [13, 12, 11, 10, 9, 8, 7, 4]
