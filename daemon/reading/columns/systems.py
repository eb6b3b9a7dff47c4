"""Headings that have a meaning of their own in the exports of one ERP system."""

from .headings import LOOSE, MAPPED, OURS, USUAL, Claims, stem
from .layout import Layout

FLAGS = frozenset(("0", "1", "yes", "no", "true", "false"))


def apply_habits(layout: Layout) -> None:
    stems = {stem(column.heading) for column in layout.found}

    def mean(heading: str, claims: Claims) -> None:
        for column in layout.found:
            if stem(column.heading) == heading and not column.is_ignored and MAPPED not in column.claims.values():
                column.claims = dict(claims)

    # Odoo calls a due date Deadline, and a step of an order a work order.
    is_odoo = "quantitytoproduce" in stems or {"reference", "state"} <= stems
    if is_odoo and all(column.claims.get("due", LOOSE + 1) > LOOSE for column in layout.found):
        for column in layout.found:
            if column.claims.get("deadline", MAPPED) != MAPPED:
                column.claims = {"due": OURS}
    if {"manufacturingorder", "workorder"} <= stems and stems & {"workcenter", "workcentre"}:
        mean("workorder", {"step": LOOSE})
    # Business Central heads the main column of any list "No.".
    if stems & {"sourceno", "herkunftsnr"}:
        mean("no", {"order": LOOSE})
        mean("nr", {"order": LOOSE})
    elif {"operationno", "type"} <= stems and not any("machine" in column.claims for column in layout.found):
        mean("no", {"machine": USUAL})
    # In ERPNext, Fixed Time is ticked where the time is for the whole order.
    for column in layout.found:
        if stem(column.heading) == "fixedtime" and column.heading[-1] not in ")]":
            ticks = {str(cell).lower().removesuffix(".0") for cell in layout.sample(column)}
            if ticks <= FLAGS and (stems & {"batchsize", "workstation"} or ticks - {"0", "1"}):
                mean("fixedtime", {"per_order": USUAL})
    # KW is a calendar week, and kW is not.
    for column in layout.found:
        if "kW" in column.heading:
            column.claims.pop("week", None)
