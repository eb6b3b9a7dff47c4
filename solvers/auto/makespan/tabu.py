"""Tabu search for the makespan of a flexible job shop, on the critical path.

Within a machine it moves an operation to the edge of its critical block, or an edge into the block (N7); between
machines it uses k-insertion (Mastrolilli and Gambardella). Moves are judged by heads and tails, without being made.
"""

from ...engine.bundle import Bundle
from ...engine.jit import inline, inner, kernel
from ...engine.randomness import below
from ...engine.tables import NEVER, NONE, Record, Table, record

# The row after the operations stands for "none": it takes no time. `head` is the earliest start; `tail` includes
# the operation's own time; `rank` is its place in `order`.
# One that `joins` or `forks` has several neighbours on its route: `job_before` and `job_after` are those that bind.
NODE = record(
    int32s="time head tail earliest job_before job_after before after machine rank option release "
    "first_option end_option best_option best_head first_predecessor first_successor end_successor",
    flags="shifted joins forks",
)
CHOICE = record(ints="machine time tabu_until")
QUEUE = record(ints="free first")
RUN = record(
    ints="count iteration makespan best_makespan best_work work tenure tenure_spread random "
    "estimate ties node option before after",
    floats="work_weight",
)
MOST_ARC_SPREAD = 5


class Graph(Bundle):
    nodes: Table
    choices: Table
    queues: Table
    neighbours: Table
    firsts: Table  # those with no predecessor
    order: Table  # every operation after all that it waits for
    scratch: Table
    path: Table
    bans: Table  # until when one operation may not get ahead of another, by a hash of the two
    run: Record


@kernel
def begin(graph: Graph) -> None:
    """Starts a run from the options in `nodes`, with each machine taking its operations as they come in `order`."""
    run, nodes, none = graph.run, graph.nodes, graph.run.count
    for m in range(len(graph.queues)):
        graph.queues[m].first = none
    for c in range(len(graph.choices)):
        graph.choices[c].tabu_until = 0
    for row in range(len(graph.bans)):
        graph.bans[row] = 0
    run.work = 0
    for rank in range(run.count - 1, -1, -1):
        v = graph.order[rank]
        nodes[v].rank = rank
        _link(graph, v, nodes[v].option, none, graph.queues[graph.choices[nodes[v].option].machine].first)
    run.iteration, run.best_makespan = 0, NEVER
    _retime(graph, 0, run.count - 1)


@kernel
def search(graph: Graph, moves: int, effort: int) -> int:
    """Returns the iterations made."""
    run = graph.run
    steps = max(1, min(moves, effort * 4 // (20 + run.count)))
    for _ in range(steps):
        run.iteration += 1
        run.estimate, run.node = NEVER, NONE
        length = _critical_path(graph)
        first = 0
        while first < length:
            last = first
            while last + 1 < length and graph.nodes[graph.path[last]].after == graph.path[last + 1]:
                last += 1
            for at in range(first, last + 1):
                _weigh_other_machines(graph, graph.path[at])
                _weigh_within_block(graph, first, last, at)
            first = last + 1
        if run.node != NONE:
            _move(graph, length)
    return steps


@inner
def _critical_path(graph: Graph) -> int:
    """Fills `path` with one longest path, at random, and returns its length."""
    run, nodes, v, seen = graph.run, graph.nodes, 0, 0
    for k in range(len(graph.firsts) + len(graph.queues)):
        u = _source(graph, k)
        if nodes[u].earliest + nodes[u].tail == run.makespan:
            seen += 1
            v = u if below(run, seen) == 0 else v
    length = 0
    while True:
        graph.path[length] = v
        length += 1
        node = nodes[v]
        rest = node.tail - node.time
        if rest == 0:
            return length
        by_job, by_machine = nodes[node.job_after].tail == rest, nodes[node.after].tail == rest
        v = node.job_after if by_job and (not by_machine or below(run, 2) == 0) else node.after


@inline
def _source(graph: Graph, k: int) -> int:
    """A longest path begins with the first operation of a job or of a machine."""
    return graph.firsts[k] if k < len(graph.firsts) else graph.queues[k - len(graph.firsts)].first


@inline
def _end(node: Record) -> int:
    return node.head + node.time


@inner
def _weigh_other_machines(graph: Graph, v: int) -> None:
    """Between the last operation that may lead to `v` and the first that may follow from it, no place makes a cycle."""
    nodes, node, none = graph.nodes, graph.nodes[v], graph.run.count
    ready, rest = max(node.release, _end(nodes[node.job_before])), nodes[node.job_after].tail
    for option in range(node.first_option, node.end_option):
        if option == node.option:
            continue
        choice = graph.choices[option]
        queue = graph.queues[choice.machine]
        a, b = none, queue.first
        while b != none and _end(nodes[b]) <= ready and nodes[b].tail > rest:
            a, b = b, nodes[b].after
        while True:
            estimate = max(ready, queue.free, _end(nodes[a])) + choice.time + max(rest, nodes[b].tail)
            _weigh(graph, estimate, v, option, a, b)
            if b == none or (nodes[b].tail <= rest and _end(nodes[b]) > ready):
                break
            a, b = b, nodes[b].after


@inner
def _weigh_within_block(graph: Graph, first: int, last: int, at: int) -> None:
    nodes, path = graph.nodes, graph.path
    node = nodes[path[at]]
    for to in range(at + 1 if at == first else max(last, at + 1), last + 1):
        target = nodes[path[to]]
        if _may_lead_to(graph, node.job_after, path[to]) or (node.forks and _any_may_lead_to(graph, node, path[to])):
            break
        _weigh(graph, _estimate(graph, at, to), path[at], node.option, path[to], target.after)
    for to in range(at - 2 if at == last else min(first, at - 2), first - 1, -1):
        target = nodes[path[to]]
        if _may_follow(graph, node.job_before, path[to]) or (node.joins and _any_may_follow(graph, node, path[to])):
            break
        _weigh(graph, _estimate(graph, at, to), path[at], node.option, target.before, path[to])


@inline
def _may_lead_to(graph: Graph, v: int, target: int) -> bool:
    return v == target or graph.nodes[v].tail - graph.nodes[v].time >= graph.nodes[target].tail


@inline
def _may_follow(graph: Graph, v: int, target: int) -> bool:
    return v == target or graph.nodes[v].head >= _end(graph.nodes[target])


@inner
def _any_may_lead_to(graph: Graph, node: Record, target: int) -> bool:
    found = False
    for row in range(node.first_successor, node.end_successor):
        found |= _may_lead_to(graph, graph.neighbours[row], target)
    return found


@inner
def _any_may_follow(graph: Graph, node: Record, target: int) -> bool:
    found = False
    for row in range(node.first_predecessor, node.first_successor):
        found |= _may_follow(graph, graph.neighbours[row], target)
    return found


@inner
def _estimate(graph: Graph, at: int, to: int) -> int:
    """The longest path through the operations that shift when the one at `at` on the path moves to `to`."""
    nodes, path = graph.nodes, graph.path
    low, high, shift = min(at, to), max(at, to), 1 if at < to else -1
    end, longest = _end(nodes[nodes[path[low]].before]), 0
    for place in range(low, high + 1):
        node = nodes[path[at if place == to else place + shift]]
        end = max(end, node.earliest, _end(nodes[node.job_before])) + node.time
        longest = max(longest, end + nodes[node.job_after].tail)
    return max(longest, end + nodes[nodes[path[high]].after].tail)


@inline
def _weigh(graph: Graph, estimate: int, v: int, option: int, before: int, after: int) -> None:
    """Keeps the best move. A tabu one is taken only if it beats the best plan, or at random if there is no other."""
    run, choice = graph.run, graph.choices[option]
    score = estimate * 16 + int(run.work_weight * 16 * (choice.time - graph.nodes[v].time))
    if score > run.estimate:
        return
    stays = option == graph.nodes[v].option
    is_tabu = _is_banned(graph, v, before, after) if stays else choice.tabu_until > run.iteration
    if is_tabu and estimate >= run.best_makespan:
        if run.estimate < NEVER - 1:
            return
        score = NEVER - 1
    run.ties = 1 if score < run.estimate else run.ties + 1
    if below(run, run.ties) == 0:
        run.estimate, run.node, run.option, run.before, run.after = score, v, option, before, after


@inline
def _arc(graph: Graph, earlier: int, later: int) -> int:
    return (earlier * 40503 + later) & (len(graph.bans) - 1)


@inner
def _is_banned(graph: Graph, v: int, before: int, after: int) -> bool:
    """Whether a move within a machine restores the order of two that have just passed each other."""
    run, nodes = graph.run, graph.nodes
    if before != run.count and nodes[before].rank > nodes[v].rank:
        while before != v:
            if graph.bans[_arc(graph, before, v)] > run.iteration:
                return True
            before = nodes[before].before
    else:
        while after != v:
            if graph.bans[_arc(graph, v, after)] > run.iteration:
                return True
            after = nodes[after].after
    return False


@inner
def _ban(graph: Graph, v: int, before: int, after: int, until: int) -> None:
    """Keeps `v` from going back past those that it is about to pass."""
    run, nodes = graph.run, graph.nodes
    if before != run.count and nodes[before].rank > nodes[v].rank:
        while before != v:
            graph.bans[_arc(graph, v, before)] = until
            before = nodes[before].before
    else:
        while after != v:
            graph.bans[_arc(graph, after, v)] = until
            after = nodes[after].after


@inner
def _link(graph: Graph, v: int, option: int, before: int, after: int) -> None:
    node, choice = graph.nodes[v], graph.choices[option]
    node.option, node.machine, node.time, node.before, node.after = option, choice.machine, choice.time, before, after
    node.earliest = max(node.release, graph.queues[choice.machine].free)
    graph.run.work += node.time
    _join(graph, choice.machine, before, v)
    _join(graph, choice.machine, v, after)


@inline
def _join(graph: Graph, machine: int, before: int, after: int) -> None:
    graph.nodes[before].after, graph.nodes[after].before = after, before
    if before == graph.run.count:
        graph.queues[machine].first = after


@inner
def _move(graph: Graph, path_length: int) -> None:
    run, nodes, v = graph.run, graph.nodes, graph.run.node
    node = nodes[v]
    until, spread = run.iteration + run.tenure + 1, run.tenure_spread * path_length // 100
    if run.option == node.option:
        _ban(graph, v, run.before, run.after, until + below(run, 1 + min(spread, MOST_ARC_SPREAD)))
    else:
        graph.choices[node.option].tabu_until = until + below(run, 1 + spread)
    _join(graph, node.machine, node.before, node.after)
    run.work -= node.time
    _link(graph, v, run.option, run.before, run.after)
    low = high = node.rank
    if run.before != run.count and nodes[run.before].rank > node.rank:
        high = nodes[run.before].rank
        _reorder(graph, low, high, 1)
    elif run.after != run.count and nodes[run.after].rank < node.rank:
        low = nodes[run.after].rank
        _reorder(graph, high, low, -1)
    _retime(graph, low, high)


@inner
def _reorder(graph: Graph, source: int, target: int, step: int) -> None:
    """Takes the operation at `source` past `target` in `order`, with those in between that depend on it."""
    nodes, order, taken, place = graph.nodes, graph.order, 0, source
    for rank in range(source, target + step, step):
        v = order[rank]
        node = nodes[v]
        by_job, by_machine = (node.job_before, node.before) if step > 0 else (node.job_after, node.after)
        depends = rank == source or nodes[by_job].shifted or nodes[by_machine].shifted
        if node.joins and step > 0:
            for row in range(node.first_predecessor, node.first_successor):
                depends |= nodes[graph.neighbours[row]].shifted
        if node.forks and step < 0:
            for row in range(node.first_successor, node.end_successor):
                depends |= nodes[graph.neighbours[row]].shifted
        if depends:
            node.shifted, graph.scratch[taken] = True, v
            taken += 1
        else:
            order[place], node.rank = v, place
            place += step
    for k in range(taken):
        node = nodes[graph.scratch[k]]
        order[place], node.rank, node.shifted = graph.scratch[k], place, False
        place += step


@inner
def _retime(graph: Graph, low: int, high: int) -> None:
    """Heads from rank `low` on and tails up to rank `high`; the others have not changed. Notes a new best."""
    run, nodes = graph.run, graph.nodes
    for rank in range(low, run.count):
        node = nodes[graph.order[rank]]
        if node.joins:
            for row in range(node.first_predecessor, node.first_successor):
                if _end(nodes[graph.neighbours[row]]) > _end(nodes[node.job_before]):
                    node.job_before = graph.neighbours[row]
        node.head = max(node.earliest, _end(nodes[node.job_before]), _end(nodes[node.before]))
    for rank in range(high, -1, -1):
        node = nodes[graph.order[rank]]
        if node.forks:
            for row in range(node.first_successor, node.end_successor):
                if nodes[graph.neighbours[row]].tail > nodes[node.job_after].tail:
                    node.job_after = graph.neighbours[row]
        node.tail = node.time + max(nodes[node.job_after].tail, nodes[node.after].tail)
    run.makespan = 0
    for k in range(len(graph.firsts) + len(graph.queues)):
        node = nodes[_source(graph, k)]
        run.makespan = max(run.makespan, node.earliest + node.tail)
    if run.makespan < run.best_makespan or (run.makespan == run.best_makespan and run.work < run.best_work):
        run.best_makespan, run.best_work = run.makespan, run.work
        for v in range(run.count):
            nodes[v].best_option, nodes[v].best_head = nodes[v].option, nodes[v].head
