"""Days of random news on plants with every feature. Each plan is verified on its way out; more is checked here."""

import os
from contextlib import contextmanager
from datetime import datetime
from random import Random
from zoneinfo import ZoneInfo

import pytest
from support.sites import Published

from benchmarks import coupled
from benchmarks.factory import factory
from benchmarks.office import office
from retakt.daemon.site import Site

HOUR = 3600
CASES = {
    "factory": lambda seed: factory(8, seed),
    "moulds": lambda seed: coupled.moulds(5, seed),
    "works": lambda seed: coupled.works(9, seed),
}
SEEDS = range(int(os.environ.get("RETAKT_TEST_SEEDS", 1)))


class News:
    """`changed` are the orders whose promise may rightly be made anew."""

    def __init__(self, case, seed, lapses):
        self.case, self.chance, self.lapses = case, Random(seed), lapses
        self.zone, self.changed = ZoneInfo(case.plant["timezone"]), set()
        self.now = int(case.now.replace(tzinfo=self.zone).timestamp())
        self.orders = {order["order"]: order for order in case.orders}

    def time(self, earliest, latest):
        moment = self.now + 60 * self.chance.randint(60 * earliest, 60 * latest)
        return datetime.fromtimestamp(moment, self.zone).isoformat()

    def row(self, plan):
        chance, machine = self.chance, self.chance.choice(list(self.case.plant["machines"]))
        options = [
            chance.choice(self.case.orders) | {"order": f"N{len(self.orders)}", "release": None, "parent": None},
            {"machine": machine, "state": "down", "from": self.time(-9, 2), "until": self.time(3, 9)},
            {
                "machine": machine,
                "state": chance.choice(("down" if self.lapses else "up", "up")),
                "from": self.time(-6, 0),
            },
            {"machine": machine, "state": "slow", "speed": 0.8, "from": self.time(-2, 4), "until": self.time(5, 20)},
        ]
        spell = {"from": self.time(-3, 6), "until": self.time(7, 20)}
        options += [{"machine": machine, "state": chance.choice(("open", "closed"))} | spell]
        if resources := list(self.case.plant.get("resources", ())):
            options += [{"resource": chance.choice(resources), "state": chance.choice(("down", "open"))} | spell]
        if "power" in self.case.plant:
            options += [{"max_kw": chance.randint(60, 400)} | spell]
        if plan["operations"]:
            op = chance.choice(sorted(plan["operations"], key=lambda op: op["end"])[:15])
            step, order = {"order": op["order"], "step": op["step"]}, self.orders[op["order"]]
            options += [step | {"state": state, "at": self.time(-3, 0)} for state in ("started", "finished") * 2]
            options += [
                step | {"state": "scrapped"},
                step | {"state": "paused", "at": self.time(-1, 0)},
                step | {"done": chance.randint(0, 30), "scrap": chance.randint(0, 1), "at": self.time(-2, 0)},
                step | {"remaining": chance.randint(1, 300)},
                step | {"state": "started", "machine": machine},
                step | {"action": "pin"} | ({"at": self.time(0, 30)} if self.lapses else {"machine": op["machine"]}),
                {"order": op["order"], "after": chance.choice(list(self.orders))},
                {"action": "release", "order": op["order"]},
                {"action": chance.choice(("rush", "first", "normal", "hold")), "order": op["order"]},
                {"action": "hold", "order": op["order"], "at": self.time(1, 30)},
                {"action": "resume", "order": chance.choice(list(self.orders))},
                {"action": "change", "order": op["order"], "quantity": chance.randint(1, 60)},
                {"order": op["order"], "status": "cancelled"},
                order | {"quantity": chance.randint(1, 60)},
                chance.choice(list(self.orders.values())) | {"release": self.time(-5, 30)},
            ]
        row = chance.choice(options)
        if "quantity" in row or "product" in row:
            self.changed.add(row["order"])
        if "product" in row:
            self.orders[row["order"]] = row
        return row


@contextmanager
def planned(folder, case, now):
    with office(Site(case.write(folder)), now) as desk:
        desk.take(case.orders)
        yield desk
    assert not any("Retakt failed" in path.read_text("utf-8") for path in desk.site.rejected.glob("*.error.txt"))


def finished_work(plan):
    return {
        (op["order"], op["step"]): (op["machine"], op["work"]) for op in plan["operations"] if op["state"] == "finished"
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tracking", ["assumed", "reported"])
@pytest.mark.parametrize("recipe", CASES)
def test_promises_hold_the_past_is_stable_and_a_restart_finds_the_same_state(tmp_path, kernels, recipe, tracking, seed):
    case = CASES[recipe](seed)
    case.plant.setdefault("planning", {})["tracking"] = tracking
    news, promised = News(case, seed, lapses=True), {}
    with planned(tmp_path, case, news.now) as desk:
        for _ in range(20):
            assert desk.live.store.state() == desk.live.state
            first, plan = desk.replan(settled=False), Published(desk.replan(300, settled=news.chance.random() < 0.7))
            assert finished_work(first) == finished_work(plan)
            assert [m["family"] for m in first["machines"]] == [m["family"] for m in plan["machines"]]
            promised = {order: promise for order, promise in promised.items() if order not in news.changed}
            assert all(promised.get(order, promise) == promise for order, promise in plan.promises.items())
            if plan["settled"]:
                promised, news.changed = promised | plan.promises, set()
            news.now += news.chance.choice((0, 1, HOUR // 2, 2 * HOUR, 5 * HOUR))
            desk.clock.catch_up(news.now)
            for _ in range(news.chance.randint(1, 3)):
                desk.take([news.row(plan)])


def state_of(plan):
    machines = [(machine["family"], machine["downtime"]) for machine in plan["machines"]]
    steps = {(op["order"], op["step"]): (op["state"], op["done"], op["quantity"]) for op in plan["operations"]}
    return Published(plan).places, Published(plan).promises, steps, machines


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("recipe", CASES)
def test_replans_that_change_no_plan_change_no_state(tmp_path, kernels, recipe, seed):
    case = CASES[recipe](seed)
    # A replan does change a plan whose freeze, guessed end of a breakdown or missed pin moves with the clock.
    case.plant.setdefault("planning", {})["freeze"] = 0
    news = News(case, seed, lapses=False)
    with planned(tmp_path / "calm", case, news.now) as calm, planned(tmp_path / "restless", case, news.now) as restless:
        for _ in range(15):
            plan = calm.replan()
            assert state_of(restless.replan()) == state_of(plan)
            then, news.now = news.now, news.now + news.chance.choice((60, HOUR, 3 * HOUR, 9 * HOUR))
            for moment in sorted(news.chance.randint(then, news.now) for _ in range(2)):
                restless.clock.catch_up(moment)
                restless.replan()
            rows = [news.row(plan) for _ in range(news.chance.randint(1, 2))]
            for desk in (calm, restless):
                desk.clock.catch_up(news.now)
                for row in rows:
                    desk.take([row])
