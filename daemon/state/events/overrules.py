"""A planner's quantity or due date, which holds against exports that still have the one that it replaced."""

from dataclasses import replace
from typing import Any

from ..model import OrderRecord, Terms
from .folding import Folding

WORDS = {"quantity": "quantity", "due": "due date"}


def overruling(order: OrderRecord, terms: Terms) -> dict[str, Any]:
    """`OrderRecord.overruled`, once a planner has given the order these terms."""
    sent = {name: getattr(order.terms, name) for name in WORDS} | order.overruled
    return {name: value for name, value in sent.items() if value != getattr(terms, name)}


def weighed(folding: Folding, order: OrderRecord, sent: Terms) -> tuple[Terms, dict[str, Any]]:
    """The terms that hold now that a file has `sent` these, and what is still overruled."""
    is_same_job = sent.product == order.terms.product
    kept = {name: old for name, old in order.overruled.items() if is_same_job and getattr(sent, name) == old}
    for name in order.overruled if order.outcome is None else ():
        if name in kept:
            text = f"{{}} came with the {WORDS[name]} that the planner has changed, and keeps the planner's."
            folding.tell(f"{text} Change it in the ERP too.", order.name)
        elif getattr(sent, name) != getattr(order.terms, name):
            folding.tell(f"{{}} came with a new {WORDS[name]}, so the planner's no longer holds.", order.name)
    return replace(sent, **{name: getattr(order.terms, name) for name in kept}), kept
