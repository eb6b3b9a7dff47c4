"""Days of random news on a plant with every feature. Each plan is verified on its way out; more is checked here."""

from datetime import datetime
from itertools import pairwise
from random import Random

import pytest
from support.sites import Published

from benchmarks import plants
from benchmarks.factory import factory
from retakt.daemon.clock import Clock
from retakt.daemon.intake import Intake
from retakt.daemon.ledger import open_ledger
from retakt.daemon.planning import searched
from retakt.daemon.requests import send
from retakt.daemon.site import Site
from retakt.daemon.troubles import Troubles
from retakt.solvers.settings import Settings

HOUR = 3600
CASES = {"factory": lambda seed: factory(10, seed), "precast": lambda seed: plants.precast(6, seed)}


class Floor:
    def __init__(self, case, chance, ledger):
        self.case, self.chance, self.ledger = case, chance, ledger
        self.sent = 0

    def time(self, earliest, latest):
        moment = self.ledger.now() + 60 * self.chance.randint(60 * earliest, 60 * latest)
        return datetime.fromtimestamp(moment, self.ledger.plant.zone).isoformat()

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
    with open_ledger(site, clock := Clock(0, speed=0)) as ledger:
        clock.catch_up(int(case.now.replace(tzinfo=ledger.plant.zone).timestamp()))
        floor, intake, promised = Floor(case, chance, ledger), Intake(ledger, Troubles(), patient=False), {}

        def replan(settled):
            found = searched(ledger.situation(), Settings(iterations=300, threads=1))
            return Published(ledger.publish(found, settled)[0])

        for _ in range(30):
            intake.ready()
            intake.take(list(intake.inbox.drops.values()), ledger.now())
            assert ledger.store.state() == ledger.state
            first, plan = replan(settled=False), replan(settled=chance.random() < 0.7)
            assert past(first) == past(plan)
            assert [m["family"] for m in first["machines"]] == [m["family"] for m in plan["machines"]]
            assert all(promised.get(order, promise) == promise for order, promise in plan.promises.items())
            promised |= plan.promises if plan["settled"] else {}
            for before, after in pairwise(plan["operations"]):
                assert before["order"] != after["order"] or before["end"] <= after["start"]
            clock.catch_up(ledger.now() + chance.choice((0, 1, HOUR // 2, 2 * HOUR, 5 * HOUR)))
            for _ in range(chance.randint(1, 3)):
                send(site, [floor.news(plan)])
    assert not any("Retakt failed" in path.read_text(encoding="utf-8") for path in site.rejected.glob("*.error.txt"))
