"""What state reports add up to, in whatever order they came: stops, slow spells, and absences from a crew."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from ...solvers.timeline import FOREVER, Dated
from .model import LOOK_BACK, StateReport


class Block(NamedTuple):
    state: Literal["down", "maintenance"]
    start: int
    end: int
    open_ended: bool


def corrected(reports: Iterable[StateReport], *new: StateReport) -> tuple[StateReport, ...]:
    """The `new` ones, which share a state and a start, take the place of all that have those."""
    alike: dict[tuple[str, int], list[StateReport]] = {}
    for report in reports:
        alike.setdefault(report[:2], []).append(report)
    alike[new[0][:2]] = list(new)
    return tuple(sorted((report for group in alike.values() for report in group), key=lambda report: report.since))


def recent(reports: Sequence[StateReport], now: int) -> tuple[StateReport, ...]:
    """Without what was over before the look-back. An old `up` stays while something that it may have ended does."""
    horizon = now - LOOK_BACK
    current = {report for report, end in with_ends(reports) if end is None or end >= horizon}
    since = min([horizon, *(report.since for report in current)])
    return tuple(report for report in reports if report in current or (report.state == "up" and report.since >= since))


def blocks(reports: Sequence[StateReport], now: int, repair: int) -> list[Block]:
    """A block with no end lasts for `repair` at a time, unless another report gives the same block an end."""
    given_an_end = {report.since for report in reports if report.state != "slow" and report.until is not None}
    found = []
    for report, end in with_ends(reports):
        if report.state in ("down", "maintenance") and (report.until or report.since not in given_an_end):
            found.append(Block(report.state, report.since, end or _guess(report.since, now, repair), end is None))
    return [block for block in reversed(found) if block.start < block.end]


def slow_spells(reports: Sequence[StateReport]) -> tuple[Dated, ...]:
    """Sorted and disjoint. Where two overlap, the one that began later holds."""
    spells = [(r.since, end or FOREVER, r.amount or 1.0) for r, end in with_ends(reports) if r.state == "slow"]
    edges = sorted({edge for spell in spells for edge in spell[:2]})
    speeds = ((a, b, next((speed for x, y, speed in spells if x <= a < y), 1.0)) for a, b in pairwise(edges))
    return tuple(spell for spell in speeds if spell[2] != 1)


def count_changes(reports: Sequence[StateReport], now: int, repair: int) -> tuple[Dated, ...]:
    """Of a resource. One who is away with no end is so for `repair` at a time; one added with no end stays."""
    added = [(r.since, r.until or FOREVER, r.amount or 1) for r in reports if r.state == "open"]
    away = [(start, end or _guess(start, now, repair), -count) for start, end, count in absences(reports)]
    return tuple(change for change in (*added, *away) if change[0] < change[1])


def absences_run_out(reports: Sequence[StateReport], now: int, repair: int) -> list[int]:
    """When each absence with no end outlasts what a plan made now takes it to be."""
    return [_guess(start, now, repair) for start, end, _ in absences(reports) if end is None]


def recent_of_resource(reports: Sequence[StateReport], now: int) -> tuple[StateReport, ...]:
    """Who is back depends on all who were away, so reports go only up to a moment when nobody was."""
    since = now - LOOK_BACK
    for start, end, _ in sorted(absences(reports), key=lambda absence: -absence[0]):
        if start < since <= (end or FOREVER):
            since = start
    return tuple(r for r in reports if r.since >= since or (r.state == "open" and (r.until or FOREVER) >= since))


def _guess(since: int, now: int, repair: int) -> int:
    return since + repair * (max(0, now - since) // repair + 1)


def absences(reports: Sequence[StateReport]) -> list[tuple[int, int | None, float]]:
    """An `up` brings back its count of those who are away, the longest away first."""
    over: list[tuple[int, int | None, float]] = []
    away: list[tuple[int, int | None, float]] = []
    for report in reports:
        if report.state == "down":
            away.append((report.since, report.until, report.amount or 1))
        elif report.state == "up":
            returning, still_away = report.amount or 1, []
            for start, end, count in away:
                back = min(count, returning) if end is None or end > report.since else 0
                returning -= back
                over += [(start, report.since, back)] if back else []
                still_away += [(start, end, count - back)] if count > back else []
            away = still_away
    return over + away


def with_ends(reports: Sequence[StateReport]) -> Iterator[tuple[StateReport, int | None]]:
    """Each report but `up`, latest first, with its own end or that which an `up` gave it."""
    next_up = None
    for report in reversed(reports):
        if report.state == "up":
            next_up = report.since
        else:
            yield report, min((end for end in (report.until, next_up) if end is not None), default=None)
