"""The causes of delay, in a planner's words."""

from typing import NamedTuple

from ..problem import Problem
from ..wording import clock, length


class Cause(NamedTuple):
    """`words` is filled in with the other fields and the length of the delay; only the one that is named ever is."""

    words: str
    name: str = ""
    order: str = ""
    moment: int = 0
    other: int = 0  # a second length

    def told(self, problem: Problem, seconds: int) -> str:
        time = clock(problem, self.moment) if self.moment else ""
        return self.words.format(
            length=length(seconds), name=self.name, order=self.order, time=time, other=length(self.other)
        )


# A cause, and the working time that it takes.
Delay = tuple[Cause, int]

OVERLOADED = "waits {length} for {name}, which is overloaded"
TAKEN = "waits {length} for {name}, taken by {order} until {time}"
TOO_TIGHT = "takes {length} on {name}, which leaves no time for the {other} that it queues"
IN_USE = "waits {length} for {name}, in use for other work"
OFF_SHIFT = "waits {length} for {name} to come on shift"
AWAY = "waits {length} for {name}, with some away until {time}"
DOWN = "waits {length} for {name}, down until {time}"
WAS_DOWN = "waited {length} for {name}, down until {time}"
CAPPED = "waits {length} for {name}, which the power cap keeps off until {time}"
PINNED = "waits {length} because {name} is pinned to {time}"
LINKED = "waits {length} for {order}"
UNRELEASED = "is not released until {time}"

# Where one of these explains all of the lateness, it is named before a larger cause that the plant always has.
DISRUPTIONS = AWAY, CAPPED, DOWN, WAS_DOWN
