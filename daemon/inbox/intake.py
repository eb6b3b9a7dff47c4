"""Takes each file in the inbox exactly once: a copy is kept, its rows are logged, and only then is it cleared away."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ...config.rows import ActionRow
from ..reading import Refused
from ..reading.faults import MAX_FAULTS
from ..state.wording import counted
from ..store.health import Health
from ..store.live_state import LiveState
from ..store.undo import Undone, undo_file, undo_to
from ..store.writer import FileRecord
from .apply_file import Applied, apply_file
from .archive import Archive
from .scan import QUIET, Drop, Inbox

log = logging.getLogger(__name__)

# How long, in seconds, a file must be quiet if it only lacks its last line break, and if it looks cut off.
OPEN_ENDED = 4.0
UNFINISHED = 8.0
RETRY = 2.0


class Intake:
    """A `patient` intake waits for files that may still be growing; otherwise each is judged as it is."""

    def __init__(self, live: LiveState, health: Health, patient: bool) -> None:
        self._live, self._health, self._patient = live, health, patient
        self._archive = Archive(live.site, live.store)
        self.inbox = Inbox(live.site.inbox)
        self.not_taken = 0  # files refused, held, or taken only in part
        self._now = 0  # one for all the files of a batch
        self._refusals: dict[Drop, tuple[int, Refused]] = {}  # within a batch, each good until the state changes

    def ready(self, renamed: Iterable[str] = ()) -> list[Drop]:
        self._archive.return_grown()
        with self._health.watching("inbox", f"{self.inbox.folder} cannot be read", "It is tried again."):
            self.inbox.scan(renamed)
            self._health.keep_only("file ", self.inbox.drops)
            return self.inbox.ready()
        return []

    def take(self, drops: list[Drop]) -> None:
        """A file may need another of its batch, as orders their routes, so none is refused until the rest are in."""
        self._now = self._live.now()
        while len(unread := [drop for drop in drops if not self._attempt(drop, may_refuse=False)]) < len(drops):
            drops = unread
        others_are_coming = any(d not in drops and d.quiet < d.patience for d in self.inbox.drops.values())
        for drop in drops:
            if self._patient and others_are_coming and drop.quiet < OPEN_ENDED:
                drop.patience = drop.quiet + OPEN_ENDED
            else:
                self._attempt(drop, may_refuse=True)
        self._refusals.clear()

    def _attempt(self, drop: Drop, may_refuse: bool) -> bool:
        """False if it would be refused, but may not be yet."""
        drop.patience = drop.quiet + RETRY
        topic, what = f"file {drop.path.name}", f"inbox/{drop.name} cannot be taken in"
        with self._health.watching(topic, what, "It stays in the inbox, and is tried again."):
            return self._take_or_refuse(drop, may_refuse) if drop.is_unchanged else True
        return True

    def _take_or_refuse(self, drop: Drop, may_refuse: bool) -> bool:
        data = drop.read()
        stamp, last = drop.stamp(data), self._live.store.last_file(drop.name)
        if not drop.is_unchanged:
            return True
        if last and last[0] == stamp and self._archive.still_has(drop, last[1]):
            self._archive.clear(drop, last[1])
            return True
        judged_at, refusal = self._refusals.get(drop, (None, None))
        data, verdict = (data, refusal) if refusal and judged_at == self._live.revision else self._judge(drop, data)
        if self._patient and drop.quiet < (patience := _patience(verdict)):
            drop.patience = patience
        elif isinstance(verdict, Applied) or may_refuse:
            self._archive.clear(drop, self._log(drop, FileRecord(drop.name, stamp, self._now), data, verdict))
            self.inbox.drops.pop(drop.path.name, None)
        else:
            self._refusals[drop] = self._live.revision, verdict
            return False
        return True

    def _judge(self, drop: Drop, data: bytes) -> tuple[bytes, Applied | Refused]:
        if not drop.signature.is_plain:
            return data, Refused.whole("this is a link or a device, which is not followed", "Drop the file itself.")
        try:
            return data, self._apply_file(drop.name, data)
        except Refused as refused:
            with suppress(Refused):
                if whole := self._archive.with_its_beginning(drop, data):
                    return whole, self._apply_file(drop.name, whole)
            return data, refused

    def _apply_file(self, name: str, data: bytes) -> Applied:
        live = self._live
        try:
            applied = apply_file(name, data, live.plant, live.state, self._now, live.store)
            return applied._replace(undone=self._undone(applied.undo)) if applied.undo else applied
        except (ValueError, LookupError, ArithmeticError, TypeError, RecursionError, MemoryError) as error:
            if isinstance(error, Refused):
                raise
            # Left in the inbox, a file that trips up the reader would do so for ever.
            log.debug("%s could not be read", name, exc_info=True)
            raise Refused.whole(f"Retakt failed on this file ({error!r})", "Save it anew, as CSV.") from error

    def _undone(self, request: ActionRow) -> Undone:
        live = self._live
        if request.version is not None:
            return undo_to(live.store, live.plant, live.state, request.version)
        return undo_file(live.store, live.plant, live.state, request.file or "", self._now)

    def _log(self, drop: Drop, file: FileRecord, data: bytes, verdict: Applied | Refused) -> str:
        """Returns where the file is kept."""
        live = self._live
        if isinstance(verdict, Refused):
            error = live.site.worded(str(verdict))
            faults = [fault._replace(remedy=live.site.worded(fault.remedy)) for fault in verdict.faults]
            kept_as = self._archive.keep(drop, data, error)
            refusal = file._replace(kept_as=kept_as, error=error, faults=faults)
            live.store.save_without_rows(refusal, live.state.version)
            self.not_taken += 1
            log.warning("Refused %s: %s See %s.error.txt.", drop.name, faults[0], kept_as)
            return kept_as
        self._archive.forget_refusal(drop)
        file = file._replace(kept_as=self._archive.keep(drop, data, None), rows=len(verdict.reading.rows))
        if verdict.undo and verdict.undone:
            live.undo(
                file._replace(notes=[verdict.undone.said], said=[verdict.undone.said]), verdict.undo, verdict.undone
            )
            self._now = live.now()
            log.info("%s", verdict.undone.said)
        else:
            self._log_rows(drop, file, verdict)
        return file.kept_as

    def _log_rows(self, drop: Drop, file: FileRecord, applied: Applied) -> None:
        live, reading, (state, news, told, before, said) = self._live, applied.reading, applied.folded
        file = file._replace(notes=reading.notes, warnings=told, said=said, faults=reading.set_aside[:MAX_FAULTS])
        if reading.set_aside:
            error = live.site.worded(str(Refused(reading.set_aside)))
            file = file._replace(set_aside_as=self._archive.keep_bad_rows(drop, *reading.bad_rows_file(), error))
        effect = state is not live.state
        number = live.store.save_file(file, applied.delivery, before, news, state, effect)
        if effect:
            live.change(replace(state, last_file=number))
        self.not_taken += bool(reading.set_aside or applied.delivery.waits)
        if applied.delivery.waits:
            log.warning("%s waits for the action confirm.", drop.name)
            return
        log.info("Took %s: %s, %s new or changed.", drop.name, counted(len(reading.rows), "row"), f"{len(news):,}")
        if news and reading.notes:
            log.info("%s: %s.", drop.name, "; ".join(note.rstrip(".") for note in reading.notes))
        if file.set_aside_as:
            log.warning("Bad rows of %s are in %s. Correct them there, and drop that.", drop.name, file.set_aside_as)


def _patience(verdict: Applied | Refused) -> float:
    """A file with faults, even if it is whole, may only lack another that is about to come."""
    if isinstance(verdict, Refused):
        return UNFINISHED if verdict.unfinished else QUIET
    return OPEN_ENDED if verdict.reading.open_ended else QUIET * bool(verdict.reading.set_aside)
