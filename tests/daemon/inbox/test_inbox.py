"""Files as they really arrive, at the real daemon."""

import os
import shutil
import sys
import time
from contextlib import closing

import openpyxl
import pytest
from support.daemons import wait_for
from support.sites import table

from retakt.daemon.inbox.requests import send
from retakt.daemon.inbox.scan import Inbox
from retakt.daemon.inbox.watcher import Watcher
from retakt.daemon.service import queries

WITHOUT_EVENTS = [
    sys.executable,
    "-c",
    "from retakt.daemon import cli; from retakt.daemon.inbox import watcher; "
    "watcher.Watcher.renew = lambda _: None; cli.main()",
]
WRITERS_UNSEEN = [
    sys.executable,
    "-c",
    "from retakt.daemon import cli; from retakt.daemon.inbox import scan; "
    "scan.is_being_written = lambda _: False; cli.main()",
]


def orders(*names):
    return table([{"order": name, "product": "bolt", "quantity": 12} for name in names])


def has(*names):
    return lambda plan: all((order := plan.order(name)) and order["quantity"] == 12 for name in names)


def archived(shop):
    return sorted(path.read_text(encoding="utf-8") for path in shop.site.archive.iterdir())


def test_files_arrive_in_every_way(shop, start_daemon):
    inbox = shop.site.inbox
    (inbox / "orders.csv").write_text(orders("while off"), encoding="utf-8")
    daemon = start_daemon(shop)
    daemon.settles(has("while off"))

    (inbox / "orders.csv").write_text(orders("same name"), encoding="utf-8")
    daemon.settles(has("same name"))
    assert archived(shop) == [orders("same name"), orders("while off")]

    (inbox / "next.csv.part").write_text(orders("renamed"), encoding="utf-8")
    (inbox / "next.csv.part").rename(inbox / "next.csv")
    daemon.settles(has("renamed"))

    (inbox / "~$book.xlsx").write_bytes(b"\x07planner")
    book = openpyxl.Workbook()
    book.active.append(["order", "product", "quantity"])
    book.active.append(["from Excel", "bolt", 12])
    book.save(inbox / "A1B2C3D4.tmp")
    (inbox / "A1B2C3D4.tmp").rename(inbox / "book.xlsx")
    daemon.settles(has("from Excel"))

    shutil.rmtree(inbox)
    inbox.mkdir(exist_ok=True)
    (inbox / "new.csv").write_text(orders("new inbox"), encoding="utf-8")
    daemon.settles(has("new inbox"))
    assert shop.errors() == ""
    daemon.until(lambda: not any(inbox.iterdir()))


def test_a_share_that_sends_no_events_is_scanned(shop, start_daemon):
    daemon = start_daemon(shop, command=WITHOUT_EVENTS)
    daemon.settles()
    shop.order("A", quantity=12)
    daemon.settles(has("A"))


def test_writers_that_stall_for_seconds_have_their_files_taken_whole(shop, start_daemon):
    daemon = start_daemon(shop)
    daemon.settles()
    cuts = {"in a row": -7, "in a number": -2, "after a row": -len("after a row 2,bolt,12\n")}
    texts = {name: orders(f"{name} 1", f"{name} 2") for name in cuts}
    held = orders("held 1", "held 2")
    with (shop.site.inbox / "held.csv").open("w", encoding="utf-8") as file:
        print(held[:-2], end="", file=file, flush=True)
        for name, cut in cuts.items():
            (shop.site.inbox / f"{name}.csv").write_text(texts[name][:cut], encoding="utf-8")
        time.sleep(2.5)
        file.write(held[-2:])
        for name, cut in cuts.items():
            with (shop.site.inbox / f"{name}.csv").open("a", encoding="utf-8") as reopened:
                reopened.write(texts[name][cut:])
    plan = daemon.settles(has(*(f"{name} {n}" for name in [*cuts, "held"] for n in (1, 2))))
    assert len(plan["orders"]) == 8
    assert {held, *texts.values()} <= set(archived(shop))
    assert shop.errors() == ""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be moved")
def test_a_file_taken_from_under_its_writer_is_taken_again_whole(shop, start_daemon):
    daemon = start_daemon(shop, command=WRITERS_UNSEEN)
    with (shop.site.inbox / "orders.csv").open("w", encoding="utf-8") as file:
        print(orders("A"), end="", file=file, flush=True)
        daemon.settles(has("A"))
        file.write("B,bolt,12\n")
    daemon.settles(has("A", "B"))
    assert archived(shop) == [orders("A", "B")]


def test_a_bad_file_under_the_name_of_a_good_one_is_not_taken_for_its_rest(shop):
    (shop.site.inbox / "orders.csv").write_text(orders("A"), encoding="utf-8")
    shop.run("08:00")
    (shop.site.inbox / "orders.csv").write_text("hello\n", encoding="utf-8")
    assert len(shop.run("08:00", refused=1)["orders"]) == 1


def test_a_burst_is_offered_as_one_batch(shop, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("retakt.daemon.inbox.scan.time.monotonic", lambda: clock[0])
    inbox, batches = Inbox(shop.site.inbox), []
    for tick in range(10):
        if tick < 6:
            shop.order(f"A{tick}")
        inbox.scan()
        batches.append(len(inbox.ready()))
        clock[0] += 0.07
    assert set(batches) == {0, 6}


def test_a_file_that_came_by_renaming_is_not_waited_for(shop, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("retakt.daemon.inbox.scan.time.monotonic", lambda: clock[0])
    for renamed in ([], ["orders.csv"]):
        (shop.site.inbox / "orders.csv").write_text(orders("A"), encoding="utf-8")
        (inbox := Inbox(shop.site.inbox)).scan(renamed)
        clock[0] += 0.02
        assert [drop.name for drop in inbox.ready()] == renamed


def test_the_watcher_tells_a_renamed_file_from_one_written_in_place(shop):
    inbox, seen = shop.site.inbox, []
    with closing(Watcher(inbox, lambda: None)) as watcher:
        watcher.renew()
        for name in ("in place.csv", "next.tmp"):
            (inbox / name).write_text(orders("A"), encoding="utf-8")
        (inbox / "next.tmp").rename(inbox / "next.csv")
        wait_for(lambda: seen.extend(watcher.renamed()) or seen)
    assert seen == ["next.csv"]


def test_a_refused_file_is_kept_beside_its_reasons_and_the_rest_is_planned(shop):
    bad = shop.drop({"order": "B", "product": "blot"}, name="bad.csv").read_bytes()
    shop.order("A")
    assert list(shop.run("08:00", refused=1).promises) == ["A"]
    assert (shop.site.rejected / "bad.csv").read_bytes() == bad
    assert "row 2, column product" in (shop.site.rejected / "bad.csv.error.txt").read_text(encoding="utf-8")
    assert [file.name for file in queries.refusals(shop.site)] == ["bad.csv"]
    shop.drop({"order": "B", "product": "bolt"}, name="bad.csv")
    shop.run("08:00")
    assert queries.refusals(shop.site) == []


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, pipes and names that are not text")
def test_links_and_pipes_are_not_followed_and_odd_names_do_no_harm(shop, tmp_path):
    (tmp_path / "elsewhere.csv").write_text(orders("linked"), encoding="utf-8")
    (shop.site.inbox / "link.csv").symlink_to(tmp_path / "elsewhere.csv")
    os.mkfifo(shop.site.inbox / "pipe.csv")
    (shop.site.inbox / "folder").mkdir()
    shop.drop({"order": "A", "product": "bolt"}, name=os.fsdecode(b"auftr\xe4ge.csv"))
    shop.drop({"order": "B", "product": "bolt"}, name="长" * 83 + ".csv")
    assert list(shop.run("08:00", refused=2).promises) == ["A", "B"]
    assert shop.errors().count("not followed") == 2
    assert [path.name for path in shop.site.inbox.iterdir()] == ["folder"]
    assert (tmp_path / "elsewhere.csv").exists()


def test_a_sender_can_follow_its_file_into_a_plan(shop, start_daemon):
    name = send(shop.site, [{"order": "A", "product": "bolt"}], "../rush order.json")
    assert queries.fate(shop.site, name).outcome == "waiting"
    start_daemon(shop).settles()
    assert wait_for(lambda: queries.fate(shop.site, name).version) == 1
