"""A problem and a plan for it, as flat tables. Times are seconds from now; rates are per second.

A plan is four choices for each operation: a machine (`option`), a priority (`key`), a time before which it does not
start (`floor`) and how long it is held warm (`patience`). All else follows from these.

Invariant: keys never fall along a route, and each machine's queue is sorted by (key, id). So that order visits every
operation after all that it waits for, and no edit can make a cycle. With `same_order`, an order's steps share one key.
"""

from operator import itemgetter
from typing import Any

import numpy as np

from .bundle import Bundle, apart

Record = Any
Table = Any

NONE = -1
NEVER = 1 << 40
WARM, REHEAT, HOLD = 0, 1, 2

# Strain outranks any cost. It is a sum of seconds past deadlines and, far heavier, of missed pins and broken rules.
MISSED_PIN = 1 << 34
BROKEN_RULE = 1 << 46

# What an operation does when the work before it ends sooner, unless the edit was aimed at it.
KEEP = 0  # it starts sooner, down to its floor
STAY = 1  # it stays where it is
FOLLOW = 2  # it follows, floor or not, if it was waiting for that work
EARLY = 3  # it drops its floor, and so do those that the edit was aimed at


def record(ints: str = "", floats: str = "", flags: str = "") -> np.dtype[Any]:
    kinds = ((ints, "i8"), (floats, "f8"), (flags, "?"))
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
# `blocked`: it is frozen, but cannot stay.
TASK = record(
    ints="order ready first_predecessor first_successor end_successor first_option end_option "
    "pin cools_after reheat settled_start settled_machine "
    "current_start current_end current_machine current_before next_frozen",
    floats="hold_kw",
    flags="first last at_once leads held frozen blocked watched",
)
# One machine for one task. `lane` finds its windows, NONE if it can always work; `setup` is its row of changeovers.
OPTION = record(ints="seconds machine lane family setup", floats="kw", flags="pauses")
# `ready` is its release or the end of its last started step. `promised` is NEVER until a promise binds.
# `ranked`: with `same_order`, the past has fixed its place in the sequence.
ORDER = record(
    ints="first last ready promise_from promise_until promised deadline",
    floats="revenue late_cost early_cost quote_cost",
    flags="rejectable ranked",
)
MACHINE = record(
    ints="head up_lane changeovers setups",
    floats="idle_kw startup_kwh overtime_cost",
    flags="unlimited warm restarts",
)
# Time in which work may start. A single stretch must end by `limit`.
WINDOW = record(ints="start end limit")
# `paid` is what one kW costs from now to `start`; prices are per kWh, and carry the objective's weight.
PRICE = record(ints="start end", floats="price paid")

# A task's place in the plan; its `machine` is NONE while it has none. After the tasks comes a head for each machine,
# which closes its queue into a ring: its `end` is when the machine is free, its `work` the machine's load.
# `saved` is its row in the journal; `stale` means that it waits to be placed again; `tight`, that its floor is idle.
OP = record(
    ints="id option machine before after saved floor patience start end work heat strain",
    floats="key cost",
    flags="stale aimed tight",
)
# `cost` and `strain` are sums over operations; `starts` breaks ties; `thawed` counts breaches of the freeze.
TALLY = record(ints="strain starts last_end max_load thawed", floats="cost")
CURRENT, SAVED, BEST = 0, 1, 2

# `reach` is how many operations an edit may pull along; `effort` counts placings, as a measure of time.
# `paid_to_draw`: some price is negative. `astray`: the edit under way has left its zone.
STATE = record(
    ints="horizon bucket_bits last_bucket buffer past_end first_frozen zone_from zone_until reach "
    "touched pending random effort moves",
    floats="makespan max_load move reassign first_free_key",
    flags="same_order priced paid_to_draw astray",
)
ENTRY = record(ints="id", floats="key")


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
    expected_ends: Table  # of operations that are being inserted, until the decoder places them
    fingers: Table  # for each machine, where its queue was last looked into
    tallies: Table
    state: Record

    def copy(self) -> "Shop":
        """Another plan for the same problem."""
        return self.copying("ops", "journal", "pending", "heap", "expected_ends", "fingers", "tallies", "state")
