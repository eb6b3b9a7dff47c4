from retakt.dashboard.data.indexed_plan import Schedule
from retakt.dashboard.figures.comparison import changes, hurt
from retakt.dashboard.figures.glance import bad_news


def test_every_order_whose_end_moves_is_listed_and_a_dropped_one_leads(shop):
    shop.order(*(f"A{number}" for number in range(9)), due="05 08:00", release="09:00")
    shop.order("B", due="11:00", release="09:00")
    shop.order("C", due="05 08:00", release="09:00", optional="yes", revenue=9000)
    before = Schedule(shop.run("08:00"))
    shop.machine("saw", "down", until="12:00")
    shop.act("reject", "C")
    after = Schedule(shop.run("08:00"))
    moved = {name for name, order in after.orders.items() if order.end != before.orders[name].end}
    assert len(moved) > 6
    assert {change.name for change in changes(after, before)} == moved
    assert hurt(before, after) == ["C", "B"]
    assert bad_news(after.document) == ["No longer planned: C", "Newly late: B"]
