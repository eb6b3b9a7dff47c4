"""The site in Prometheus's text format."""

import time

from ...daemon.document import Heading
from ...daemon.service.queries import Status


def metrics(status: Status, plan: Heading | None, refused: int) -> str:
    gauges = [
        _gauge("up", "1 while the daemon is alive", status.alive),
        _gauge("searching", "1 while the plan is still being improved", status.searching),
        _gauge("troubles", "Things that stand in the daemon's way", len(status.troubles)),
        _gauge("refused_files", "Refused files that nobody has dealt with", refused),
    ]
    if plan and status.published:
        summary = plan["summary"]
        counts = {"accepted": summary["accepted"], "rejected": summary["rejected"]}
        counts |= {"waiting": summary["waiting"], "set_aside": summary["set_aside"]}
        gauges += [
            _gauge("plan_version", "The number of the latest plan", plan["version"]),
            _gauge("plan_settled", "1 if the latest plan is settled", plan["settled"]),
            _gauge("plan_age_seconds", "Since the latest plan was published", time.time() - status.published),
            _gauge("orders", "Orders in the latest plan", {f'{{status="{name}"}}': n for name, n in counts.items()}),
            _gauge("operations", "Operations in the latest plan", summary["operations"]),
            _gauge("late_orders", "Orders that end after their promise", summary["late"]),
            _gauge("late_hours", "Their hours late, added up", summary["late_hours"]),
            _gauge("energy_bill", "The bill from now on, in the plant's currency", summary["bill"]),
            _gauge("revenue", "The revenue of the accepted orders", summary["revenue"]),
            _gauge("cost", "The plan's costs", {f'{{kind="{kind}"}}': cost for kind, cost in plan["costs"].items()}),
        ]
    return "".join(gauges)


def _gauge(name: str, meaning: str, values: float | dict[str, float] | dict[str, int]) -> str:
    samples = values.items() if isinstance(values, dict) else [("", values)]
    lines = [f"# HELP retakt_{name} {meaning}.", f"# TYPE retakt_{name} gauge"]
    lines += [f"retakt_{name}{labels} {value:.12g}" for labels, value in samples]
    return "\n".join(lines) + "\n"
