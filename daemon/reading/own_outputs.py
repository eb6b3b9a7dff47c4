"""Knows the files of our own outbox, whose plans and assumptions would otherwise come back as facts."""

from ...config.plant import Plant
from .columns.layout import Layout
from .faults import Refused
from .values.words import Status

AS_REPORTS = "To report progress, send order, step, state and at, for only what has happened."
# What each is, the headings that give it away, and what to send in its place.
OUTPUTS = (
    ("schedule", "order step machine start end work_hours promise", AS_REPORTS),
    ("schedule", "order step machine start end work heat", AS_REPORTS),
    ("work list", "order step start end done promise_date", AS_REPORTS),
    ("list of actuals", "order step work_hours planned_machine planned_start planned_end", AS_REPORTS),
    ("list of promises", "order status promise late_hours past_deadline", "To change orders, send them as orders."),
)


def refuse_own_output(layout: Layout, plant: Plant) -> None:
    columns = {column.heading: column for column in layout.found if not column.is_ignored}
    for what, headings, remedy in OUTPUTS:
        if not columns.keys() >= set(headings.split()):
            continue
        if "status" in headings:
            # A planner may have turned it into orders, by giving each a status of theirs.
            status = Status(plant.spelling.statuses)
            if all(status.find(str(cell)) for cell in layout.sample(columns["status"])):
                continue
        raise Refused.whole(f"this is Retakt's own {what}, from the outbox, and is not taken back in", remedy)
