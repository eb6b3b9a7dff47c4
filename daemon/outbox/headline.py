"""Plans in a line or two, for the log and the command line."""

from ..document import Heading, Time
from ..state.wording import counted


def short(time: Time) -> str:
    return time[:16].replace("T", " ")


def plan_line(plan: Heading) -> str:
    summary, changes = plan["summary"], plan["changes"]
    parts = [counted(summary["accepted"], "order"), f"{summary['late']:,} late"]
    parts += [f"{summary['rejected']:,} rejected"] * bool(summary["rejected"])
    parts.append(f"cost {plan['costs']['total']:,.2f}")
    if changes["since"] is not None:
        parts.append(f"{counted(changes['moved'], 'operation')} moved")
    causes = "; ".join(plan["causes"][:3]) + "; …" * (len(plan["causes"]) > 3)
    stage = "settled" if plan["settled"] else "not settled yet"
    return f"Plan {plan['version']}, {stage}: {', '.join(parts)}" + (f" ({causes})." if causes else ".")
