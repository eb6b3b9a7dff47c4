"""Asking the verifier about a plan written by hand."""

import pytest

from retakt.solvers.verifier import InvalidPlan, appraise

from .problems import plan


def passes(shop, *operations, **more):
    return appraise(shop, plan(shop, *operations, **more))


def refuses(fault, shop, *operations, **more):
    """For just this one fault."""
    with pytest.raises(InvalidPlan) as refusal:
        passes(shop, *operations, **more)
    assert len(refusal.value.faults) == 1, refusal.value.faults
    assert fault in refusal.value.faults[0], refusal.value.faults
