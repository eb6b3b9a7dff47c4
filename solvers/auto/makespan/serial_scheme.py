"""The serial scheme of project scheduling: each activity of a list in turn takes its earliest start.

What is left of every resource is a linked list of spells of time, so a pass costs the same whatever the time unit.
"""

import math

from ...engine.bundle import Bundle
from ...engine.jit import inline, inner
from ...engine.randomness import chance
from ...engine.tables import NEVER, Record, Table, record

FAR_OFF = NEVER >> 12  # where an activity goes whose mode never fits, so that its list is a bad one

# `spell` is the one that begins at its end. Times are seconds; in a backward pass they count from the end of the plan.
ACTIVITY = record(
    ints="mode start end spell release wait first_predecessor first_successor end_successor first_mode end_mode"
)
# One machine for an activity, as a bit; 0 for an unlimited one. `work` is what it takes of all that is scarce.
# Its needs, and what is `spare` in a spell, are `counters`.
MODE = record(ints="time setup machine free setup_needs run_needs", floats="kw work")
# `busy` has a bit for each machine.
SPELL = record(ints="start end next busy spare")
# The first `given` spells, in `supply`, are what every forward pass starts with. `step` is 0 without a cap.
# The pass under way has used `spells` spells, and `intervals` of the meter, of which the first began at `meter_from`.
SCHEME = record(
    ints="guards given spells step first_interval meter_from intervals makespan random", floats="work_weight"
)


class Project(Bundle):
    activities: Table
    neighbours: Table
    modes: Table
    supply: Table
    room: Table  # under the cap in each interval, in kW times seconds
    spells: Table
    drawn: Table  # in each interval
    turn: Table  # the list
    scheme: Record


@inner
def schedule(project: Project, forward: bool, free_share: float) -> None:
    """Schedules the list, then sorts it for a pass the other way. In `free_share` of cases an activity picks its mode.

    A backward pass knows nothing of releases and absences: it serves only to order the list.
    """
    scheme = project.scheme
    _reset(project, forward)
    scheme.makespan = 0
    for a in range(len(project.activities)):
        activity = project.activities[project.turn[a]]
        ready, spell = _ready(project, activity, forward)
        if activity.end_mode - activity.first_mode > 1 and free_share and chance(scheme, free_share):
            _pick_mode(project, activity, ready, spell, forward)
        mode = project.modes[activity.mode]
        activity.start, spell = _first_start(project, mode, ready, spell, forward)
        activity.end = activity.start + mode.time
        activity.spell = _book(project, mode, activity.start, spell, forward)
        scheme.makespan = max(scheme.makespan, activity.end)
    sort_by_falling_end(project)


@inner
def _reset(project: Project, forward: bool) -> None:
    scheme = project.scheme
    scheme.spells = scheme.given if forward else 1
    for s in range(scheme.spells):
        project.spells[s] = project.supply[s if forward else scheme.given - 1]
    project.spells[0].start = 0
    if scheme.step:
        for interval in range(scheme.intervals):
            project.drawn[interval] = 0.0
        scheme.intervals = 0
        scheme.meter_from = (
            scheme.first_interval if forward else -((scheme.first_interval - scheme.makespan) % scheme.step)
        )


@inline
def _ready(project: Project, activity: Record, forward: bool) -> tuple[int, int]:
    """And a spell that begins no later."""
    ready, spell, handover = activity.release if forward else 0, 0, 0
    first = activity.first_predecessor if forward else activity.first_successor
    for row in range(first, activity.first_successor if forward else activity.end_successor):
        other = project.activities[project.neighbours[row]]
        ready = max(ready, other.end + (activity.wait if forward else other.wait))
        if other.end > handover:
            spell, handover = other.spell, other.end
    return ready, spell


@inner
def _pick_mode(project: Project, activity: Record, ready: int, spell: int, forward: bool) -> None:
    least = 1e300
    for m in range(activity.first_mode, activity.end_mode):
        mode = project.modes[m]
        score = mode.time + project.scheme.work_weight * mode.work
        if ready + score < least:
            score += _first_start(project, mode, ready, spell, forward)[0]
            if score < least:
                least, activity.mode = score, m


@inline
def _first_start(project: Project, mode: Record, ready: int, spell: int, forward: bool) -> tuple[int, int]:
    """And the spell that it lies in."""
    start, guards = max(ready, mode.free) if forward else ready, project.scheme.guards
    first_part, first_needs, last_needs = _parts(mode, forward)
    is_hopeless = False
    while True:
        while project.spells[spell].end <= start:
            spell = project.spells[spell].next
        later, each = start, project.spells[spell]
        while mode.time:
            needs = first_needs if each.start < start + first_part else 0
            if (each.busy & mode.machine) | (~(each.spare - needs) & guards):
                later = each.end
                break
            if each.end > start + first_part and ~(each.spare - last_needs) & guards:
                later = each.end - first_part
                break
            if each.end >= start + mode.time:
                break
            each = project.spells[each.next]
        if later == start and project.scheme.step and mode.kw:
            later = _start_under_the_cap(project, mode, start, forward)
        if later == start or is_hopeless:
            return start, spell
        is_hopeless = later >= NEVER // 2
        start = max(start, FAR_OFF) if is_hopeless else later


@inline
def _parts(mode: Record, forward: bool) -> tuple[int, int, int]:
    """The length of the part that a pass meets first, its needs, and those of the other. It may be the only one."""
    if mode.setup == 0 or mode.setup == mode.time:
        return mode.time, mode.setup_needs if mode.setup else mode.run_needs, 0
    if forward:
        return mode.setup, mode.setup_needs, mode.run_needs
    return mode.time - mode.setup, mode.run_needs, mode.setup_needs


@inner
def _start_under_the_cap(project: Project, mode: Record, start: int, forward: bool) -> int:
    scheme, step = project.scheme, project.scheme.step
    last = min((start + mode.time - 1 - scheme.meter_from) // step, len(project.room) - 1)
    for interval in range(last, (start - scheme.meter_from) // step - 1, -1):
        opens = scheme.meter_from + interval * step
        room = project.room[interval if forward else len(project.room) - 1] - project.drawn[interval]
        if mode.kw * (min(start + mode.time, opens + step) - max(start, opens)) > room:
            return max(start + 1, opens + step - math.floor(max(0.0, room) / mode.kw))
    return start


@inline
def _book(project: Project, mode: Record, start: int, spell: int, forward: bool) -> int:
    """Returns the spell that begins at its end."""
    scheme, end = project.scheme, start + mode.time
    first_part, first_needs, last_needs = _parts(mode, forward)
    divide = start + first_part
    if project.spells[spell].start < start:
        spell = _cut(project, spell, start)
    while project.spells[spell].start < end:
        each = project.spells[spell]
        in_first_part = each.start < divide
        if each.end > (divide if in_first_part else end):
            _cut(project, spell, divide if in_first_part else end)
        each.busy |= mode.machine
        each.spare -= first_needs if in_first_part else last_needs
        spell = each.next
    if scheme.step and mode.kw:
        _draw(project, mode.kw, start, end)
    return spell


@inner
def _draw(project: Project, kw: float, start: int, end: int) -> None:
    scheme, step = project.scheme, project.scheme.step
    until = min((end - 1 - scheme.meter_from) // step + 1, len(project.drawn))
    scheme.intervals = max(scheme.intervals, until)
    for interval in range((start - scheme.meter_from) // step, until):
        opens = scheme.meter_from + interval * step
        project.drawn[interval] += kw * (min(end, opens + step) - max(start, opens))


@inline
def _cut(project: Project, spell: int, moment: int) -> int:
    """Returns the new spell, which begins at `moment`."""
    scheme, old, new = project.scheme, project.spells[spell], project.scheme.spells
    scheme.spells += 1
    project.spells[new] = old
    project.spells[new].start, old.end, old.next = moment, moment, new
    return new


@inner
def sort_by_falling_end(project: Project) -> None:
    """Reversed, the list is nearly sorted. Equal ends keep their order, so precedence holds for work of no time."""
    turn, count = project.turn, len(project.activities)
    for k in range(count // 2):
        turn[k], turn[count - 1 - k] = turn[count - 1 - k], turn[k]
    for k in range(1, count):
        a, at = turn[k], k
        while at and project.activities[turn[at - 1]].end < project.activities[a].end:
            turn[at], at = turn[at - 1], at - 1
        turn[at] = a
