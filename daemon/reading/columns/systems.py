"""Headings that have a meaning of their own in the exports of one system."""

from ..faults import quoted
from ..values.shapes import is_bare_number
from ..values.words import entries
from .headings import LOOSE, MAPPED, OURS, USUAL, WEAK, Claims, stem
from .layout import Column, Layout

TICKS = frozenset(("0", "1", "yes", "no", "true", "false"))
# The headings that tell a system, and what some headings then mean.
HABITS: dict[str, dict[str, Claims]] = {
    "manufacturingorder workorder workcenter": {"workorder": {"step": LOOSE}},  # Odoo
    "manufacturingorder workorder workcentre": {"workorder": {"step": LOOSE}},
    "sourceno": {"no": {"order": LOOSE}},  # Business Central heads the main column of any list "No."
    "herkunftsnr": {"nr": {"order": LOOSE}},
    "norigine": {"n": {"order": LOOSE}, "norigine": {"product": USUAL}},
    "productionitem": {"name": {"order": LOOSE}},  # ERPNext
    "settlementdate settlementperiod": {"settlementdate": {"from": LOOSE}, "settlementperiod": {"period": USUAL}},
    "startsat total energy": {"total": {"price": USUAL}, "energy": {"price": USUAL}},  # Tibber
    "job suffix released": {"released": {"quantity": LOOSE}},  # Infor
    "lmptype": {"mw": {"price": USUAL}},  # CAISO
}
# These name the order only in a list that has no other.
OTHER_IDS = entries("""sales order, sales order no, SO, SO no, SO number, customer order, PO, PO no, PO number,
    batch, batch no, document number, production, Kundenauftrag""")
# As a rule, these are SAP's setup and machine time.
STANDARD_VALUES = {"vgw01": "setup", "standardvalue1": "setup", "vorgabewert1": "setup"}
STANDARD_VALUES |= {"vgw02": "time", "standardvalue2": "time", "vorgabewert2": "time"}


def apply_habits(layout: Layout) -> None:
    stems = {stem(column.heading) for column in layout.found}
    claimed = [name for column in layout.found for name in column.claims]
    habits = {
        word: claims for tells, its in HABITS.items() if stems >= {*tells.split()} for word, claims in its.items()
    }
    if {"operationno", "type"} <= stems and "machine" not in claimed and "sourceno" not in stems:
        habits["no"] = {"machine": USUAL}
    # Beside a meter's mean, "Max power" is its highest reading and no cap.
    if any("metered_kw" in column.claims and "max_kw" not in column.claims for column in layout.found):
        habits |= {"maxpower": {}, "maxload": {}, "maximaleleistung": {}}
    for column in layout.found:
        if not column.is_ignored and MAPPED not in column.claims.values():
            column.claims = dict(habits.get(stem(column.heading), column.claims))
            _apply_to(column, layout, stems, claimed)


def _apply_to(column: Column, layout: Layout, stems: set[str], claimed: list[str]) -> None:
    word, heading = stem(column.heading), quoted(column.heading)
    is_odoo = "quantitytoproduce" in stems or {"reference", "state"} <= stems
    if "deadline" in column.claims and is_odoo:  # its word for a due date
        if all(other.claims.get("due", WEAK) > LOOSE for other in layout.found):
            column.claims = {"due": OURS}
    elif word == "item" and "material" in stems and layout.holds(column, is_bare_number):  # SAP's for a line
        column.claims = {"line": LOOSE}
    elif word in STANDARD_VALUES and (name := STANDARD_VALUES[word]) not in claimed:
        column.claims = {name: USUAL}
        layout.warn(f"{heading} is read as {name}, which is a guess. Set {column.choices(name)}.")
    elif word in ("setuptime", "runtime") and "hourstime" in stems:  # Dynamics 365 counts in hours
        column.stated = "h"
    elif word in OTHER_IDS and "order" not in claimed and "quantity" in claimed:
        column.claims = {"order": WEAK}
    elif word == "run" and "time" not in claimed and layout.holds(column, is_bare_number):
        column.claims = {"time": USUAL}
    elif word == "fixedtime" and column.heading[-1] not in ")]":  # ERPNext ticks it for the whole order
        ticks = {str(cell).lower().removesuffix(".0") for cell in layout.sample(column)}
        if ticks <= TICKS and (stems & {"batchsize", "workstation"} or ticks - {"0", "1"}):
            column.claims = {"per_order": USUAL}
    elif {"closed", "made"} <= column.claims.keys():  # 0 and 1 under "Completed"
        del column.claims["closed"]
        if any(cell in ("1", 1) for cell in layout.sample(column)):
            layout.warn(f"{heading} is taken for pieces made. If it is a tick, set {column.choices('closed')}.")
    elif "kW" in column.heading:  # KW is a calendar week
        column.claims.pop("week", None)
