"""Orders that the plant can never make in their quantity, found without planning them."""

from collections.abc import Iterable

from ..config.fit import Fit, Work
from .problem import Task


def why_never(fit: Fit, tasks: Iterable[Task]) -> str | None:
    """Cause and remedy for the first task that fits none of its machines, in the plant's usual week."""
    for task in tasks:
        rules = task.kw, task.needs, task.setup_needs, task.holds
        work = {name: Work(task.run, seconds, task.setup(name), *rules) for name, seconds in task.seconds.items()}
        if not task.started and (misfit := fit.misfit(work, f"a quantity of {task.quantity:g}")):
            return f"{task.step}: {misfit.cause}; split the order, or {misfit.remedy}"
    return None
