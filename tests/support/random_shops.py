"""Random shops with every feature, and what a day on the floor does to them. Every order can be planned somehow."""

from dataclasses import replace

from support.problems import at, cooling, order, problem, seconds, task

from retakt.config.plant import Plant
from retakt.solvers.problem import Link, MachineState, ShiftChange, Times
from retakt.solvers.timeline import union

FAMILIES = ("steel", "brass", "alloy")
WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
CALENDARS = {
    "day": {"shifts": [{"from": "08:00", "to": "16:00", "days": WORKDAYS}], "overtime": 2, "overtime_cost": 8},
    "split": {"shifts": [{"from": "05:00", "to": "12:00"}, {"from": "12:30", "to": "02:00"}], "closed": ["2027-01-06"]},
}
BANDS = [{"from": "22:00", "to": "06:00", "price": 0.1}, {"from": "10:00", "to": "14:00", "price": 0.9}]


def sometimes(chance, share, value, otherwise=None):
    return value if chance.random() < share else otherwise


def hours(chance, low, high):
    """On the half hour, so that edges often meet."""
    return chance.randint(round(2 * low), round(2 * high)) / 2


def random_problem(chance, most_orders=6):
    machines = {f"m{i}": random_machine(chance) for i in range(chance.randint(1, 4))}
    machines["kiln"] = random_machine(chance) | {"unlimited": True}
    now = hours(chance, 0, 30)
    names = [f"O{i}" for i in range(chance.randint(1, most_orders))]
    weights = {"energy": 1, "makespan": 3, "max_load": 2, "move": 1, "reassign": 5}
    market = [(hour, hour + 2, chance.randint(-5, 9) / 10) for hour in range(12, 48, 2)]
    return problem(
        *(random_order(chance, name, machines, now) for name in names),
        now=now,
        machines=machines,
        states={name: random_state(chance, at(now)) for name in machines},
        calendars=CALENDARS,
        timezone=chance.choice(["UTC", "Europe/Berlin"]),
        same_order=chance.random() < 0.25,
        objective={name: sometimes(chance, 0.6, weight, 0) for name, weight in weights.items()},
        tariff={"price": 0.4, "bands": sometimes(chance, 0.7, BANDS, [])},
        prices=sometimes(chance, 0.3, market, []),
    )


def random_machine(chance):
    return {
        "calendar": chance.choice([None, None, *CALENDARS]),
        "work_kw": chance.randint(0, 30),
        "idle_kw": chance.randint(0, 6),
        "startup_kwh": sometimes(chance, 0.6, chance.randint(0, 12)),
        "changeover": sometimes(chance, 0.4, {"default": 0.5, "steel>brass": 1.5, "alloy>steel": 0}, {}),
    }


def random_state(chance, now):
    family = chance.choice([None, *FAMILIES])
    return MachineState(family, chance.random() < 0.3, tuple(sometimes(chance, 0.25, [outage(chance, now)], [])))


def outage(chance, now):
    start = now + seconds(sometimes(chance, 0.5, hours(chance, 0, 12), 0))
    return start, start + seconds(hours(chance, 0.5, 10))


def random_order(chance, name, machines, now):
    tasks = [random_task(chance, f"s{i}", machines) for i in range(chance.randint(1, 4))]
    release = now + sometimes(chance, 0.5, hours(chance, -3, 12), 0)
    due = sometimes(chance, 0.85, release + hours(chance, 1, 40))
    optional = chance.random() < 0.3
    return order(
        name,
        *tasks,
        family=chance.choice(FAMILIES),
        release=release,
        due=due,
        due_latest=sometimes(chance, 0.4, (due or release) + hours(chance, 0, 20)),
        deadline=sometimes(chance, 0.8 if optional else 0.15, (due or release) + hours(chance, 0, 40)),
        rejectable=optional,
        revenue=chance.randint(0, 300),
        late_cost=chance.choice([0, 2, 20]),
        early_cost=chance.choice([0, 0, 1, 4]),
        quote_cost=chance.choice([0, 1, 5]),
    )


def random_task(chance, step, machines):
    limited = [name for name in machines if name != "kiln"]
    at_once = chance.random() < 0.2
    usable = ["kiln"] if at_once else chance.sample(limited, chance.randint(1, min(2, len(limited))))
    usable += sometimes(chance, 0.1, ["kiln"], [])
    return task(
        step,
        {machine: hours(chance, 0.5, 3) for machine in usable},
        run=chance.choice(["pausable", "pausable", "whole", "unattended"]),
        kw=sometimes(chance, 0.2, chance.randint(0, 50)),
        cooling=sometimes(chance, 0.25, cooling(hours(chance, 0, 2), hours(chance, 0, 1.5), chance.randint(0, 6))),
        at_once=at_once,
    )


def random_plant(chance, most_orders=6):
    """A random shop with crews, tools, networks, links, waits, ovens, extra shifts, speeds and a meter mixed in."""
    shop, share = random_problem(chance, most_orders), chance.choice([0.15, 0.3, 0.6])
    table = shop.plant.model_dump(by_alias=True, exclude_unset=True)
    table["resources"] = {
        "operators": {"count": chance.choice([1, 2, {"day": 1, "split": 1}])},
        "setters": {"count": 1},
        "moulds": {"count": chance.randint(1, 2)},
    }
    for name, machine in table["machines"].items():
        machine["needs"] = sometimes(chance, share, {"operators": chance.choice([0.5, 1])}, {})
        machine["setup_needs"] = sometimes(chance, share, {"setters": 1}, {})
        machine["capacity"] = sometimes(chance, share * (name != "kiln"), 10)
    table["power"] = {"base_kw": 10, "max_kw": sometimes(chance, share, chance.choice([130, 160]))}
    charges = [{"price": 2, "floor_kw": 30}, {"price": 1, "from": "10:00", "to": "14:00"}]
    table["tariff"] |= {"demand": sometimes(chance, share, charges, []), "fees": sometimes(chance, share, BANDS, [])}
    plant, orders = Plant.model_validate(table), []
    for plain in shop.orders:
        orders.append(plain._replace(tasks=tuple(random_route(chance, share, plant, plain.tasks, orders))))
    chance.shuffle(orders)
    return upset(chance, share, replace(shop, plant=plant, orders=tuple(orders)))


def random_route(chance, share, plant, tasks, earlier_orders):
    route, takes_a_mould = [], chance.random() < share
    for plain in tasks:
        steps = [step.step for step in route]
        after = sometimes(chance, share * (not plain.at_once), tuple(s for s in steps if chance.random() < 0.5))
        setup = sometimes(chance, 0.5, seconds(0.25), 0)
        times = {m: Times(time, setup, (time - setup) / 10) for m, time in plain.seconds.items()}
        if chance.random() < share / 4:
            times = dict.fromkeys(times, Times(0))
        may_overlap = (
            plain.run == "pausable" and not plain.at_once and not any(plant.machines[m].capacity for m in times)
        )
        awaited = chance.sample(earlier_orders, 1) if earlier_orders and not plain.at_once else []
        route.append(
            plain._replace(
                seconds={machine: round(each.work) for machine, each in times.items()},
                times=times,
                quantity=10,
                size=chance.randint(2, 7),
                after=after,
                links=sometimes(chance, share / 3, tuple(Link(other.name) for other in awaited), ()),
                wait=sometimes(chance, share, seconds(hours(chance, 0.5, 2)), 0),
                max_wait=sometimes(chance, share / 2, seconds(hours(chance, 2, 6))),
                transfer=sometimes(chance, share * may_overlap, chance.randint(1, 5)),
                needs=sometimes(chance, share / 2, {"operators": chance.choice([0, 0.5, 1])}, {}),
            )
        )
    if takes_a_mould:
        first = last = chance.randrange(len(route))
        while last + 1 < len(route) and route[last + 1].after is None and chance.random() < 0.8:
            last += 1
        route[first] = route[first]._replace(holds={"moulds": route[last].step})
    return route


def upset(chance, share, shop):
    """With absences, extra and closed shifts, slow machines and a curtailment call in the next day."""

    def dated(value):
        return sometimes(chance, share, ((*outage(chance, shop.now), value),), ())

    def shift_changes():
        return tuple(ShiftChange(*change) for change in dated(chance.random() < 0.5))

    machines = {
        name: state._replace(slow=dated(chance.choice([0.5, 0.8, 1.5])), shift_changes=shift_changes())
        for name, state in shop.machines.items()
    }
    return replace(
        shop,
        machines=machines,
        shift_changes={"day": shift_changes()},
        count_changes={name: dated(chance.choice([-1, -1, 1])) for name in shop.plant.resources},
        caps=dated(chance.choice([5, 40])),
        base_load=dated(20),
    )


def disrupted(chance, before, plan):
    """The shop some hours into the settled `plan`: with started and frozen work, breakdowns, pins and a rush order."""
    now = before.now + seconds(hours(chance, 0, 12))
    frozen_until = now + seconds(chance.choice([0, 2, 8]))
    places = {(operation.order, operation.step): operation for operation in plan.operations}
    orders = []
    for old in before.orders:
        if old.name not in plan.rejected:
            tasks = tuple(progressed(chance, t, places[old.name, t.step], now, frozen_until) for t in old.tasks)
            orders.append(old._replace(tasks=tasks, promised=plan.promises[old.name], rejectable=False))
    started = sorted((t.started.start, t.started.machine, o.family) for o in orders for t in o.tasks if t.started)
    families = {machine: family for _, machine, family in started}
    machines = {
        name: MachineState(
            families.get(name, old.family),
            chance.random() < 0.5,
            tuple(union([*old.down, *sometimes(chance, 0.3, [outage(chance, now)], [])])),
        )
        for name, old in before.machines.items()
    }
    orders = [o for o in orders if any(not t.started or t.started.end > now for t in o.tasks)]
    rush = random_order(chance, f"rush{now}-{len(orders)}", machines, (now - at(0)) / 3600)
    if chance.random() < 0.7 and all(o.name != rush.name for o in orders):
        orders.append(rush)
    after = replace(before, now=now, orders=tuple(orders), machines=machines)
    return upset(chance, 0.2, after) if before.plant.resources and chance.random() < 0.5 else after


def progressed(chance, old, place, now, frozen_until):
    new = old._replace(current=place, settled=place, frozen=False, pinned_start=None)
    if place.start < now:
        overrun = sometimes(chance, 0.3, seconds(hours(chance, 0.5, 3)), 0) if place.end > now else 0
        return new._replace(started=place._replace(work=(*place.work[:-1], (place.work[-1][0], place.end + overrun))))
    if chance.random() < 0.1:
        new = new._replace(seconds={machine: seconds(hours(chance, 0.5, 4)) for machine in old.seconds}, times={})
    if chance.random() < 0.08 and not old.at_once:
        return new._replace(pinned_start=now + seconds(hours(chance, 0, 20)))
    return new._replace(frozen=place.start < frozen_until)
