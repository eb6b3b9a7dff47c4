"""Which kind of table a set of columns makes, and which columns each kind has."""

from collections.abc import Iterable

from ....config.rows import COLUMNS
from .headings import LOOSE, OURS, POWERS, WEAK, Claims

KINDS = {
    "order": "orders",
    "machine": "machine states",
    "progress": "progress reports",
    "route": "routes",
    "operation": "orders with their operations",
    "link": "links",
    "price": "prices",
    "power": "power",
    "action": "actions",
}
# Of each group, a table needs one column.
REQUIRED: dict[str, list[tuple[str, ...]]] = {
    "order": [("order",)],
    "machine": [("machine", "calendar", "resource"), ("state",)],
    "progress": [("order",), ("step",), ("state", "done", "scrap", "left", "remaining", "started", "finished")],
    "route": [("step",), ("machine",), ("time",), ("product", "order")],
    "operation": [("order",), ("step",), ("machine",), ("time",)],
    "link": [("order",), ("after",)],
    "action": [("action",)],
}
# In a list of operations, what was made and what is left is said of each step.
OPERATION_COLUMNS = [
    column
    for column in dict.fromkeys((*COLUMNS["route"], *COLUMNS["progress"], *COLUMNS["order"]))
    if column not in ("made", "at")
]
REPORTS = {"done", "scrap", "left", "remaining", "started", "finished"}


def columns_of(kind: str) -> Iterable[str]:
    return OPERATION_COLUMNS if kind == "operation" else COLUMNS[kind]


def kind_of(columns: Iterable[Claims]) -> str | None:
    """The kind that columns with these claims come closest to. It may still lack a column that it needs."""
    found: Claims = {}
    unknown, only_actions = 0, True
    for claims in columns:
        unknown += not claims
        only_actions &= any(claims.get(column) == OURS for column in COLUMNS["action"])
        for column, rank in claims.items():
            found[column] = min(rank, found.get(column, rank))
    sure = {column for column, rank in found.items() if rank < LOOSE}
    has_terms = bool(found.keys() & {"quantity", "due", "deadline"}) or "product" in sure
    if "action" in found and (only_actions or not (has_terms or "state" in found)):
        return "action"
    if {"order", "after"} <= found.keys() and not (has_terms or found.keys() & {"product", "release", "machine"}):
        return "progress" if {"step", "state"} <= found.keys() else "link"
    if kind := _of_steps(found, sure):
        return kind
    if {"order", "at"} <= sure and "state" in found and not has_terms:
        return "progress"
    has_subject = found.keys() & {"machine", "calendar", "resource"}
    if has_subject and "state" in found and not ("order" in found and (has_terms or "machine" not in found)):
        return "machine"
    if "order" in sure or ("order" in found and found.keys() & {"product", "quantity", "due", "deadline", "status"}):
        return "order"
    if found.keys() & {"from", "until", "period", "period_end"} and "product" not in found:
        if "price" in found:
            return "price"
        if found.keys() & POWERS and "machine" not in sure:
            return "power"
    if found.get("from") == OURS and unknown > 1 and not found.keys() & {"machine", "state", "product"}:
        return "price"  # a column for each market
    if "machine" in sure:
        return "route" if "product" in found else "machine"
    return "order" if "product" in found and found.keys() & {"quantity", "due"} else None


def _of_steps(found: Claims, sure: set[str]) -> str | None:
    """For tables with a row for each step."""
    is_named = found.get("step", WEAK) < WEAK
    is_numbered = "number" in sure or found.keys() >= {"number", "machine", "time"}
    if not (is_named or "step" in found or is_numbered) or not found.keys() & {"order", "product"}:
        return None
    has_order = found.get("order", LOOSE) != LOOSE or ("order" in found and "product" not in found)
    has_work = {"machine", "time"} <= found.keys()
    has_due = bool(sure & {"due", "deadline", "week"}) or ("due" in found and "finished" not in found)
    reports = bool(found.keys() & {"state", "step_state"} or sure & REPORTS)
    if has_work and "at" not in sure and (has_order or ("order" in found and has_due)):
        has_quantity = "quantity" in found and not found["quantity"] == found.get("per") == LOOSE
        # A report may give the hours that it took, which are no route.
        is_planned = found["time"] == OURS or "setup" in found or "fixed" in found
        is_planned = is_planned or (has_quantity and found["time"] != LOOSE)
        if has_due or (is_planned if reports else has_quantity):
            return "operation"
    if not is_named and not has_work and (has_due or not (reports or found.keys() & {"machine", "time"})):
        return None  # orders that say which operation they are at
    if reports and has_order:
        return "progress"
    return "route" if "product" in found or ("time" in found and "at" not in sure) else "progress"
