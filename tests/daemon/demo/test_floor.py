"""A floor that does not follow the plan."""

import pytest

from benchmarks.year import Audit, forge, simulate
from retakt.daemon.outbox.performance import performance
from retakt.daemon.service import queries
from retakt.daemon.site import Site


@pytest.mark.slow
def test_in_a_month_no_order_is_lost_no_work_is_planned_twice_and_no_promise_moves(tmp_path, kernels):
    month = simulate(tmp_path, forge(1), days=31)
    assert (month.faults, month.refused) == ([], 0)
    figures = performance(queries.what_happened(Site(tmp_path)))
    assert figures.delivery.measured > 100
    assert figures.delivery.closed_unmeasured > 0
    assert figures.adherence.on_planned_machine < figures.adherence.starts
    assert figures.scrap > 0


def test_the_audit_sees_each_kind_of_fault():
    class TwoOrders:
        orders = {"A": {}, "B": {}}

    def plan(promise):
        operation = {"order": "A", "step": "cut", "state": "planned"}
        return {"orders": [{"order": "A", "status": "accepted", "promise": promise}], "operations": [operation]}

    audit = Audit()
    assert list(audit.faults(plan("Monday"), TwoOrders, [])) == ["B is open, but missing"]
    later = audit.faults(plan("Friday"), TwoOrders, [{"order": "A", "step": "cut", "state": "finished"}])
    assert list(later)[1:] == ["A cut is finished, but planned again", "the promise of A has moved"]
