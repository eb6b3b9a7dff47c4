"""A problem and a plan for it, as flat tables. Times are seconds from now; rates are per second.

A plan is four choices for each operation: a machine (`option`), a priority (`key`), a time before which it does not
start (`floor`) and how long it is held warm (`patience`). All else follows from these.

Invariant: keys never fall along a route, and each machine's queue is sorted by (key, id). So that order visits every
operation after all that it waits for, and no edit can make a cycle. With `same_order`, an order's steps share one key.
In a `coupled` shop, an edit may break that order, and the decoder restores it.
"""

from operator import itemgetter
from typing import Any

import numpy as np

from .bundle import Bundle, apart

Record = Any
Table = Any

NONE = -1
NEVER = 1 << 40
LONGEST_HORIZON = 40 * 365 * 86400
WARM, REHEAT, HOLD = 0, 1, 2

# Strain outranks any cost. It is a sum of seconds past deadlines and, far heavier, of missed pins and broken rules.
MISSED_PIN = 1 << 34
BROKEN_RULE = 1 << 46

# What an operation does when the work before it ends sooner, unless the edit was aimed at it.
KEEP = 0  # it starts sooner, down to its floor
STAY = 1  # it stays where it is
FOLLOW = 2  # it follows, floor or not, if it was waiting for that work
EARLY = 3  # it drops its floor, and so do those that the edit was aimed at


def record(ints: str = "", floats: str = "", flags: str = "", int32s: str = "") -> np.dtype[Any]:
    kinds = ((flags, "?"), (int32s, "i4"), (ints, "i8"), (floats, "f8"))
    fields = np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)
    # In plain Python, these properties are twenty times faster than the attributes of a numpy.record.
    row = type("Row", (np.void,), {name: _field(name) for name in fields.names or ()} | {"__slots__": ()})
    return np.dtype((row, fields))


def _field(name: str) -> property:
    return property(itemgetter(name), lambda row, value: row.__setitem__(name, value))


def table(dtype: np.dtype[Any], size: int, **columns: Any) -> Table:
    rows = apart(np.zeros(size, dtype))
    for name, values in columns.items():
        rows[name] = values
    return rows


# A step not yet started. An order's tasks are consecutive. `pin`, `settled_start` and `current_start` may be -NEVER.
# `ready` is its earliest start but for its predecessors. `first`: it has none. `last`: its order ends with it.
# `leads`: an at-once step follows whose calendar may delay this one. `watched`: the freeze depends on it.
# `blocked`: it is frozen, but cannot stay. `traced`: it is placed stretch by stretch, by `coupling.placing`.
# `follows` is its predecessor if that alone makes it ready, else NONE; `followed_by` likewise is its only successor.
TASK = record(
    flags="first last at_once leads held frozen blocked watched traced",
    ints="order follows followed_by pin cools_after settled_start settled_machine ready "
    "first_predecessor first_successor end_successor first_option end_option reheat "
    "current_start current_end current_machine current_before next_frozen",
    floats="hold_kw",
)
# The rest of a task, which plain shops never read. `handed_over` and `started_end` are the latest handover and end of
# the started work that it waits for. `lot` is its transfer lot, or 0, and `other_pieces` the rest of its quantity.
# Its rows of `holds` are the tools that it takes, and then those that it releases.
TERMS = record(
    ints="release handed_over started_end wait max_wait first_take first_release end_release",
    floats="lot other_pieces volume",
)
# One machine for one task. `lane` finds its windows, NONE if it can always work; `setup` is its row of changeovers.
# `seconds` is at the machine's present speed.
OPTION = record(flags="pauses", ints="seconds machine lane family setup", floats="kw")
# The rest of an option, for a traced task. The times are not rounded, and for a speed of 1; see `problem.Times`.
# Options of one `kind` may share a load.
PACE = record(flags="has_setup_needs", ints="loads kind first_need end_need", floats="work setup piece")
NEED = record(ints="resource", floats="setup run")
# The `taker` is NONE if it has started.
TOOL_HOLD = record(ints="tool taker releaser")
# `ready` is its release or the end of its last started step. `promised` is NEVER until a promise binds.
# `ranked`: with `same_order`, the past has fixed its place in the sequence.
ORDER = record(
    ints="first last ready promise_from promise_until promised deadline",
    floats="revenue late_cost early_cost quote_cost",
    flags="rejectable ranked",
)
# `capacity` is 0 but for an oven. `first_speed` is its first row of `speeds`; the last one never ends.
MACHINE = record(
    flags="unlimited warm restarts",
    ints="head setups changeovers up_lane first_speed",
    floats="idle_kw startup_kwh overtime_cost capacity",
)
SPEED = record(ints="end", floats="speed")
# Time in which work may start. A single stretch must end by `limit`.
WINDOW = record(ints="start end limit")
# `paid` is what one kW costs from now to `start`; prices are per kWh, and carry the objective's weight.
PRICE = record(ints="start end", floats="price paid")

# A task's place in the plan; its `machine` is NONE while it has none. After the tasks comes a head for each machine,
# which closes its queue into a ring: its `end` is when the machine is free, its `work` the machine's load.
# `saved` is its row in the journal; `stale` means that it waits to be placed again; `tight`, that its floor is idle.
# `pieces` begins its chain of pieces. It `rides` if it is in a load that the operation before it stands for.
# `bound`: a rule has raised its floor in the edit under way.
OP = record(
    flags="stale aimed tight rides bound",
    ints="id option machine before after saved floor patience start end work heat strain pieces",
    floats="key cost",
)
# `cost` and `strain` are sums over operations; `starts` breaks ties; `thawed` counts breaches of the freeze.
# `demand` is the charge for peaks; `rebate` is the part of it that the search is told to disregard.
TALLY = record(ints="strain starts last_end max_load thawed", floats="cost demand rebate")
CURRENT, SAVED, BEST = 0, 1, 2

# `reach` is how many operations an edit may pull along; `effort` counts placings, as a measure of time.
# Past the effort `last_postponing`, a step that a rule would send back breaks that rule instead: so every edit ends.
# `paid_to_draw`: some price is negative. `astray`: the edit under way has left its zone.
# `traced`: some task is. `coupled`: that, or some route is no chain.
STATE = record(
    flags="same_order priced paid_to_draw astray traced coupled",
    ints="horizon bucket_bits last_bucket buffer past_end first_frozen zone_from zone_until reach "
    "touched pending random effort last_postponing moves",
    floats="makespan max_load move reassign first_free_key",
)
ENTRY = record(ints="id", floats="key")

# Something that a traced operation does from `start` to `end`. `next` chains the pieces of one operation, latest first.
# The first three kinds draw `amount` kW. The others concern a `resource`, and are listed in a `slot` of the index.
PIECE = record(ints="kind op start end left right next slot resource", floats="amount")
SETUP, RUN, DRAW = 0, 1, 2
USE = 3
FIRM_USE = 4  # of a tool that started work has taken: it goes before all others
PAUSE = 5  # for lack of the resource
# What is left of a resource, beside started work, until `end`.
SUPPLY = record(ints="end", floats="count")
# One interval of the meter, in kW. `limit` is the cap, or a lower ceiling that the search has set.
INTERVAL = record(floats="load cap limit")
# A demand charge in one period: the intervals from `first` to `end` that are its own in `charged`. `at` is the one
# that sets the `peak`, or NONE if that is no more than is `paid` for. The search disregards a peak up to `free`.
BILLING = record(ints="charge first end at saved_at", floats="price paid free peak saved_peak")
# The index has `slots` buckets of time for each resource, and then for `power`. The meter's first interval starts at
# `meter_from`. `limited`: some interval has a limit. `exhausted`: the pieces ran out, so the plan is not valid.
SITE = record(
    flags="metered limited exhausted",
    ints="slot_bits slots power free_piece meter_from step charges last_drawn",
)
# The operation or load that is being fitted in. It sees the uses of operations up to its `key` and `id`.
# `draft` begins its chain of pieces. Its last `lot` seconds of work begin no sooner than `lot_from`.
# `blocker` is a later operation whose firm use has delayed it. `overdue` is a member that ends an undecided order
# after its deadline.
JOB = record(
    flags="has_setup_needs obeys_limit",
    ints="id option members needs earliest start work setup lot lot_from draft blocker overdue",
    floats="key kw volume",
)
MEMBER = record(ints="id option ready cold_from heat old_pieces")

PLAN_TABLES = ("ops", "pieces", "index", "intervals", "billings", "site")
SCRATCH_TABLES = ("journal", "pending", "heap", "fingers", "tallies", "state", "job", "members", "wanted")


class Shop(Bundle):
    tasks: Table
    options: Table
    neighbours: Table  # for each task, its predecessors and then its successors
    orders: Table
    machines: Table
    windows: Table
    prices: Table
    buckets: Table  # for the prices, then for each lane: the first row that ends after each bucket of time begins
    changeovers: Table
    ops: Table
    journal: Table  # operations as they were before the edit under way
    pending: Table  # stale operations not yet in the heap
    heap: Table
    fingers: Table  # for each machine, where its queue was last looked into
    tallies: Table
    state: Record
    terms: Table
    paces: Table
    speeds: Table
    needs: Table
    holds: Table
    tariff: Table  # `prices` without the objective's weight
    supplies: Table
    supply_rows: Table  # for each slot, the first row of `supplies` that ends after it begins
    charged: Table  # for each charge and interval, its billing or NONE
    pieces: Table
    index: Table  # for each slot, its first piece
    intervals: Table
    billings: Table
    site: Record
    job: Record
    members: Table
    wanted: Table  # the job's needs

    def copy(self) -> "Shop":
        """Another plan for the same problem."""
        return self.copying(*PLAN_TABLES, *SCRATCH_TABLES)
