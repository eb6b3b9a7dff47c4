"""A Problem as the engine's tables."""

from collections.abc import Sequence

import numpy as np

from ...plan import Heat, Operation
from ...problem import Problem
from ...timeline import HOUR
from ..rules import cost_of_delivery
from ..tables import (
    ENTRY,
    HOLD,
    MACHINE,
    NEVER,
    NONE,
    OP,
    ORDER,
    REHEAT,
    STATE,
    TALLY,
    TASK,
    WARM,
    Shop,
    Table,
    record,
    table,
)
from .calendars import Calendars
from .changeovers import Changeovers
from .frozen import link_frozen
from .options import Options
from .past import Past
from .routes import FINISH, Network
from .sequence import locked_orders
from .site import is_metered, site_tables

# Where a task stands in some plan, if that is `given`.
PLACE = record(flags="given", ints="machine start end heat")
HEATS: dict[Heat, int] = {None: WARM, "reheat": REHEAT, "hold": HOLD}


class Model:
    """`shop` starts with nothing placed. `steps` names its tasks, `machines` its machines; orders keep their places."""

    hinted: Table  # set by the repair: each task's choices in the plan that it started from

    def __init__(self, problem: Problem, horizon: int, room: int = 1) -> None:
        """The problem must be `normalised`. `room` multiplies the pool of pieces."""
        self.problem, self.network = problem, Network(problem)
        self.steps, self.machines = self.network.steps, list(problem.plant.machines)
        self.machine_ids = {name: m for m, name in enumerate(self.machines)}
        self.locked = locked_orders(problem)
        self._calendars, self._changeovers = Calendars(problem, horizon), Changeovers(problem.plant)
        self._past = Past(problem, self._calendars)
        self._options = options = Options(self.network, self._calendars, self._changeovers, self.locked)
        terms, holds = self.network.terms_and_holds()
        orders, machines = self._orders(), self._machines()
        tasks = self._tasks(orders, terms)
        neighbours = self.network.neighbours(tasks)
        is_tangled = self._mark_chains(tasks, terms)
        self._mark_traced(tasks, terms, machines, is_tangled)
        self._mark_leaders(tasks)
        self._set_ready(orders, tasks)
        paces, needs = options.paces_and_needs(tasks["traced"])
        ops = self._ops(tasks)
        longest = np.maximum.reduceat(options.rows["seconds"], tasks["first_option"])[tasks["traced"]]
        self.shop = Shop(
            tasks=tasks,
            options=options.rows,
            neighbours=neighbours,
            orders=orders,
            machines=machines,
            windows=self._calendars.windows,
            prices=self._calendars.prices,
            tariff=self._calendars.tariff,
            buckets=self._calendars.buckets,
            changeovers=np.array(self._changeovers.seconds, np.int64),
            ops=ops,
            journal=np.zeros_like(ops),
            pending=np.zeros(len(ops), np.int64),
            heap=np.zeros(len(ops), ENTRY),
            fingers=machines["head"].copy(),
            tallies=np.zeros(3, TALLY),
            state=self._state(tasks["traced"].any(), is_tangled)[0],
            terms=terms,
            paces=paces,
            speeds=options.speed_table(),
            needs=needs,
            holds=holds,
            **site_tables(problem, self._past, horizon, longest, len(holds), room),
        )
        link_frozen(self)
        self.bare_loads = self.shop.intervals["load"].copy()
        self.shop.tallies["cost"] = cost = self._past.cost + sum(
            cost_of_delivery(order, order.ready, self.shop.state.buffer)
            for order in orders[orders["first"] > orders["last"]]
        )
        billings = self.shop.billings
        self.fixed_cost = cost + billings["price"] @ (billings["peak"] - billings["paid"])

    @property
    def is_warm(self) -> bool:
        """Whether most of the work had a place in the plan that the repair started from."""
        return bool(2 * (self.hinted["option"] != NONE).sum() > len(self.hinted))

    def places(self, operations: Sequence[Operation | None]) -> Table:
        ids, now = self.machine_ids, self.problem.now
        cells, nowhere = list[int](), (False, NONE, now - NEVER, now - NEVER, WARM)
        for op in operations:
            cells += (True, ids.get(op.machine, NONE), op.work[0][0], op.work[-1][1], HEATS[op.heat]) if op else nowhere
        given, machine, start, end, heat = np.array(cells, np.int64).reshape(-1, len(nowhere)).T
        return table(PLACE, len(given), given=given, machine=machine, start=start - now, end=end - now, heat=heat)

    def _since_now(self, moment: int | None, otherwise: int) -> int:
        return otherwise if moment is None else moment - self.problem.now

    def _orders(self) -> Table:
        orders, since_now, rejectable = self.problem.orders, self._since_now, self.problem.rejectable()
        counts = self.network.counts
        return table(
            ORDER,
            len(orders),
            promise_from=[since_now(order.promise_from, 0) for order in orders],
            promise_until=[since_now(order.promise_until, NEVER) for order in orders],
            promised=[since_now(order.promised, NEVER) for order in orders],
            deadline=[since_now(order.deadline, NEVER) for order in orders],
            revenue=[order.revenue for order in orders],
            late_cost=[order.late_cost / HOUR for order in orders],
            early_cost=[order.early_cost / HOUR for order in orders],
            quote_cost=[order.quote_cost / HOUR for order in orders],
            first=np.cumsum(counts) - counts,
            last=np.cumsum(counts) - 1,
            rejectable=[order.name in rejectable for order in orders],
            ranked=np.isin(np.arange(len(orders)), self.locked),
        )

    def _set_ready(self, orders: Table, tasks: Table) -> None:
        is_open = orders["first"] <= orders["last"]
        orders["ready"][is_open] = tasks["ready"][orders["first"][is_open]]
        for j in np.flatnonzero(~is_open).tolist():
            orders[j].ready = max(t.started.end for t in self.problem.orders[j].tasks if t.started) - self.problem.now
        np.minimum.at(orders["ready"], tasks["order"][tasks["first"]], tasks["ready"][tasks["first"]])

    def _tasks(self, orders: Table, terms: Table) -> Table:
        steps, now = [task for _, task in self.steps], self.problem.now
        settled, current = self.places([task.settled for task in steps]), self.places([t.current for t in steps])
        counts, network, owners = self._options.counts, self.network, self.network.owners
        coolings = {i: task.cooling for i, task in enumerate(steps) if task.cooling}
        tasks = table(
            TASK,
            len(steps),
            order=owners,
            ready=np.maximum(terms["release"], terms["handed_over"] + terms["wait"]),
            first=network.before.counts == 0,
            last=orders["last"][owners] == np.arange(len(steps)),
            first_option=np.cumsum(counts) - counts,
            end_option=np.cumsum(counts),
            pin=[-NEVER if task.pinned_start is None else task.pinned_start - now for task in steps],
            cools_after=NEVER,
            at_once=np.array([task.at_once for task in steps], bool) & network.follows_a_step(),
            settled_start=settled["start"],
            settled_machine=settled["machine"],
            current_start=current["start"],
            current_end=current["end"],
            current_machine=current["machine"],
            current_before=NONE,
            held=current["heat"] == HOLD,
            frozen=np.array([task.frozen for task in steps], bool) & current["given"],
        )
        for column, part in (("cools_after", "after"), ("reheat", "reheat"), ("hold_kw", "hold_kw")):
            tasks[column][list(coolings)] = [getattr(cooling, part) for cooling in coolings.values()]
        return tasks

    def _mark_chains(self, tasks: Table, terms: Table) -> bool:
        """True unless every route is a chain, with no waits and no links."""
        only_before = self.network.before.only()
        plain = (terms["wait"] == 0) & (terms["lot"] == 0) & (terms["handed_over"] == -NEVER)
        tasks["follows"] = np.where(plain & (tasks["order"][only_before] == tasks["order"]), only_before, NONE)
        tasks["followed_by"] = self.network.after.only()
        ids = np.arange(len(tasks))
        begins_order = np.diff(tasks["order"], prepend=NONE) != 0
        return not np.where(begins_order, tasks["first"], tasks["follows"] == ids - 1).all()

    def _mark_traced(self, tasks: Table, terms: Table, machines: Table, is_tangled: bool) -> None:
        options, network = self._options, self.network
        on = options.rows["machine"][: -len(machines)]
        takes_no_time = options.rows["seconds"][: len(on)] == 0
        special = machines["capacity"] > 0
        special |= [len(speeds) > 1 for speeds in options.speeds.values()]
        special[on[takes_no_time & ~machines["unlimited"][on]]] = True
        traced = options.any_of(special[on] | takes_no_time) | options.have_needs() | is_metered(self.problem)
        traced |= (terms["lot"] > 0) | (terms["max_wait"] != NEVER) | (terms["first_take"] < terms["end_release"])
        traced |= (terms["wait"] > 0) & (tasks["cools_after"] != NEVER)
        for i in np.flatnonzero(terms["lot"]).tolist():
            traced[network.before[i]] = True
        if is_tangled or traced.any():
            traced |= tasks["at_once"]
        tasks["traced"] = traced & np.array([task.step != FINISH for _, task in self.steps], bool)

    def _mark_leaders(self, tasks: Table) -> None:
        leads, owners = tasks["leads"], tasks["order"]
        on_shifts = set(filter(self._calendars.has_shifts, self.machines))
        for i in np.flatnonzero(tasks["at_once"])[::-1].tolist():
            if leads[i] or (self.steps[i][1].run != "unattended" and on_shifts.intersection(self._options.allowed[i])):
                leads[[j for j in self.network.before[i] if owners[j] == owners[i]]] = True

    def _machines(self) -> Table:
        plant, names = self.problem.plant, self.machines
        specs, speeds = list(plant.machines.values()), [len(rows) for rows in self._options.speeds.values()]
        return table(
            MACHINE,
            len(names),
            head=len(self.steps) + np.arange(len(names)),
            unlimited=[spec.unlimited for spec in specs],
            capacity=[spec.capacity or 0 for spec in specs],
            idle_kw=[0 if spec.unlimited else spec.idle_kw for spec in specs],
            startup_kwh=[0 if spec.unlimited else spec.startup_kwh or 0 for spec in specs],
            restarts=[spec.startup_kwh is not None for spec in specs],
            warm=[self.problem.machines[name].on or name in self._past.free for name in names],
            overtime_cost=[
                plant.calendars[spec.calendar].overtime_cost / HOUR if spec.calendar else 0 for spec in specs
            ],
            up_lane=[self._calendars.up_lane(name) for name in names],
            changeovers=[self._changeovers.first.get(name, 0) for name in names],
            setups=[self._changeovers.count(name) for name in names],
            first_speed=np.cumsum(speeds) - speeds,
        )

    def _ops(self, tasks: Table) -> Table:
        ids = np.arange(len(tasks) + len(self.machines))
        ops = table(OP, len(ids), id=ids, before=ids, after=ids, machine=NONE, saved=NONE, pieces=NONE)
        heads, specs = ops[len(tasks) :], self.problem.plant.machines
        heads["machine"] = np.arange(len(heads))
        heads["option"] = len(self._options.rows) - len(heads) + heads["machine"]
        heads["end"] = [0 if specs[name].unlimited else self._past.free.get(name, 0) for name in self.machines]
        heads["work"] = [self._past.load.get(name, 0) for name in self.machines]
        ops["option"][: len(tasks)] = tasks["first_option"]
        return ops

    def _state(self, is_traced: bool, is_tangled: bool) -> Table:
        plant, calendars = self.problem.plant, self._calendars
        return table(
            STATE,
            1,
            horizon=calendars.horizon,
            bucket_bits=calendars.bucket_bits,
            last_bucket=calendars.horizon >> calendars.bucket_bits,
            buffer=plant.seconds(plant.planning.buffer),
            past_end=self._past.end,
            zone_until=NEVER,
            makespan=plant.objective.makespan / HOUR,
            max_load=plant.objective.max_load / HOUR,
            move=plant.objective.move / HOUR,
            reassign=plant.objective.reassign,
            first_frozen=NONE,
            same_order=plant.same_order,
            priced=calendars.prices["price"].any(),
            paid_to_draw=(calendars.prices["price"] < 0).any(),
            traced=is_traced,
            coupled=is_traced or is_tangled,
        )
