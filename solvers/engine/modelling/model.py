"""A Problem as the engine's tables."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from ...problem import Order, Problem, Task
from ...timeline import HOUR, within
from ..network import predecessors
from ..rules import cost_of_delivery
from ..tables import ENTRY, MACHINE, NEVER, NONE, OP, OPTION, ORDER, STATE, TALLY, TASK, Shop, Table, table
from .calendars import Calendars
from .changeovers import Changeovers
from .past import weigh_past
from .sequence import locked_orders, machines_closed_to


class Model:
    """`shop` starts with nothing placed. `steps` names its tasks, `machines` its machines; orders keep their places."""

    hinted: Table  # set by the repair: each task's choices in the plan that it started from

    def __init__(self, problem: Problem, horizon: int) -> None:
        self.problem = problem
        self.machines = list(problem.plant.machines)
        self.machine_ids = {name: m for m, name in enumerate(self.machines)}
        self.steps = [(order, task) for order in problem.orders for task in order.tasks if not task.started]
        self._calendars, self._changeovers = Calendars(problem, horizon), Changeovers(problem.plant)
        self._past = weigh_past(problem, self._calendars)
        self.locked = locked_orders(problem)
        orders = self._orders()
        tasks, options = self._tasks_and_options(orders)
        neighbours = self._link_tasks(tasks, orders)
        machines, ops = self._machines(), self._ops(tasks, options)
        self.shop = Shop(
            tasks=tasks,
            options=options,
            neighbours=neighbours,
            orders=orders,
            machines=machines,
            windows=self._calendars.windows,
            prices=self._calendars.prices,
            buckets=self._calendars.buckets,
            changeovers=np.array(self._changeovers.seconds, np.int64),
            ops=ops,
            journal=np.zeros_like(ops),
            pending=np.zeros(len(ops), np.int64),
            heap=np.zeros(len(ops), ENTRY),
            expected_ends=np.zeros(len(tasks), np.int64),
            fingers=machines["head"].copy(),
            tallies=np.zeros(3, TALLY),
            state=self._state()[0],
        )
        self._link_frozen()
        self.fixed_cost = self.shop.tallies["cost"] = self._past.cost + sum(
            cost_of_delivery(order, order.ready, self.shop.state.buffer)
            for order in orders[orders["first"] > orders["last"]]
        )

    def _since_now(self, moment: int | None, otherwise: int) -> int:
        return otherwise if moment is None else moment - self.problem.now

    def _orders(self) -> Table:
        orders, since_now = self.problem.orders, self._since_now
        counts = np.array([sum(not task.started for task in order.tasks) for order in orders], np.int64)
        return table(
            ORDER,
            len(orders),
            ready=[self._ready(order) - self.problem.now for order in orders],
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
            rejectable=[order.rejectable for order in orders],
            ranked=np.isin(np.arange(len(orders)), self.locked),
        )

    @staticmethod
    def _ready(order: Order) -> int:
        return max((task.started.end for task in order.tasks if task.started), default=order.release)

    def _tasks_and_options(self, orders: Table) -> tuple[Table, Table]:
        steps, since_now, ids = [task for _, task in self.steps], self._since_now, self.machine_ids
        owners = np.repeat(np.arange(len(orders)), orders["last"] - orders["first"] + 1)
        closed = machines_closed_to(self.problem, self.locked)
        allowed = [self._allowed(order, task, closed.get(order.name)) for order, task in self.steps]
        counts = np.array([len(seconds) for seconds in allowed], np.int64)
        tasks = table(
            TASK,
            len(steps),
            order=owners,
            first=orders["first"][owners] == np.arange(len(steps)),
            last=orders["last"][owners] == np.arange(len(steps)),
            first_option=np.cumsum(counts) - counts,
            end_option=np.cumsum(counts),
            pin=[since_now(task.pinned_start, -NEVER) for task in steps],
            cools_after=[task.cooling.after if task.cooling else NEVER for task in steps],
            reheat=[task.cooling.reheat if task.cooling else 0 for task in steps],
            hold_kw=[task.cooling.hold_kw if task.cooling else 0 for task in steps],
            at_once=[task.at_once and task is not order.tasks[0] for order, task in self.steps],
            settled_start=[since_now(task.settled and task.settled.start, -NEVER) for task in steps],
            settled_machine=[ids.get(task.settled.machine, NONE) if task.settled else NONE for task in steps],
            current_start=[since_now(task.current and task.current.start, -NEVER) for task in steps],
            current_end=[since_now(task.current and task.current.end, -NEVER) for task in steps],
            current_machine=[ids.get(task.current.machine, NONE) if task.current else NONE for task in steps],
            held=[bool(task.current and task.current.heat == "hold") for task in steps],
            frozen=[bool(task.frozen and task.current) for task in steps],
        )
        for i in np.flatnonzero(tasks["at_once"])[::-1]:
            on_calendar = any(self.problem.plant.machines[name].calendar for name in allowed[i])
            if not tasks["first"][i]:
                tasks["leads"][i - 1] = tasks["leads"][i] or (on_calendar and steps[i].run != "unattended")
        return tasks, self._options(allowed)

    @staticmethod
    def _link_tasks(tasks: Table, orders: Table) -> Table:
        before = [[] if first else [i - 1] for i, first in enumerate(tasks["first"].tolist())]
        after: list[list[int]] = [[] for _ in before]
        for i, earlier in enumerate(before):
            for j in earlier:
                after[j].append(i)
        lists = [each for pair in zip(before, after, strict=True) for each in pair]
        rows = np.cumsum([0, *map(len, lists)])
        tasks["first_predecessor"], tasks["first_successor"], tasks["end_successor"] = (
            rows[:-1:2],
            rows[1::2],
            rows[2::2],
        )
        tasks["ready"] = np.where(tasks["first"], orders["ready"][tasks["order"]], -NEVER)
        return np.array([i for each in lists for i in each], np.int64)

    def _allowed(self, order: Order, task: Task, closed: set[str] | None) -> Mapping[str, int]:
        """An at-once step that is already waiting for a repair does not go elsewhere: it would not be at once."""
        if task.at_once and task.current and task.current.machine in task.seconds:
            position = order.tasks.index(task)
            if position and (before := order.tasks[position - 1].started) and before.end < self.problem.now:
                return {task.current.machine: task.seconds[task.current.machine]}
        return (closed and {name: time for name, time in task.seconds.items() if name not in closed}) or task.seconds

    def _options(self, allowed: list[Mapping[str, int]]) -> Table:
        """After the tasks' options comes one for each machine's head, with the family that it is set up for."""
        plant, changeovers = self.problem.plant, self._changeovers

        @cache
        def traits(name: str, run: Any, kw: float | None, family: str | None) -> tuple[int, int, int, int, float, bool]:
            power = plant.machines[name].work_kw if kw is None else kw
            lane, setup = self._calendars.lane(name, run), changeovers.setup(name, family)
            return self.machine_ids[name], lane, changeovers.family(family), setup, power, run == "pausable"

        rows = [
            (seconds, *traits(name, task.run, task.kw, order.family))
            for (order, task), times in zip(self.steps, allowed, strict=True)
            for name, seconds in times.items()
        ]
        rows += [(0, *traits(name, "pausable", None, self.problem.machines[name].family)) for name in self.machines]
        return np.array(rows, OPTION)

    def _machines(self) -> Table:
        plant, names = self.problem.plant, self.machines
        specs = list(plant.machines.values())
        return table(
            MACHINE,
            len(names),
            head=len(self.steps) + np.arange(len(names)),
            unlimited=[spec.unlimited for spec in specs],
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
        )

    def _ops(self, tasks: Table, options: Table) -> Table:
        ids = np.arange(len(tasks) + len(self.machines))
        ops = table(OP, len(ids), id=ids, before=ids, after=ids, machine=NONE, saved=NONE)
        heads, specs = ops[len(tasks) :], self.problem.plant.machines
        heads["machine"] = np.arange(len(heads))
        heads["option"] = len(options) - len(heads) + heads["machine"]
        heads["end"] = [0 if specs[name].unlimited else self._past.free.get(name, 0) for name in self.machines]
        heads["work"] = [self._past.load.get(name, 0) for name in self.machines]
        ops["option"][: len(tasks)] = tasks["first_option"]
        return ops

    def _state(self) -> Table:
        plant, calendars = self.problem.plant, self._calendars
        return table(
            STATE,
            1,
            horizon=calendars.horizon,
            bucket_bits=calendars.bucket_bits,
            last_bucket=calendars.horizon >> calendars.bucket_bits,
            buffer=plant.seconds(plant.planning.buffer),
            past_end=max(self._past.free.values(), default=0),
            zone_until=NEVER,
            makespan=plant.objective.makespan / HOUR,
            max_load=plant.objective.max_load / HOUR,
            move=plant.objective.move / HOUR,
            reassign=plant.objective.reassign,
            first_frozen=NONE,
            same_order=plant.same_order,
            priced=calendars.prices["price"].any(),
            paid_to_draw=(calendars.prices["price"] < 0).any(),
        )

    def _link_frozen(self) -> None:
        """Chains the frozen tasks, each with the task before it on its machine, and notes which cannot stay."""
        tasks, state = self.shop.tasks, self.shop.state
        tasks["current_before"] = NONE
        latest: dict[int, int] = {}
        until = tasks["current_start"][tasks["frozen"]].max(initial=-NEVER)
        soon = np.flatnonzero((tasks["current_machine"] != NONE) & (tasks["current_start"] <= until))
        # Started work parts those that stood on either side of it, as it does a step that is to be done again.
        begun = [task.current for order in self.problem.orders for task in order.tasks if task.started and task.current]
        places = [(op.start - self.problem.now, self.machine_ids.get(op.machine, NONE), NONE) for op in begun]
        places += [(tasks[i].current_start, tasks[i].current_machine, i) for i in soon.tolist()]
        for _, machine, i in sorted(places, key=lambda place: place[0]):
            if i != NONE and not self.shop.machines[machine].unlimited:
                tasks[i].current_before = latest.get(machine, NONE)
            latest[machine] = i
        tasks["watched"][soon] = True
        for i in np.flatnonzero(tasks["frozen"]).tolist():
            tasks[i].next_frozen, state.first_frozen = state.first_frozen, i
            tasks[i].blocked = self._cannot_stay(*self.steps[i])
            tasks["watched"][[i, *self.shop.neighbours[predecessors(tasks[i])]]] = True

    def _cannot_stay(self, order: Order, task: Task) -> bool:
        was, problem = task.current, self.problem
        if was is None or task.at_once or was.machine not in task.seconds:
            return True
        free = problem.now + self.shop.ops[len(self.steps) + self.machine_ids[was.machine]].end
        return max(free, order.release) > was.start or bool(
            within(problem.machines[was.machine].down, was.start, was.end)
        )
