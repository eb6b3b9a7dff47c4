"""How far ahead the model must look so as not to miss a better plan."""

import math
from collections.abc import Iterator

from ..plan import Plan
from ..problem import Order, Problem, Task
from ..timeline import DAY, FOREVER, HOUR
from .score import Score

# Where shifts or prices recur, each day in the model costs variables.
DAYS_PAST_THE_PLAN, DAYS_TO_A_DUE_DATE = 3, 30


class Horizon:
    """`until` is the latest end of each order. Unless it `is_cut`, no better plan than `plan` ends an order later."""

    def __init__(self, problem: Problem, plan: Plan, score: Score) -> None:
        self.problem, self.score, self.plant = problem, score, problem.plant
        self.tasks = [task for order in problem.orders for task in order.tasks if not task.started]
        self.rejectable = problem.rejectable()
        self.least_cost = self._least_cost()
        ends: dict[str, int] = {}
        for operation in plan.operations:
            ends[operation.order] = max(operation.end, ends.get(operation.order, problem.now))
        recurs = self._days_differ()
        limit = self._practical(max(ends.values(), default=problem.now)) if recurs else self._after_everything()
        needed = {order.name: min(self._limits(order), default=math.inf) for order in problem.orders}
        self.is_cut = recurs and max(needed.values(), default=0) > limit
        self.until = {
            name: max(ends.get(name, problem.now), math.ceil(min(end, limit))) for name, end in needed.items()
        }
        self.end = max(self.until.values(), default=problem.now)

    def _limits(self, order: Order) -> Iterator[float]:
        """A later end would by itself make the plan worse."""
        is_optional = order.name in self.rejectable
        if order.deadline is not None and (is_optional or not self.score.missed_pins):
            yield order.deadline + (0 if is_optional else self.score.past_deadlines)
        if self.score.strained:
            return
        rates = [(self.problem.now, self.plant.objective.makespan)]
        if order.promised is not None:
            rates.append((order.promised, order.late_cost))
        else:
            rates.append((order.promise_from, min(order.late_cost, order.quote_cost)))
            rates += [] if order.promise_until is None else [(order.promise_until, order.late_cost)]
        at_stake = self.score.cost - self.least_cost
        yield from (since + HOUR * at_stake / rate for since, rate in rates if rate)

    def _least_cost(self) -> float:
        """Each order pays for its work at the lowest price, or loses its revenue."""
        tariff = self.plant.tariff
        lowest = min([tariff.price, *(band.price for band in tariff.bands), *(row[2] for row in self.problem.prices)])
        per_kwh = self.plant.objective.energy * (lowest + sum(min(0, fee.price) for fee in tariff.fees))
        if per_kwh < 0:
            return -math.inf
        total = 0.0
        for order in self.problem.orders:
            bill = per_kwh * sum(self._least_kwh(task) for task in order.tasks if not task.started)
            total += min(bill, order.revenue) if order.rejectable else bill
        return total

    def _least_kwh(self, task: Task) -> float:
        """In an oven, another step may pay for the load."""
        kwh = []
        for name in task.seconds:
            machine, fastest = self.plant.machines[name], max(self.problem.machines[name].speeds)
            kw = 0 if machine.capacity else machine.work_kw if task.kw is None else task.kw
            kwh.append(kw * task.work(name, fastest) / HOUR)
        return min(kwh)

    def _days_differ(self) -> bool:
        tariff = self.plant.tariff
        is_estimated = self.problem.prices and not tariff.price
        prices_recur = tariff.bands or tariff.fees or tariff.demand or is_estimated or tariff.price < 0
        crews_come_and_go = any(None not in resource.teams for resource in self.plant.resources.values())
        if (self.plant.objective.energy and prices_recur) or crews_come_and_go:
            return True
        return any(self.plant.calendar(m) for task in self.tasks for m in task.seconds)

    def _practical(self, last_end: int) -> int:
        last_due = max((order.promised or order.promise_from for order in self.problem.orders), default=last_end)
        return max(last_end, min(last_due, last_end + DAYS_TO_A_DUE_DATE * DAY)) + DAYS_PAST_THE_PLAN * DAY

    def _after_everything(self) -> int:
        """Once the last dated thing has passed, a shop that stands still gains nothing by it."""
        problem, plant = self.problem, self.plant
        dated = [problem.prices, problem.caps, problem.base_load, *problem.count_changes.values()]
        dated += [periods for state in problem.machines.values() for periods in (state.slow, state.shift_changes)]
        # A period with no end is over, for this purpose, once it has begun.
        dates = [problem.now, *(edge for periods in dated for row in periods for edge in row[:2] if edge < FOREVER)]
        dates += [until for state in problem.machines.values() for _, until in state.down]
        for order in problem.orders:
            dates += [order.release, order.promised or order.promise_from]
            for task in order.tasks:
                dates += [place.end for place in (task.started, task.current, task.settled) if place]
                dates.append(task.pinned_start or problem.now)
        setups = {name: plant.seconds(max(m.changeover.values(), default=0)) for name, m in plant.machines.items()}
        work = sum(
            max(task.work(m, min(problem.machines[m].speeds)) + setups[m] for m in task.seconds) for task in self.tasks
        )
        cooling = sum(task.cooling.after + 1 + task.cooling.reheat for task in self.tasks if task.cooling)
        # Under a cap, each task may need intervals of the meter to itself.
        waits = sum(task.wait + 120 * plant.power.interval * problem.is_capped for task in self.tasks)
        return max(dates) + work + cooling + waits
