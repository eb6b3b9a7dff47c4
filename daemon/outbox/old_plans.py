"""A stored plan keeps the fields that it was written with. Those added since are filled in when it is read."""

from datetime import datetime
from typing import Any, cast

from ..document import Document, Heading


def heading_with_todays_fields(plan: dict[str, Any]) -> Heading:
    plan["summary"] = {"whole_bill": plan["summary"]["bill"], "price_blind_bill": None} | plan["summary"]
    plan["costs"].setdefault("demand", 0.0)
    unknown: dict[str, Any] = {"costs_before": {}, "costs_after": {}, "rejected": [], "much_later": []}
    plan["changes"] = unknown | plan["changes"]
    return cast(Heading, plan)


def with_todays_fields(plan: dict[str, Any]) -> Document:
    if "stops" in plan:
        return cast(Document, plan)
    heading_with_todays_fields(plan)
    now, quantities = datetime.fromisoformat(plan["now"]), {}
    for order in plan["orders"]:
        order.update(customer=None, priority=None, notes=None, short=False, scrap=0, after=[])
        order.update(urgency="normal", held=False, held_until=None, overruled=[])
        quantities[order["order"]] = order["quantity"]
    for op in plan["operations"]:
        begun = "finished" if datetime.fromisoformat(op["end"]) <= now else "running"
        op.update(setup_s=op["changeover_seconds"], state=begun if op["started"] else "planned", reported=False)
        op.update(overdue=False, slipped=False, quantity=quantities[op["order"]], done=None, scrap=0, load=None)
        op.update(can_run_on=[op["machine"]])
    bills = {"demand_charges": 0.0, "whole_bill": plan["energy"]["bill"], "price_blind_bill": None}
    plan["energy"] = bills | {"least_bill": None, "site_load": [], "peaks": []} | plan["energy"]
    plan |= {"language": "en", "tracking": "assumed", "priced": ["energy", "lost_revenue", "overtime"]}
    return cast(Document, plan | {"held": [], "stops": [], "resources": [], "loads": [], "peaks": []})
