"""Seeded plants, as TOML would give them, that use every key and awkward names."""

from datetime import date

from retakt.config.plant import DAYS

NAMES = [
    *("saw", "Säge 1", "车床", "007", "1-2", "1e3", "a.b", "a, b", "a; b = c", "=1+1", "none", "NAME", "from", "yes"),
    *('5" pipe', '"quoted"', " padded ", "e.g. this", "#N/A", "A_x0042_", "two\nlines", "remarks", "🙂", "back\\slash"),
]
NUMBERS = [0, 1, 2.5, 15, 0.1 + 0.2, 1 / 3, 1e-7]


def random_plant(chance):
    def some(**keys):
        return {key.rstrip("_"): value for key, value in keys.items() if chance.random() < 0.6}

    def pick(*values):
        return chance.choice(values)

    def few(values, least=1):
        return chance.sample(list(values), chance.randint(min(least, len(values)), min(3, len(values))))

    def number():
        return chance.choice(NUMBERS)

    def duration():
        return pick(number(), number(), "20 min", "0.25 h")

    def hours():
        times = {"from": pick("6:00", "08:30", "22:00"), "to": pick("05:00", "16:00", "24:00")}
        return times | some(days=pick(few(DAYS), "mon-fri"), months=few(range(1, 13)))

    def uses():
        return {name: pick(0, 0.5) for name in few(resources)}

    def machine(name):
        keys = some(calendar=pick(*calendars), work_kw=number(), efficiency=pick(0.8, 1.25), was=f"old {name}")
        keys |= some(group=pick(*groups), needs=uses(), setup_needs=uses(), family=pick(*NAMES))
        if name == machines[0]:
            return keys | {"unlimited": True}
        pairs = {f"{pick(*families)}>{pick(*families)}": duration() for _ in range(3)}
        changeover = pick(duration(), pairs, pairs | {"default": duration()})
        return keys | some(idle_kw=number(), startup_kwh=number(), changeover=changeover, capacity=pick(50, 400.5))

    def step(name, earlier):
        keys = some(fixed=duration(), setup=duration(), kw=number(), size=number(), after=few(earlier, 0))
        keys |= some(needs=uses(), setup_needs=uses(), holds={pick(*resources): name}, max_wait="3 days")
        keys |= some(cooling=some(after=duration(), reheat=duration(), hold_kw=number()), wait=duration())
        if keys.get("after", earlier) and chance.random() < 0.5:
            return {"name": name, "machines": {machines[0]: 2}, **keys, **some(transfer=5, at_once=True)}
        times = {machine: pick(1, 1 / 3, "90 s") for machine in few(machines)}
        return {"name": name, "machines": times, **keys, **some(run=pick("pausable", "unattended"))}

    def product():
        names = few(NAMES, 0)
        return some(family=pick(*families)) | {"steps": [step(name, names[:i]) for i, name in enumerate(names)]}

    names = chance.sample(NAMES, 12)
    machines, resources, groups, calendars = names[:4], names[4:6], names[6:8], names[8:10]
    families = [name for name in NAMES if name == name.strip(" =")]
    mapping = {name: pick("order", "due", "ignore") for name in few(NAMES)}
    return {
        "timezone": pick("Europe/Berlin", "Asia/Shanghai"),
        **some(name=pick(*NAMES), currency="EUR", time_unit=pick("s", "min"), same_order=pick(True, False)),
        "planning": some(solver="ehts", seconds=number(), freeze=duration(), buffer=duration(), repair="2 h", grace=5)
        | some(tracking="reported"),
        "objective": some(energy=number(), makespan=number(), max_load=number(), move=number(), reassign=number())
        | some(late_cost=number(), early_cost=2, quote_cost=3, priorities={name: number() for name in few(NAMES)}),
        "power": some(base_kw=number(), max_kw=900, interval=30),
        "tariff": some(price=-0.02, surcharge=number(), bands=[hours() | some(name=pick(*NAMES), price=0.3)] * 2)
        | some(fees=[{"price": 0.09}, hours() | some(name="grid")])
        | some(demand=[hours() | some(name="peak", price=9, floor_kw=350, period="year")]),
        "calendars": {
            name: {"shifts": [hours(), {"from": "00:00", "to": "23:00"}]}
            | some(closed=[date(2027, 1, day) for day in few(range(1, 29))], holidays=pick("DE-BY", "cn"))
            | some(overtime=duration(), overtime_cost=number())
            for name in calendars
        },
        "resources": {name: {"count": pick(3, dict.fromkeys(few(calendars), 2.5))} for name in resources},
        "machines": {name: machine(name) for name in machines},
        "products": {name: product() for name in few(families, 0)},
        "import": some(dates="dmy", decimal=",", columns=mapping, statuses={pick(*NAMES): "done"}, price_unit="MWh")
        | some(price_column=pick(*NAMES), snapshot=few(NAMES), bad_rows="set_aside"),
        "solvers": {"ehts": {name: pick(True, 3, 0.5, "12", "true", "tabu", "1,5") for name in few(NAMES)}},
    }
