"""What an order's reports say of each of its steps, in whatever order they came."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ....solvers.timeline import TOLERANCE
from ..model import OrderRecord, Progress
from ..routes import Route

# The reported starts on one machine, in order of time: when, and of which order and step.
Starts = Sequence[tuple[int, str, str]]
ANEW = ("scrapped", "reopened")


class Word(NamedTuple):
    """A report, or what follows from one on a later step.

    "begun": it started at some time up to `at`. "scrap": pieces were scrapped, which may be noticed after its end.
    """

    at: int
    state: Literal["started", "begun", "paused", "finished", "scrap", "void"] | None
    machine: str | None = None
    pieces_left: float | None = None
    remaining: float | None = None
    timed: bool = True
    arrival: float = 0
    all_scrap: bool = False  # it is finished only in that no good piece is left, which says nothing of its load

    @property
    def shows_work(self) -> bool:
        """Whether the step must have been on its machine up to this moment."""
        return self.timed and self.state in (None, "paused", "finished")

    @property
    def only_ends_it(self) -> bool:
        """It is over by `at`, if it was not before."""
        return self.state == "finished" and not self.timed


@dataclass
class Account:
    """`lost` are the pieces scrapped before the step; `done` and `scrap` are its own, in its latest attempt."""

    words: list[Word] = field(default_factory=list)
    lost: float = 0
    done: float | None = None
    scrap: float = 0


def accounts(order: OrderRecord, route: Route, starts: Mapping[str, Starts]) -> dict[str, Account]:
    by_step: dict[str, list[Progress]] = {name: [] for name in route.steps}
    for report in order.reports:
        by_step.get(report.step, []).append(report)
    found: dict[str, Account] = {}
    voided: dict[str, list[Progress]] = {}
    for name, step in route.steps.items():
        before = step.after or ()
        # The steps after a scrapped one were done on the scrapped pieces.
        voided[name] = list({report: None for earlier in before for report in voided[earlier]})
        reports = sorted([*by_step[name], *voided[name]], key=_in_time)
        voided[name] += [report for report in by_step[name] if report.state in ANEW]
        found[name] = Account(lost=max((found[earlier].lost + found[earlier].scrap for earlier in before), default=0))
        _Reader(order, name, found[name], starts).read(reports)
    for name in reversed(list(route.steps)):
        step = route.steps[name]
        overlaps = step.transfer is not None and step.transfer < order.terms.quantity
        for earlier in step.after or ():
            _imply(found[earlier], found[name].words, overlaps)
    return found


def attempt(order: OrderRecord, route: Route, step: str) -> list[Progress]:
    """The reports on the step since it, or one before it, was last to be done anew."""
    voiding = {step, *route.upstream(step)}
    reports = sorted(order.reports, key=lambda report: (report.at, report.arrival))
    first = max((i + 1 for i, r in enumerate(reports) if r.state in ANEW and r.step in voiding), default=0)
    return [report for report in reports[first:] if report.step == step]


def machines_named(reports: Iterable[Progress]) -> list[str | None]:
    """For each report on one step: its own machine, or that of the nearest report that names one, or the planned."""
    reports = list(reports)
    named = next((report.machine for report in reports if report.machine), None)
    named = named or next((report.presumed_machine for report in reports if report.presumed_machine), None)
    return [named := report.machine or named for report in reports]


def _in_time(report: Progress) -> tuple[int, bool, int]:
    """What is finished and scrapped at one moment is scrapped."""
    return report.at, report.state in ANEW, report.arrival


class _Reader:
    def __init__(self, order: OrderRecord, step: str, account: Account, starts: Mapping[str, Starts]) -> None:
        self._order, self._step, self._account, self._starts = order, step, account, starts

    def read(self, reports: Sequence[Progress]) -> None:
        attempt: list[Progress] = []
        for report in reports:
            if report.state not in ANEW:
                attempt.append(report)
                continue
            restarts = [r for r in attempt if r.state == "started" and r.at == report.at and r.arrival > report.arrival]
            self._attempt([r for r in attempt if r not in restarts])
            self._account.words.append(Word(report.at, "void", arrival=report.arrival))
            attempt = restarts
        self._attempt(attempt)

    def _attempt(self, reports: Sequence[Progress]) -> None:
        self._account.done, self._account.scrap = None, 0
        words = [self._word(report, machine) for report, machine in zip(reports, machines_named(reports), strict=True)]
        # Pieces that are added to an order are a lot of their own, with its own finish.
        for until in [*self._raises(), None]:
            lot = [word for word in words if until is None or word.at < until]
            words = words[len(lot) :]
            self._account.words += self._without_corrected_starts(_up_to_the_finish(lot))

    def _raises(self) -> list[int]:
        return [until for until, was in self._order.earlier_quantities if self._order.quantity_at(until) > was]

    def _word(self, report: Progress, machine: str | None) -> Word:
        account, pieces_left = self._account, None
        quantity = self._order.quantity_at(report.at) - account.lost
        had_pieces = bool(account.done or account.scrap)
        if report.scrap is not None:
            account.scrap = report.scrap
        if report.done is not None:
            account.done = report.done
        elif report.left is not None:
            account.done = max(0, quantity - report.left - account.scrap)
        gives_pieces = (report.done, report.scrap, report.left) != (None, None, None)
        if gives_pieces and (had_pieces or account.done or account.scrap):
            pieces_left = max(0, quantity - (account.done or 0) - account.scrap)
        all_scrap = pieces_left == 0 and not account.done and report.state != "finished"
        word = Word(report.at, None, machine, pieces_left, report.remaining, report.timed, report.arrival, all_scrap)
        if report.state in ("started", "paused", "finished"):
            return word._replace(state=report.state)
        return word._replace(state="scrap") if account.done is None and report.remaining is None else word

    def _without_corrected_starts(self, words: Sequence[Word]) -> list[Word]:
        """Of two starts with nothing between them, on the step or on its machine, the one that came later holds."""
        kept: list[Word] = []
        for word in words:
            last = kept[-1] if kept else None
            if last and last.state == word.state == "started" and not self._is_resumption(last, word):
                kept[-1] = max(last, word, key=lambda start: start.arrival)
            else:
                kept.append(word)
        return kept

    def _is_resumption(self, first: Word, second: Word) -> bool:
        if first.pieces_left is not None or second.pieces_left is not None or second.remaining is not None:
            return True
        starts, own = self._starts.get(first.machine or "", ()), (self._order.name, self._step)
        between = starts[bisect_left(starts, (first.at,)) : bisect_left(starts, (second.at,))]
        # The order that took its machine may have left the working state since.
        pauses = (stage for stage in self._order.past.get(self._step, ()) if stage.state == "paused")
        return any(start[1:] != own for start in between) or any(first.at <= p.at < second.at for p in pauses)


def _up_to_the_finish(words: Sequence[Word]) -> list[Word]:
    """Of several finishes, the one that came last holds. Without one, pieces finish it unless later ones deny that."""
    if finishes := [word for word in words if word.state == "finished"]:
        finish = max(finishes, key=lambda word: (word.timed, word.arrival))
        return [*(word for word in words if word.state != "finished" and word.at <= finish.at), finish]
    end = None
    for place, word in enumerate(words):
        if word.pieces_left is not None:
            is_complete = word.pieces_left <= TOLERANCE
            end = None if not is_complete else place if end is None else end
    return list(words) if end is None else [*words[:end], words[end]._replace(state="finished")]


def _imply(account: Account, later_words: Iterable[Word], overlaps: bool) -> None:
    """A report on a step finishes the one before it, though no sooner than that step's own reports."""
    own = list(account.words)
    for word in later_words:
        if word.state == "void":
            continue
        if overlaps and word.state != "finished":
            implied = Word(word.at, "begun", timed=False, arrival=word.arrival - 0.5)
        else:
            last = word
            for told in own:
                if told.at >= word.at and told.state == "void":
                    break
                last = max(last, told, key=lambda word: (word.at, word.arrival))
            implied = Word(last.at, "finished", timed=False, arrival=last.arrival + (-0.5 if last is word else 0.5))
        place = next((i for i, told in enumerate(account.words) if _comes_after(told, implied)), len(account.words))
        account.words.insert(place, implied)


def _comes_after(told: Word, implied: Word) -> bool:
    return (told.at, told.arrival) > (implied.at, implied.arrival)
