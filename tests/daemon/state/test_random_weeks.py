"""Days of random news on a plant with every feature. Each plan is verified on its way out; more is checked here."""

from datetime import datetime
from itertools import pairwise
from random import Random

import pytest
from support.sites import Published

from benchmarks import plants
from benchmarks.factory import factory
from retakt.daemon.inbox.intake import Intake
from retakt.daemon.inbox.requests import send
from retakt.daemon.outbox.writer import Outbox
from retakt.daemon.planning.publisher import Publisher
from retakt.daemon.planning.solving import searched
from retakt.daemon.service import queries
from retakt.daemon.service.clock import Clock
from retakt.daemon.site import Site
from retakt.daemon.store.health import Health
from retakt.daemon.store.live_state import open_site
from retakt.solvers.settings import Settings

HOUR = 3600
CASES = {"factory": lambda seed: factory(10, seed), "precast": lambda seed: plants.precast(6, seed)}


class Floor:
    def __init__(self, case, chance, live):
        self.case, self.chance, self.live = case, chance, live
        self.sent = 0

    def time(self, earliest, latest):
        moment = self.live.now() + 60 * self.chance.randint(60 * earliest, 60 * latest)
        return datetime.fromtimestamp(moment, self.live.plant.zone).isoformat()

    def news(self, plan):
        chance, machine = self.chance, self.chance.choice(list(self.case.plant["machines"]))
        self.sent += 1
        options = [
            chance.choice(self.case.orders) | {"order": f"N{self.sent}", "release": None},
            {"machine": machine, "state": "down", "from": self.time(-6, 2), "until": self.time(3, 9)},
            {"machine": machine, "state": chance.choice(("down", "up", "up")), "from": self.time(-6, 0)},
            {"machine": machine, "state": "slow", "speed": 0.8},
        ]
        if plan["operations"]:
            op = chance.choice(sorted(plan["operations"], key=lambda op: op["end"])[:15])
            step = {"order": op["order"], "step": op["step"]}
            options += [step | {"state": state, "at": self.time(-3, 0)} for state in ("started", "finished") * 2]
            options += [
                step | {"state": "scrapped"},
                step | {"state": "started", "machine": op["machine"].replace("1", "2")},
                step | {"action": "pin", "at": self.time(0, 30)},
                {"action": "release", "order": op["order"]},
                {"order": op["order"], "status": "cancelled"},
            ]
        return chance.choice(options)


def past(plan):
    return {(op["order"], op["step"]): (op["machine"], op["work"]) for op in plan["operations"] if op["started"]}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("recipe", CASES)
def test_promises_hold_the_past_is_stable_and_a_restart_finds_the_same_state(tmp_path, kernels, recipe, seed):
    case, chance = CASES[recipe](seed), Random(seed)
    site = Site(case.write(tmp_path))
    send(site, case.orders)
    clock = Clock(0, speed=0)
    with open_site(site, clock.now) as live:
        clock.catch_up(int(case.now.replace(tzinfo=live.plant.zone).timestamp()))
        floor, intake, promised = Floor(case, chance, live), Intake(live, Health(), patient=False), {}

        def replan(settled):
            found = searched(live.situation(), Settings(iterations=300, threads=1))
            Publisher(live, Outbox(site, Health())).publish(found, settled)
            return Published(queries.plan(site))

        for _ in range(30):
            intake.ready()
            intake.take(list(intake.inbox.drops.values()), live.now())
            assert live.store.state() == live.state
            first, plan = replan(settled=False), replan(settled=chance.random() < 0.7)
            assert past(first) == past(plan)
            assert [m["family"] for m in first["machines"]] == [m["family"] for m in plan["machines"]]
            assert all(promised.get(order, promise) == promise for order, promise in plan.promises.items())
            promised |= plan.promises if plan["settled"] else {}
            for before, after in pairwise(plan["operations"]):
                assert before["order"] != after["order"] or before["end"] <= after["start"]
            clock.catch_up(live.now() + chance.choice((0, 1, HOUR // 2, 2 * HOUR, 5 * HOUR)))
            for _ in range(chance.randint(1, 3)):
                send(site, [floor.news(plan)])
    assert not any("Retakt failed" in path.read_text(encoding="utf-8") for path in site.rejected.glob("*.error.txt"))
