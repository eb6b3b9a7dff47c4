"""A genetic search over activity lists. Each child is justified: scheduled forwards, backwards and forwards again.

Near relatives compete with each other, so the population stays diverse until the driver lets it converge.
"""

from ...engine.bundle import Bundle
from ...engine.jit import inner, kernel
from ...engine.randomness import below, chance, uniform
from ...engine.tables import NONE, Record, Table, record
from .serial_scheme import Project, schedule, sort_by_falling_end

# One place of a member: the activity at that place of its list; and the mode and start of the activity of that number.
GENE = record(ints="activity mode start")
# `members` of `most` places are taken. Plans closer than `near` are relatives.
BROOD = record(ints="members most best", floats="near mode_distance blur shifts free_share")


class Population(Bundle):
    genes: Table  # member by member, and last the child
    scores: Table
    taken: Table  # for each activity, whether the child has it yet; or its place in the list
    brood: Record


@kernel
def breed(project: Project, population: Population, children: int, is_given: bool) -> None:
    """If `is_given`, the child is the list that the project holds, with its modes."""
    brood, scheme = population.brood, project.scheme
    for _ in range(children):
        scheme.work_weight = 2.0 ** (4 * uniform(scheme) - 1)
        if is_given or brood.members == 0:
            schedule(project, forward=True, free_share=0.0)
        elif brood.members < brood.most:
            _longest_tails_first(project, brood.blur * uniform(scheme))
            schedule(project, forward=True, free_share=1.0)
        else:
            _cross(project, population, _parent(project, population), _parent(project, population))
            _shift(project, population, int(brood.shifts * uniform(scheme) * 2 + uniform(scheme)))
            schedule(project, forward=True, free_share=brood.free_share * uniform(scheme))
        _keep_as_child(project, population, must=True)
        schedule(project, forward=False, free_share=brood.free_share * uniform(scheme))
        schedule(project, forward=True, free_share=0.0)
        _keep_as_child(project, population, must=False)
        _admit(population, len(project.activities))


@inner
def _parent(project: Project, population: Population) -> int:
    return below(project.scheme, population.brood.members)


@inner
def _longest_tails_first(project: Project, blur: float) -> None:
    """A list by the work that follows each activity, with every time off by a factor of up to two to the `blur`."""
    for a in range(len(project.activities) - 1, -1, -1):
        activity, tail = project.activities[a], 0
        for row in range(activity.first_successor, activity.end_successor):
            later = project.activities[project.neighbours[row]]
            tail = max(tail, later.end + later.wait)
        factor = 2.0 ** (blur * (2 * uniform(project.scheme) - 1))
        activity.end = tail + 1 + int(factor * project.modes[activity.mode].time)
    sort_by_falling_end(project)


@inner
def _cross(project: Project, population: Population, one: int, other: int) -> None:
    """The child follows one parent, but for a stretch of its list in which it follows the other."""
    count, genes, taken = len(project.activities), population.genes, population.taken
    a, b = below(project.scheme, count + 1), below(project.scheme, count + 1)
    for k in range(count):
        taken[k] = 0
    length = 0
    for parent, until in ((one, min(a, b)), (other, max(a, b)), (one, count)):
        k = 0
        while length < until:
            activity = genes[parent * count + k].activity
            if not taken[activity]:
                project.turn[length], taken[activity] = activity, 1
                project.activities[activity].mode = genes[parent * count + activity].mode
                length += 1
            k += 1


@inner
def _shift(project: Project, population: Population, times: int) -> None:
    """Moves activities in the list, each somewhere between its last predecessor and its first successor."""
    turn, places, count = project.turn, population.taken, len(project.activities)
    for k in range(count if times else 0):
        places[turn[k]] = k
    for _ in range(times):
        a = below(project.scheme, count)
        activity, low, high = project.activities[a], 0, count - 1
        for row in range(activity.first_predecessor, activity.first_successor):
            low = max(low, places[project.neighbours[row]] + 1)
        for row in range(activity.first_successor, activity.end_successor):
            high = min(high, places[project.neighbours[row]] - 1)
        target = low + below(project.scheme, high - low + 1)
        step = 1 if target > places[a] else -1
        for k in range(places[a], target, step):
            turn[k] = turn[k + step]
            places[turn[k]] = k
        turn[target], places[a] = a, target
        if chance(project.scheme, 0.3):
            activity.mode = activity.first_mode + below(project.scheme, activity.end_mode - activity.first_mode)


@inner
def _keep_as_child(project: Project, population: Population, must: bool) -> None:
    """After a forward pass. The list is kept in the order of starts, which gives the same plan again."""
    count, genes, child = len(project.activities), population.genes, len(population.scores) - 1
    if must or project.scheme.makespan <= population.scores[child]:
        population.scores[child], first = project.scheme.makespan, child * count
        for k in range(count):
            a, at = project.turn[count - 1 - k], first + k
            genes[first + k].mode, genes[first + k].start = project.activities[k].mode, project.activities[k].start
            while at > first and project.activities[genes[at - 1].activity].start > project.activities[a].start:
                genes[at].activity, at = genes[at - 1].activity, at - 1
            genes[at].activity = a


@inner
def _admit(population: Population, count: int) -> None:
    """The child replaces its nearest relative if it beats them all. With no relative, it replaces the worst."""
    brood, scores, child = population.brood, population.scores, len(population.scores) - 1
    place = brood.members
    if brood.members == brood.most:
        place = 0
        for member in range(brood.members):
            place = member if scores[member] > scores[place] else place
        if scores[child] > scores[place]:
            return
        nearest, least = NONE, brood.near * count
        for member in range(brood.members):
            distance = _distance(population, member * count, child * count, count, brood.near * count)
            if distance <= brood.near * count and scores[member] < scores[child]:
                return
            if distance <= least:
                nearest, least = member, distance
        place = place if nearest == NONE else nearest
    else:
        brood.members += 1
    scores[place] = scores[child]
    for k in range(count):
        population.genes[place * count + k] = population.genes[child * count + k]
    if scores[place] <= scores[brood.best]:
        brood.best = place


@inner
def _distance(population: Population, one: int, other: int, count: int, enough: float) -> float:
    """The sum of the differences in start and mode, as far as it is no more than `enough`."""
    distance = 0.0
    for k in range(count):
        a, b = population.genes[one + k], population.genes[other + k]
        distance += abs(a.start - b.start) + population.brood.mode_distance * (a.mode != b.mode)
        if distance > enough:
            break
    return distance
