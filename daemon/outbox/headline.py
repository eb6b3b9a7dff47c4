"""Plans in a line or two, for the log and the command line."""

from datetime import datetime

from ...solvers.timeline import HOUR
from ...solvers.wording import length
from ..document import Heading, OrderEntry, Time
from ..state.wording import counted, day_ending


def short(time: Time) -> str:
    return time[:16].replace("T", " ")


def short_date(time: Time) -> str:
    """For a due date or a promise."""
    return day_ending(datetime.fromisoformat(time)) or short(time)


def hours_late(order: OrderEntry) -> str:
    hours = order["late_hours"]
    return f"{hours:,.1f} h" if hours >= 0.1 else length(max(1, round(hours * HOUR)))


def plan_line(plan: Heading) -> str:
    summary, changes = plan["summary"], plan["changes"]
    parts = [counted(summary["accepted"], "order"), f"{summary['late']:,} late"]
    parts += [f"{len(changes['much_later']):,} much later"] * bool(changes["much_later"])
    parts += [f"{summary['rejected']:,} rejected"] * bool(summary["rejected"])
    parts.append(f"cost {plan['costs']['total']:,.2f}")
    if changes["since"] is not None:
        parts.append(f"{counted(changes['moved'], 'operation')} moved")
    causes = "; ".join(plan["causes"][:3]) + "; …" * (len(plan["causes"]) > 3)
    stage = "settled" if plan["settled"] else "not settled yet"
    return f"Plan {plan['version']}, {stage}: {', '.join(parts)}" + (f" ({causes})." if causes else ".")
