"""Sees a classic makespan problem in a shop, also in mid-run: the past and the frozen become times when machines
and orders are free. What it leaves out, such as later downtime or lateness, counts again when a result is decoded."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...engine.clock import first_start
from ...engine.decoder import total
from ...engine.repair import choices_of
from ...engine.tables import CURRENT, NEVER, NONE, Shop, Table
from .counters import Counters

MOST_UNITS = 1 << 30  # the flow shop counts in 32 bits
MOST_PROJECT_MACHINES = 63  # the project search has a bit for each

Kind = Literal["flow shop", "job shop", "project", "ovens"]


@dataclass(frozen=True)
class Classic:
    """The open operations, by job, in whole `unit`s of time. `exact`: the makespan is all that can cost anything."""

    shop: Shop
    ids: Table
    first: Table
    releases: Table
    free: Table
    unit: int
    exact: bool
    kind: Kind = "job shop"

    def arcs(self) -> Table:
        """Two rows, earlier and later, of places in `ids`. They are sorted by the later."""
        earlier, later = arcs_of(self.shop)
        both = np.isin(earlier, self.ids) & np.isin(later, self.ids)
        return np.searchsorted(self.ids, [earlier[both], later[both]])

    def neighbours(self) -> tuple[Table, Table]:
        """As the engine's, for places in `ids`; and where each one's predecessors, then successors, begin in them."""
        earlier, later = self.arcs()
        lists = np.concatenate([2 * later, 2 * earlier + 1])
        by_list = np.argsort(lists, kind="stable")
        return np.concatenate([earlier, later])[by_list], np.searchsorted(
            lists[by_list], np.arange(2 * len(self.ids) + 1)
        )

    def choices(self, options: Table, keys: Table, floors: Table | int = 0) -> Table:
        """The engine's choices for a result: the open operations after the fixed ones, as early as they can be."""
        ops = self.shop.ops[: len(self.shop.tasks)]
        choices = choices_of(ops)
        choices["floor"] = ops["start"]
        choices["option"][self.ids], choices["floor"][self.ids] = options, floors
        others = np.setdiff1d(ops["id"], np.append(self.ids, np.flatnonzero(is_bare_finish(self.shop))))
        choices["key"][self.ids] = max(0, ops["key"][others].max(initial=0), self.shop.state.first_free_key) + 1 + keys
        return choices


def arcs_of(shop: Shop) -> tuple[Table, Table]:
    """Each task's predecessors, and beside each the task."""
    tasks = shop.tasks
    counts = tasks["first_successor"] - tasks["first_predecessor"]
    later = np.repeat(np.arange(len(tasks)), counts)
    return shop.neighbours[
        np.arange(len(later)) + (tasks["first_predecessor"] - np.cumsum(counts) + counts)[later]
    ], later


def is_bare_finish(shop: Shop) -> Table:
    """The tasks that only mark the end of an order for which nothing waits. The decoder puts them right by itself."""
    tasks = shop.tasks
    no_time = shop.options["seconds"][tasks["first_option"]] == 0
    return tasks["at_once"] & no_time & ~tasks["traced"] & (tasks["first_successor"] == tasks["end_successor"])


def fixed_tasks(shop: Shop) -> Table:
    """Frozen, pinned and ranked tasks, with all that is ahead of them. If their order is rejected, it stays so."""
    tasks, ops = shop.tasks, shop.ops[: len(shop.tasks)]
    placed = ops["machine"] != NONE
    bound = tasks["frozen"] | (tasks["pin"] != -NEVER) | shop.orders["ranked"][tasks["order"]]
    ahead = ops["key"] <= ops["key"][bound & placed].max(initial=-NEVER)
    return np.where(placed, ahead, np.isin(tasks["order"], tasks["order"][bound]))


def classic_in(shop: Shop, calendars: bool) -> Classic | None:
    """None unless the makespan is most of the cost, and one of the special searches can take the shop's rules."""
    tasks, state, ops = shop.tasks, shop.state, shop.ops[: len(shop.tasks)]
    if not state.makespan or 2 * state.makespan * shop.tallies[CURRENT].last_end < total(shop, CURRENT):
        return None
    placed = ops["machine"] != NONE
    fixed = placed & fixed_tasks(shop)
    ids = np.flatnonzero(placed & ~fixed & ~is_bare_finish(shop))
    if calendars or shop.changeovers.any() or tasks["reheat"].any() or len(ids) < 2 or not (kind := _kind(shop, ids)):
        return None
    earlier, later = arcs_of(shop)
    ready, first = np.maximum(tasks["ready"], 0), np.ones(len(tasks), bool)
    np.maximum.at(ready, later, np.where(fixed[earlier], ops["end"][earlier] + shop.terms["wait"][later], 0))
    first[later[~fixed[earlier]]] = False
    free = shop.ops["end"][len(tasks) :].copy()
    np.maximum.at(free, ops["machine"][fixed], ops["end"][fixed])
    heads, releases = shop.options[-len(free) :], ready[ids]
    free = np.array([first_start(shop, head, moment, 1) for head, moment in zip(heads, free, strict=True)])
    unit = int(np.gcd.reduce(np.concatenate([shop.options["seconds"], releases, free])))
    if not unit or (shop.options["seconds"].sum() + free.max() + releases.max()) // unit > MOST_UNITS:
        return None
    open_for_good = all(
        first_start(shop, whole, moment, state.horizon - moment) == moment
        for whole, moment in zip(_unpaused(heads), free, strict=True)
    )
    exact = open_for_good and _only_makespan(shop) and not fixed[~shop.orders["ranked"][tasks["order"]]].any()
    exact = exact and _is_all_that_matters(shop, kind, releases)
    return Classic(shop.copy(), ids, first[ids], releases // unit, free // unit, unit, bool(exact), kind)


def _kind(shop: Shop, ids: Table) -> Kind | None:
    tasks, terms, state = shop.tasks[ids], shop.terms[ids], shop.state
    options = shop.options[: -len(shop.machines)]
    options = options[
        np.repeat(np.isin(np.arange(len(shop.tasks)), ids), shop.tasks["end_option"] - shop.tasks["first_option"])
    ]
    machines, alone = shop.machines[options["machine"]], (tasks["first_predecessor"] == tasks["end_successor"]).all()
    if len(shop.holds) or terms["lot"].any() or (state.same_order and state.coupled):
        return None
    if machines["capacity"].any():
        return "ovens" if machines["capacity"].all() and alone and options["seconds"].all() else None
    plain = not (len(shop.needs) or shop.site.limited or terms["wait"].any() or machines["unlimited"].any())
    if plain and options["seconds"].all():
        return "flow shop" if state.same_order else "job shop"
    return "project" if state.coupled and len(shop.machines) <= MOST_PROJECT_MACHINES and Counters(shop).fit else None


def _is_all_that_matters(shop: Shop, kind: Kind, releases: Table) -> bool:
    """Whether the search of that kind leaves out none of the shop's rules."""
    steady = len(shop.speeds) == len(shop.machines) and (shop.terms["max_wait"] == NEVER).all()
    if kind == "ovens":
        one_oven = len(np.unique(shop.options["machine"][: -len(shop.machines)])) == 1
        return steady and one_oven and not (len(shop.needs) or shop.site.limited or releases.any())
    draws_between = shop.site.limited and (shop.machines["idle_kw"].any() or shop.machines["startup_kwh"].any())
    could_pause = len(shop.supplies) > 2 * shop.site.power and shop.options["pauses"][: -len(shop.machines)].any()
    return steady and not (draws_between or could_pause or (shop.tasks["at_once"] & shop.tasks["traced"]).any())


def _unpaused(options: Table) -> Table:
    options = options.copy()
    options["pauses"] = False
    return options


def _only_makespan(shop: Shop) -> bool:
    state, orders = shop.state, shop.orders
    dated = orders["early_cost"].any() or orders["late_cost"].any() or (orders["deadline"] != NEVER).any()
    changes = (state.move or state.reassign) and (shop.tasks["settled_start"] != -NEVER).any()
    return not (state.priced or len(shop.billings) or state.max_load or dated or changes or orders["rejectable"].any())
