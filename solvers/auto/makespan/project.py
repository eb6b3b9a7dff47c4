"""Drives the genetic search on a shop with crews, a cap or waits, which is a project: a population for each thread."""

from collections.abc import Iterator

import numpy as np

from ...engine.coupling.levels import TOLERANCE
from ...engine.randomness import seed_for
from ...engine.repair import choices_of, load
from ...engine.tables import NEVER, NONE, USE, Shop, Table, table
from ..threads import Threads
from .breeding import BROOD, GENE, Population, breed
from .counters import Counters
from .job_shop import LIFE, MOST_WORK_WEIGHT, TENURE, TENURE_SPREAD, Member, Tabu, child_of, jobs_of
from .serial_scheme import ACTIVITY, MODE, SCHEME, SPELL, Project
from .structure import Classic, is_bare_finish

EFFORT_PER_ACTIVITY = 2
# There are as many members as leaves time for so many generations an activity.
GENERATIONS, LARGEST_POPULATION = 5, 400
KINSHIP, KINSHIP_ENDS = 0.5, 0.9  # of the distance between random plans; it is gone at that share of the search
BLUR = 3  # how far the first members stray from the rule of longest tails
SHIFTS = 1.5  # activities moved in a child's list, on average
FREE_SHARE = 0.1  # of a child's activities, at most, pick their machines afresh
MACHINE_WEIGHT = 0.5  # how scarce machines are taken to be, beside crews
RELAXED_SLICES = 2  # of tabu search on the machines alone, for each slice of breeding
MODE_DISTANCE = 2  # another machine sets plans as far apart as a shift by so many mean times
TRIAL_SHARE = 0.01  # of the search shows how many children there will be


class Breeder:
    """One thread's population. Its first member is the shop's own plan."""

    def __init__(self, classic: Classic, random: int) -> None:
        self.project, self._count = _project(classic, random), len(classic.ids)
        brood = table(BROOD, 1, most=2, blur=BLUR, shifts=SHIFTS, free_share=FREE_SHARE)
        brood["mode_distance"] = MODE_DISTANCE * self.project.modes["time"].mean()
        self.population = Population(
            genes=table(GENE, (LARGEST_POPULATION + 1) * self._count),
            scores=np.zeros(LARGEST_POPULATION + 1),
            taken=np.zeros(self._count, np.int64),
            brood=brood[0],
        )
        self._tabu = Tabu(classic, random, TENURE, TENURE_SPREAD) if _is_a_job_shop(classic) else None
        self._jobs, self._rng = jobs_of(classic), np.random.default_rng(random)

    def work(self, moves: int, effort: int) -> int:
        children = max(1, min(moves, effort // (EFFORT_PER_ACTIVITY * self._count)))
        breed(self.project, self.population, children, False)
        if self._tabu and self.population.brood.members == self.population.brood.most > 2:
            for _ in range(RELAXED_SLICES):
                self._relax(self._tabu, effort)
        return children

    def _relax(self, tabu: Tabu, effort: int) -> None:
        """Goes on with a tabu search that knows only the machines, and has its plan compete as a child."""
        run, nodes = tabu.graph.run, tabu.graph.nodes[:-1]
        if not 0 < run.iteration < LIFE * self._count:
            parents = self.members()[self._rng.choice(self.population.brood.members, 2, replace=False)]
            one, other = (Member(0, 0, genes["mode"], genes["start"]) for genes in parents)
            tabu.begin(*child_of(one, other, self._jobs, self._rng))
            run.work_weight = self._rng.uniform(0, MOST_WORK_WEIGHT)
        before = run.best_makespan
        tabu.work(NEVER, effort)
        prefix = "best_" if run.best_makespan < before else ""
        self.project.turn[:] = np.argsort(nodes[f"{prefix}head"], kind="stable")
        self.project.activities["mode"] = nodes[f"{prefix}option"]
        breed(self.project, self.population, 1, True)

    def members(self) -> Table:
        return self.population.genes[: self.population.brood.members * self._count].reshape(-1, self._count)

    def best(self) -> tuple[int, Table]:
        """Its makespan and its genes."""
        members = self.members()
        makespans = (members["start"] + self.project.modes["time"][members["mode"]]).max(axis=1)
        return int(makespans.min()), members[makespans.argmin()]


def search_project(classic: Classic, threads: Threads, share: float) -> Iterator[Table | None]:
    """After each round, the engine's choices for a shorter plan, if one was found."""
    budget = threads.budget
    breeders = [Breeder(classic, seed_for(budget.settings.seed, k)) for k in range(threads.size)]
    shortest, spread = NEVER, None
    while not budget.over(share):
        threads.round(breeders, 0.05)
        progress = budget.spent / share
        if breeders[0].population.brood.most == 2 and progress >= TRIAL_SHARE:
            generations = GENERATIONS * len(classic.ids)
            for breeder in breeders:
                size = budget.iterations / progress / len(breeders) / generations
                breeder.population.brood.most = np.clip(size, 4, LARGEST_POPULATION)
        elif spread is None and breeders[0].population.brood.members == breeders[0].population.brood.most > 2:
            starts = breeders[0].members()["start"]
            spread = np.abs(starts - np.roll(starts, 1, axis=0)).mean()
        for breeder in breeders:
            breeder.population.brood.near = KINSHIP * (spread or 0) * max(0, 1 - progress / KINSHIP_ENDS)
        makespan, genes = min((breeder.best() for breeder in breeders), key=lambda best: best[0])
        if makespan < shortest:
            shortest = makespan
            yield classic.choices(genes["mode"], genes["start"], floors=genes["start"])
        else:
            yield None


def _is_a_job_shop(classic: Classic) -> bool:
    """Whether it is one but for its crews and its cap."""
    shop, options = classic.shop, classic.shop.options[: -len(classic.shop.machines)]
    own = np.repeat(~is_bare_finish(shop), shop.tasks["end_option"] - shop.tasks["first_option"])
    return bool(options["seconds"][own].all() and not shop.machines["unlimited"][options["machine"][own]].any())


def _project(classic: Classic, random: int) -> Project:
    shop, ids = classic.shop, classic.ids
    tasks, ops, (neighbours, rows) = shop.tasks[ids], shop.ops[ids], classic.neighbours()
    activities = table(
        ACTIVITY,
        len(ids),
        mode=ops["option"],
        release=classic.releases * classic.unit,
        wait=shop.terms["wait"][ids],
        first_predecessor=rows[:-1:2],
        first_successor=rows[1::2],
        end_successor=rows[2::2],
        first_mode=tasks["first_option"],
        end_mode=tasks["end_option"],
    )
    fixed = _without(shop, ids)
    supply, counts = _supply(fixed)
    intervals, step = fixed.intervals, shop.site.step * shop.site.limited
    counters = Counters(shop)
    supply["spare"] = counters.guards + counters.packed(counts, np.arange(shop.site.power)).sum(axis=1)
    most_spells = len(supply) + 3 * len(ids)
    scheme = table(SCHEME, 1, guards=counters.guards, given=len(supply), step=step, random=random)
    scheme["first_interval"] = shop.site.meter_from
    return Project(
        activities=activities,
        neighbours=neighbours,
        modes=_modes(classic, counters, counts.max(axis=0)),
        supply=supply,
        room=(intervals["cap"] - intervals["load"] + TOLERANCE / 2) * shop.site.step,
        spells=table(SPELL, most_spells),
        drawn=np.zeros(len(intervals)),
        turn=np.lexsort((ids, ops["start"])),
        scheme=scheme[0],
    )


def _without(shop: Shop, ids: Table) -> Shop:
    """The plan with only its fixed operations."""
    fixed, ops = shop.copy(), shop.ops[: len(shop.tasks)]
    choices = choices_of(ops)
    choices["floor"] = ops["start"]
    choices["option"][ids] = choices["option"][is_bare_finish(shop)] = NONE
    load(fixed, choices)
    return fixed


def _supply(fixed: Shop) -> tuple[Table, Table]:
    """Spells, and what is left of each resource in each. The counts at the horizon last for good."""
    uses = [piece for op in fixed.ops[fixed.ops["pieces"] != NONE] for piece in _chain(fixed, op.pieces)]
    spans = {(use.op, use.resource, use.start, use.end, use.amount) for use in uses if use.kind == USE}
    ends = fixed.supplies["end"]
    starts = np.unique([0, *ends[ends < fixed.state.horizon], *(edge for span in spans for edge in span[2:4])])
    counts = np.zeros((len(starts), fixed.site.power))
    for r, rows in enumerate(np.split(fixed.supplies, np.flatnonzero(ends == NEVER) + 1)[:-1]):
        counts[:, r] = rows["count"][np.searchsorted(rows["end"], starts, side="right")]
    for _, resource, start, end, amount in spans:
        if resource < fixed.site.power:
            counts[(start <= starts) & (starts < end), resource] -= amount
    spells = table(SPELL, len(starts), start=starts, end=np.append(starts[1:], NEVER), next=np.arange(len(starts)) + 1)
    return spells, counts


def _chain(shop: Shop, row: int) -> Iterator[Table]:
    while row != NONE:
        yield shop.pieces[row]
        row = shop.pieces[row].next


def _modes(classic: Classic, counters: Counters, counts: Table) -> Table:
    """A mode's work is the time for which it would keep all of the scarcest thing that it uses: summed over these."""
    shop = classic.shop
    options, paces, needs = shop.options, shop.paces, shop.needs
    owners = np.repeat(np.arange(len(paces)), paces["end_need"] - paces["first_need"])
    speeds = shop.speeds["speed"][shop.machines["first_speed"]][options["machine"]]
    limited, times = ~shop.machines["unlimited"][options["machine"]], options["seconds"]
    setups = np.minimum(times, np.ceil(paces["setup"] / speeds - 1e-6)) * paces["has_setup_needs"]
    used = needs["setup"] * setups[owners] + needs["run"] * (times - setups)[owners]
    used /= np.maximum(counts, 1e-9)[needs["resource"]]
    packed = np.zeros((2, len(options)), np.int64)
    for sums, part in zip(packed, ("setup", "run"), strict=True):
        np.add.at(sums, owners, counters.packed(needs[part], needs["resource"]))
    return table(
        MODE,
        len(options),
        time=times,
        setup=setups,
        machine=limited * (1 << options["machine"]),
        free=limited * classic.free[options["machine"]] * classic.unit,
        setup_needs=packed[0],
        run_needs=packed[1],
        kw=options["kw"],
        work=np.bincount(owners, used, len(options)) + MACHINE_WEIGHT * times * limited / len(shop.machines),
    )
