"""Stops, slow spells, absences, extra shifts and closures."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ....config.rows import POWER, MachineRow, ResourceRow, Row, ShiftRow
from ....solvers.plan import Span
from ....solvers.problem import ShiftChange, changed
from ....solvers.timeline import DAY, FOREVER, union
from .. import downtime
from ..model import LOOK_BACK, Availability, StateReport
from ..times import epoch
from .folding import Folding

REQUOTE = "To offer earlier dates to the orders that it held up, and plan them afresh, send the action requote."


def whose(row: MachineRow | ResourceRow | ShiftRow) -> str:
    if isinstance(row, ShiftRow):
        return row.machine or row.calendar or ""
    return row.machine if isinstance(row, MachineRow) else row.resource


def report_of(row: MachineRow | ResourceRow, now: int) -> StateReport:
    amount = row.speed if isinstance(row, MachineRow) else row.count
    return StateReport(row.state, now if row.since is None else epoch(row.since), epoch(row.until), amount)


def take_reports(folding: Folding, rows: Sequence[MachineRow | ResourceRow]) -> None:
    sent: dict[tuple[str, str, int], list[MachineRow | ResourceRow]] = {}
    for row in rows:
        sent.setdefault((whose(row), *report_of(row, folding.now)[:2]), []).append(row)
    for (name, *_), alike in sent.items():
        if absences := [row for row in alike if isinstance(row, ResourceRow)]:
            _take_absences(folding, name, absences)
        else:
            # Within one file, a stop that has an end wins over the same stop with none.
            _take_stop(folding, name, next((row for row in reversed(alike) if row.until), alike[-1]))


def _take_stop(folding: Folding, name: str, row: MachineRow | ResourceRow) -> None:
    known, report = folding.state.stops.get(name) or Availability(), report_of(row, folding.now)
    if _is_news(folding, name, known, [report]):
        folding.state.stops[name] = _with_reports(folding, known, [report], [row])
        _tell_of_stop(folding, name, known, report)


def _take_absences(folding: Folding, name: str, rows: Sequence[ResourceRow]) -> None:
    """Two rows are two people."""
    known, first = folding.state.resources.get(name) or Availability(), report_of(rows[0], folding.now)
    counts: dict[int | None, float] = defaultdict(float)
    for row in rows:
        counts[epoch(row.until)] += row.count
    reports = [first._replace(until=until, amount=count) for until, count in counts.items()]
    if not _is_news(folding, name, known, reports):
        return
    folding.state.resources[name] = _with_reports(folding, known, reports, rows)
    if first.state == "down" and name in folding.plant.resources:
        _tell_if_too_many(folding, name, sum(counts.values()))
        if any(other[:2] == first[:2] and other.until and other.until not in counts for other in known.reports):
            folding.tell(
                f"The absence from {name} at {folding.say(first.since)} replaces an earlier one with that start. "
                "If these are different people, send them in one file."
            )


def _with_reports(
    folding: Folding, known: Availability, reports: Sequence[StateReport], rows: Sequence[MachineRow | ResourceRow]
) -> Availability:
    folding.news += [row.model_copy(update={"since": row.since or folding.moment}) for row in rows]
    folding.doubt(reports[0].since)
    return replace(known, reports=downtime.corrected(known.reports, *reports))


def take_shift_changes(folding: Folding, rows: Sequence[ShiftRow]) -> None:
    sent: dict[tuple[bool, str], dict[ShiftChange, Row]] = {}
    for row in rows:
        change = ShiftChange(epoch(row.since or folding.moment), epoch(row.until), row.state == "open")
        changes = sent.setdefault((bool(row.machine), whose(row)), {})
        changes.pop(change, None)
        changes[change] = row.model_copy(update={"since": row.since or folding.moment})
    for (of_machine, name), changes in sent.items():
        table = folding.state.stops if of_machine else folding.state.calendars
        known = table.get(name) or Availability()
        corrected = {(change.start, change.open) for change in changes}
        kept = [change for change in known.shift_changes if (change.start, change.open) not in corrected]
        after = (*kept, *(change for change in changes if change.end >= folding.now - LOOK_BACK))
        if _effect(after) != _effect(known.shift_changes):
            table[name] = replace(known, shift_changes=after)
            folding.news += changes.values()
            folding.doubt(min(change.start for change in changes))


def stops_to_call_off(folding: Folding, name: str, since: int | None) -> list[tuple[str, int]]:
    """The state and start of the one that starts at `since`, or else of all that have not begun."""
    known = [table[name] for table in _tables(folding) if name in table]
    found: list[tuple[str, int]] = [report[:2] for each in known for report in each.reports if report.state != "up"]
    found += [("open" if c.open else "closed", c.start) for each in known for c in each.shift_changes]
    found += [("cap", start) for start, _, _ in folding.state.series.get("max_kw", ()) if name == POWER]
    return [(state, start) for state, start in found if (start > folding.now if since is None else start == since)]


def call_off(folding: Folding, name: str, state: str, since: int) -> bool:
    """Whether there was such a stop."""
    if state == "cap":
        folding.state.series["max_kw"] = tuple(cap for cap in folding.state.series["max_kw"] if cap[0] != since)
        return True
    for table in _tables(folding):
        known = table.get(name) or Availability()
        reports = tuple(report for report in known.reports if report[:2] != (state, since))
        changes = tuple(c for c in known.shift_changes if ("open" if c.open else "closed", c.start) != (state, since))
        if Availability(reports, changes) != known:
            table[name] = Availability(reports, changes)
            folding.doubt(since)
            _tell_if_lifted(folding, name, known)
            return True
    return False


def _tables(folding: Folding) -> tuple[dict[str, Availability], ...]:
    return folding.state.stops, folding.state.calendars, folding.state.resources


def _effect(changes: Sequence[ShiftChange]) -> tuple[list[Span], list[Span]]:
    always = 0, FOREVER
    return changed([], changes, always), changed([always], changes, always)


def _is_news(folding: Folding, name: str, known: Availability, reports: Sequence[StateReport]) -> bool:
    """The `reports` share a state and a start."""
    report = reports[0]
    if not (earlier := [other for other in known.reports if other[:2] == report[:2]]):
        return report.since >= folding.now - LOOK_BACK or not folding.closed.knows_stop(name, report)
    ended = max(other.until or FOREVER for other in earlier)
    if ended <= folding.now and not any(other.until for other in reports):
        folding.tell(
            f"The stop of {name} from {folding.say(report.since)} came with no end, but is known to have ended at "
            f"{folding.say(ended)}. If it goes on, send it with a later until, or as a new stop."
        )
        return False
    return {*reports} != {*earlier}


def _tell_of_stop(folding: Folding, name: str, known: Availability, report: StateReport) -> None:
    now = folding.now
    if report.state != "up" and report.until and report.until - report.since > LOOK_BACK:
        folding.tell(
            f"{name} is {report.state} for {(report.until - report.since) / DAY:,.0f} days, until "
            f"{folding.say(report.until)}. If that is a mistake, send the row again with the right until."
        )
    _tell_if_lifted(folding, name, known)
    blocks = downtime.blocks(known.reports, now, folding.plant.repair_seconds)
    spells = [*(block[1:3] for block in blocks), *(spell[:2] for spell in downtime.slow_spells(known.reports))]
    ends_nothing = report.state == "up" and not any(start <= report.since < end for start, end in spells)
    later = (block for block in blocks if block.start > report.since and block.end > now)
    if ends_nothing and (coming := next(later, None)):
        folding.tell(
            f"{name} was not stopped at {folding.say(report.since)}, and its {coming.state} from "
            f"{folding.say(coming.start)} stays. The action call_off removes that."
        )
    others = (block for block in blocks if block.state == report.state and block.start != report.since)
    overlapping = (
        block for block in others if max(now, report.since) < block.end and block.start < (report.until or now)
    )
    if other := next(overlapping, None):
        folding.tell(
            f"{name} also has a stop from {folding.say(other.start)}, which stays. If this one corrects it, "
            "remove it with the action call_off."
        )


def _tell_if_too_many(folding: Folding, resource: str, away: float) -> None:
    if away > (heads := sum(folding.plant.resources[resource].teams.values())):
        folding.tell(f"{away:g} of {resource} are away, but the plant has {heads:g}. Check the count.")


def _tell_if_lifted(folding: Folding, name: str, known: Availability) -> None:
    def down_ahead(availability: Availability) -> int:
        blocks = downtime.blocks(availability.reports, folding.now, folding.plant.repair_seconds)
        return sum(end - start for start, end in union((max(b.start, folding.now), b.end) for b in blocks))

    if name in folding.state.stops and down_ahead(known) - down_ahead(folding.state.stops[name]) > LOOK_BACK:
        folding.tell(f"A long stop of {name} is lifted. {REQUOTE}")
