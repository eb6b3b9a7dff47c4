"""What a machine's reports add up to, in whatever order they came: when it is down, and how fast it runs."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from .model import LOOK_BACK, MachineReport


class Block(NamedTuple):
    state: Literal["down", "maintenance"]
    start: int
    end: int
    open_ended: bool


def merged(reports: Iterable[MachineReport], now: int) -> tuple[MachineReport, ...]:
    """In order of time, without repeats, and without what was over before the look-back."""
    ordered = sorted(dict.fromkeys(reports), key=lambda report: report.since)
    horizon = now - LOOK_BACK
    # The last old `up` stays, so that an old breakdown sent again is known to be over.
    last_old_up = next((r for r in reversed(ordered) if r.state == "up" and r.since < horizon), None)
    current = {report for report, end in _with_ends(ordered) if end is None or end >= horizon}
    return tuple(r for r in ordered if r in current or r is last_old_up or (r.state == "up" and r.since >= horizon))


def blocks(reports: Sequence[MachineReport], now: int, repair: int) -> list[Block]:
    """A block with no end lasts for `repair` at a time, unless another report gives the same block an end."""
    given_an_end = {report.since for report in reports if report.state != "slow" and report.until is not None}
    found = []
    for report, end in _with_ends(reports):
        if report.state not in ("down", "maintenance") or (report.until is None and report.since in given_an_end):
            continue
        guess = report.since + repair * (max(0, now - report.since) // repair + 1)
        found.append(Block(report.state, report.since, guess if end is None else end, end is None))
    return [block for block in reversed(found) if block.start < block.end]


def speed(reports: Sequence[MachineReport], now: int) -> float:
    for report, end in _with_ends(reports):
        if report.state == "slow" and report.since <= now and (end is None or now < end):
            return report.speed or 1.0
    return 1.0


def lapses(reports: Sequence[MachineReport], now: int, repair: int) -> list[tuple[int, str]]:
    """The moments at which a plan made now goes out of date without any new file, each with what happens."""
    found = [(block.end, "is still down") for block in blocks(reports, now, repair) if block.open_ended]
    for report, end in _with_ends(reports):
        if report.state == "slow":
            found += [(moment, "changes speed") for moment in (report.since, end) if moment and moment > now]
    return found


def _with_ends(reports: Sequence[MachineReport]) -> Iterator[tuple[MachineReport, int | None]]:
    """Each report but `up`, latest first, with its own end or that which an `up` gave it."""
    next_up = None
    for report in reversed(reports):
        if report.state == "up":
            next_up = report.since
        else:
            yield report, min((end for end in (report.until, next_up) if end is not None), default=None)
