"""MIGRATIONS[n] takes a database from format n to n + 1. Add to the end; never edit a released one.

They work on the stored JSON, not on today's classes, which will change.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

Json = dict[str, Any]


class Migration(NamedTuple):
    tables: str
    records: Callable[[sqlite3.Connection], None] = lambda _: None


FORMAT_1 = """
-- Every file taken or refused. `stamp` knows it again, should a crash leave it in the inbox.
CREATE TABLE files (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, stamp TEXT NOT NULL, kept_as TEXT NOT NULL, at INTEGER NOT NULL,
    rows INTEGER NOT NULL, changed INTEGER NOT NULL, after_version INTEGER NOT NULL, notes TEXT NOT NULL,
    error TEXT, faults TEXT
);
CREATE INDEX files_by_name ON files (name);
CREATE INDEX files_by_place ON files (kept_as);
CREATE INDEX files_refused ON files (id) WHERE error IS NOT NULL;

-- Every row that changed something, and every acceptance, rejection and promise that a settled plan made.
CREATE TABLE events (id INTEGER PRIMARY KEY, file INTEGER NOT NULL REFERENCES files, row TEXT NOT NULL);
CREATE INDEX events_by_file ON events (file);
CREATE TABLE promises (
    id INTEGER PRIMARY KEY, version INTEGER NOT NULL, "order" TEXT NOT NULL, status TEXT NOT NULL, promise INTEGER
);

-- The last published plan and recent settled ones. `document` is schedule.json, compressed with zlib.
CREATE TABLE plans (
    version INTEGER PRIMARY KEY, settled INTEGER NOT NULL, published REAL NOT NULL, heading TEXT NOT NULL,
    document BLOB NOT NULL
);

-- Orders that have left the working state, kept so that a repeated row or a late report finds them.
CREATE TABLE closed_orders (
    name TEXT PRIMARY KEY, outcome TEXT NOT NULL, at INTEGER NOT NULL, routed INTEGER NOT NULL, record TEXT NOT NULL
);
CREATE INDEX closed_orders_by_time ON closed_orders (outcome, at);
CREATE INDEX closed_orders_routed ON closed_orders (name) WHERE routed;

-- "plant": the last good plant. "state": the working state as of the last plan; later files are folded onto it.
CREATE TABLE snapshots (name TEXT PRIMARY KEY, value BLOB NOT NULL);
"""

FORMAT_2 = """
-- `effect`: it changed the state, if only by a warning. `set_aside_as`: where its bad rows went; `faults` has them.
ALTER TABLE files ADD COLUMN warnings TEXT NOT NULL DEFAULT '[]';
ALTER TABLE files ADD COLUMN effect INTEGER NOT NULL DEFAULT 0;
ALTER TABLE files ADD COLUMN set_aside_as TEXT;
-- `said`: what it did, in a planner's words. `undone`: it has been taken back.
ALTER TABLE files ADD COLUMN said TEXT NOT NULL DEFAULT '[]';
ALTER TABLE files ADD COLUMN undone INTEGER NOT NULL DEFAULT 0;
UPDATE files SET effect = changed > 0;
CREATE INDEX files_set_aside ON files (set_aside_as) WHERE set_aside_as IS NOT NULL;

-- For the files of the last month: all their rows, repeats too, and what they changed as it was. Both compressed.
CREATE TABLE deliveries (file INTEGER PRIMARY KEY REFERENCES files, content BLOB NOT NULL, before BLOB NOT NULL);

-- The working state as each settled plan that is kept left it, compressed.
CREATE TABLE checkpoints (
    version INTEGER PRIMARY KEY, at INTEGER NOT NULL, last_file INTEGER NOT NULL, state BLOB NOT NULL
);

-- An id can be used again, so `job` counts its orders. `actuals` is what really happened at its steps.
ALTER TABLE closed_orders RENAME TO closed_orders_1;
CREATE TABLE closed_orders (
    name TEXT NOT NULL, job INTEGER NOT NULL, outcome TEXT NOT NULL, at INTEGER NOT NULL, routed INTEGER NOT NULL,
    record TEXT NOT NULL, actuals TEXT NOT NULL, PRIMARY KEY (name, job)
);
INSERT INTO closed_orders SELECT name, 0, outcome, at, routed, record, '[]' FROM closed_orders_1;
DROP TABLE closed_orders_1;
CREATE INDEX closed_orders_by_time ON closed_orders (at);
CREATE INDEX closed_orders_rejected ON closed_orders (at) WHERE outcome = 'rejected';
CREATE INDEX closed_orders_routed ON closed_orders (name) WHERE routed;

-- Each row of closed_orders as it was before plan `version` changed it; with no `record`, there was none.
CREATE TABLE closed_before (
    id INTEGER PRIMARY KEY, version INTEGER NOT NULL, name TEXT NOT NULL, job INTEGER NOT NULL,
    outcome TEXT, at INTEGER, routed INTEGER, record TEXT, actuals TEXT
);
CREATE INDEX closed_before_by_version ON closed_before (version);

-- The odds of the latest settled plan, and a sample of earlier ones. `ended` is the order's reported end.
CREATE TABLE odds (version INTEGER NOT NULL, content BLOB NOT NULL);
CREATE TABLE forecasts (
    id INTEGER PRIMARY KEY, "order" TEXT NOT NULL, at INTEGER NOT NULL, promise INTEGER NOT NULL, share REAL NOT NULL,
    lead REAL NOT NULL, tail REAL NOT NULL, steps INTEGER NOT NULL, crowding REAL NOT NULL, is_free INTEGER NOT NULL,
    chance REAL NOT NULL, is_first INTEGER NOT NULL, ended INTEGER
);
CREATE INDEX forecasts_by_order ON forecasts ("order");

-- Reports on machines and resources that left the working state with plan `version`.
CREATE TABLE old_stops (
    name TEXT NOT NULL, state TEXT NOT NULL, since INTEGER NOT NULL, until INTEGER, amount REAL,
    version INTEGER NOT NULL, PRIMARY KEY (name, state, since)
);
INSERT OR REPLACE INTO old_stops
SELECT json_extract(row, '$.machine'), json_extract(row, '$.state'), strftime('%s', json_extract(row, '$.from')),
    strftime('%s', json_extract(row, '$.until')), json_extract(row, '$.speed'), 0
FROM events WHERE json_extract(row, '$.kind') = 'machine' ORDER BY id;
"""


def _records_of_format_2(db: sqlite3.Connection) -> None:
    """Format 1 kept started and planned operations in one list. They become stages and bookings."""
    first_promises = dict(db.execute('SELECT "order", promise FROM promises WHERE promise ORDER BY id DESC'))
    by_planners = set(
        db.execute(
            "SELECT json_extract(row, '$.order'), CAST(strftime('%s', json_extract(row, '$.at')) AS INTEGER) "
            "FROM events WHERE json_extract(row, '$.action') = 'promise'"
        )
    )

    def upgraded(order: Json, now: int) -> Json:
        by_planner = (order["name"], order.get("promised")) in by_planners
        return _with_stages(order, now) | {
            "by_planner": by_planner or order.get("reason") == "rejected by the planner",
            "first_promise": first_promises.get(order["name"]),
        }

    for name, at, record in db.execute("SELECT name, at, record FROM closed_orders").fetchall():
        order = upgraded(json.loads(record), at)
        db.execute("UPDATE closed_orders SET record = ? WHERE name = ?", (json.dumps(order), name))
    if not (stored := db.execute("SELECT value FROM snapshots WHERE name = 'state'").fetchone()):
        return
    state = json.loads(stored[0])
    now = state["known_until"] = state.get("planned_at", 0)
    orders = state.get("orders", {})
    state["orders"] = {name: upgraded(order, now) for name, order in orders.items()}
    reports = {name: machine.pop("reports", []) for name, machine in state.get("machines", {}).items()}
    state["stops"] = {name: {"reports": told} for name, told in reports.items() if told}
    state["series"] = {"price": prices} if (prices := state.pop("prices", None)) else {}
    value = json.dumps(state).encode()
    db.execute("UPDATE snapshots SET value = ? WHERE name = 'state'", (value,))
    still_working = ((name, kind, since) for name, told in reports.items() for kind, since, *_ in told)
    db.executemany("DELETE FROM old_stops WHERE name = ? AND state = ? AND since = ?", still_working)
    if state.get("settled_version") == state.get("version", 0):
        checkpoint = state["version"], now, state.get("last_file", 0), zlib.compress(value, 1)
        db.execute("INSERT INTO checkpoints VALUES (?, ?, ?, ?)", checkpoint)


def _with_stages(order: Json, now: int) -> Json:
    told = {(step, state) for step, state, *_ in order.get("reports", ())}
    ops = order.get("plan", [])
    last_told = max((i for i, op in enumerate(ops) if {(op[1], "started"), (op[1], "finished")} & told), default=-1)
    past: dict[str, list[Json]] = {}
    plan = []
    for place, op in enumerate(ops):
        _, step, machine, work, heat = op
        start, end = work[0][0], work[-1][1]
        if start >= now and place > last_told:
            plan.append([op, None])
            continue
        stage = {"machine": machine, "heat": heat}
        is_seen = (step, "started") in told
        running: Json = {"at": start, "state": "running", "basis": "report" if is_seen else "plan", "firm": is_seen}
        past[step] = [{**stage, **running, "ahead": work, "booking": [op, None]}]
        if end <= now or (step, "finished") in told:
            basis = "report" if (step, "finished") in told else "inference" if place < last_told else "plan"
            past[step].append({**stage, "at": end, "state": "finished", "basis": basis, "done": work})
    machines = {op[1]: op[2] for op in ops}
    reports = [
        [*report, None, None, None, None, True, arrival - len(order["reports"]), machines.get(report[0])]
        for arrival, report in enumerate(order.get("reports", ()))
    ]
    is_withdrawn = order.get("outcome") in ("rejected", "cancelled", "done")
    return order | {"plan": plan, "past": past, "reports": reports, "withdrawals": [now] if is_withdrawn else []}


MIGRATIONS = (Migration(FORMAT_1), Migration(FORMAT_2, _records_of_format_2))
