"""Takes in again what a site did after a backup: each archived file at its own time, and what its plans decided."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...config.load import PlantError
from ...config.names import listed
from ...config.plant import Plant
from ..inbox.apply_file import apply_file
from ..reading import Refused
from ..site import Site
from ..state import regaining
from ..state.events.plant_edits import edited
from ..state.wording import counted, full
from ..store import journal
from ..store.journal import Entry, FileEntry, PlanEntry, PlantEntry
from ..store.live_state import LiveState
from ..store.undo import undo_file, undo_to
from ..store.writer import FileRecord


class Replay:
    """Once made, `live` is up to date, and `missing` tells what could not be brought back."""

    def __init__(self, live: LiveState) -> None:
        self._live, self._site = live, live.site
        self._backup_version = live.state.version
        self.files = 0
        self.missing: list[str] = []
        self.last_plan = _last_plan(live.site)
        logged = journal.entries(live.site.journal)
        self._owners = {entry.kept_as: entry.number for entry in logged if isinstance(entry, FileEntry)}
        versions = [live.state.version, *(entry.version for entry in logged if isinstance(entry, PlanEntry))]
        entries = list(self._since_the_backup(logged))
        plan = self.last_plan if self.last_plan and self.last_plan.version > live.state.version else None
        self._is_all_logged = bool(plan and set(versions).issuperset(range(live.state.version, plan.version + 1)))
        self._ahead = plan  # until its turn has come
        if plan:
            live.change(plan.laid_on(live.state, plan.orders))
        for entry in _without_the_undone([*self._unlogged(logged), *entries]):
            self._repeat(entry)
        self._bind()
        if not self.last_plan:
            self.missing.append("The outbox holds no plan, so work since the backup that nobody reported is unknown.")
        live.change(replace(live.state, version=max([*versions, self.last_plan.version if self.last_plan else 0])))

    def _since_the_backup(self, logged: list[Entry]) -> Iterator[Entry]:
        last = self._live.store.next_file() - 1, self._live.state.version
        for entry in logged:
            if entry.version > last[1] if isinstance(entry, PlanEntry) else entry.place > last:
                yield entry

    def _unlogged(self, logged: list[Entry]) -> Iterator[Entry]:
        """Archived files that neither backup nor journal knows, as after the loss of backups/."""
        live, site, first = self._live, self._site, self._live.store.next_file()
        found = {f"archive/{path.name}": path for path in site.archive.glob("[!.]*") if path.is_file()}
        unknown = [name for name in found if name not in self._owners and not live.store.is_used(name)]
        if not (unknown := [name for name in unknown if not (site.inbox / found[name].name).exists()]):
            return
        if any(entry.place[0] + (not isinstance(entry, FileEntry)) <= first for entry in logged):
            self.missing.append(f"Nothing says that {listed(unknown)} came in. If so, drop that in the inbox again.")
            return
        self.missing.append(f"When {listed(unknown)} came in is not known, so the dates of the files stand for that.")
        dated = sorted((found[name].stat().st_mtime, name) for name in unknown)
        plan = self._ahead if not logged else None
        written = site.schedule.stat().st_mtime if plan else 0
        for number, (saved, name) in enumerate(dated, first):
            at = int(saved)
            if plan and saved > written:
                yield PlanEntry(number - 1, plan.version, plan.at, (), ())
            elif plan:  # by the site's clock, which may not be the computer's
                at = int(plan.at - (written - saved))
            yield FileEntry(number, found[name].name, "", name, max(at, live.state.latest))

    def _repeat(self, entry: Entry) -> None:
        live = self._live
        if isinstance(entry, FileEntry):
            self._take(entry)
        elif isinstance(entry, PlantEntry):
            plant = Plant.model_validate_json(entry.plant)
            if plant != live.plant:
                with suppress(PlantError):  # it was taken then, so what stands in its way now is only assumed
                    live.change(edited(live.plant, plant, live.state, max(entry.at, live.state.latest)))
                live.plant = plant
                live.store.save_plant(plant, live.state)
        else:
            still_open = self._ahead.orders if self._ahead else ()
            state = regaining.with_decisions(live.state, entry.decided, entry.at)
            if gone := [name for name in entry.closed if name not in still_open]:
                state = regaining.closing(live.plant, state, gone, entry.at, live.store)
            live.change(replace(state, latest=max(state.latest, entry.at)))
            if self._ahead and entry.version >= self._ahead.version:
                self._bind()

    def _take(self, entry: FileEntry) -> None:
        live, store, path = self._live, self._live.store, self._site.root / entry.kept_as
        which = f"{entry.kept_as}, which came on {full(entry.at, live.plant.zone)},"
        file, store.numbered_from = FileRecord(entry.name, entry.stamp, entry.at, entry.kept_as), entry.number
        if entry.back_to is not None and entry.back_to > self._backup_version:  # it has had its effect
            store.save_without_rows(file._replace(said=[f"Went back to plan {entry.back_to}."]), live.state.version)
        elif not entry.kept_as.startswith("archive/"):
            error = path.with_name(f"{path.name}.error.txt")
            why = error.read_text(encoding="utf-8", errors="replace").strip() if error.exists() else "it was refused"
            store.save_without_rows(file._replace(error=why), live.state.version)
        elif not path.is_file() or self._owners.get(entry.kept_as, entry.number) != entry.number:
            self.missing.append(f"{which} is gone. Drop it in the inbox again, if it still counts.")
        else:
            try:
                self._fold(file, path.read_bytes())
                self.files += 1
            except Refused as refused:
                self.missing.append(f"{which} cannot be taken again: {refused.faults[0]}")

    def _fold(self, file: FileRecord, data: bytes) -> None:
        live, store = self._live, self._live.store
        applied = apply_file(file.name, data, live.plant, live.state, file.at, store, limited=False)
        file = file._replace(rows=len(applied.reading.rows), notes=applied.reading.notes)
        if request := applied.undo:
            if request.version is None:
                undone = undo_file(store, live.plant, live.state, request.file or "", file.at)
            else:
                undone = undo_to(store, live.plant, live.state, request.version)
            live.undo(file._replace(said=[undone.said]), request, undone)
            return
        state, news, told, before, said = applied.folded
        effect = state is not live.state
        number = store.save_file(file._replace(warnings=told, said=said), applied.delivery, before, news, state, effect)
        if effect:
            state = self._ahead.laid_on(state, before.names("orders")) if self._ahead else state
            live.change(replace(state, last_file=number))

    def _bind(self) -> None:
        live, plan, self._ahead = self._live, self._ahead, None
        if plan:
            state = live.state
            if not self._is_all_logged:  # or else the journal has said which orders left
                state = regaining.closing(live.plant, state, state.orders.keys() - plan.orders, plan.at, live.store)
            live.change(plan.binding(state, live.store))
            if lost := [name for name in plan.orders if name not in live.state.orders]:
                orders = f"{counted(len(lost), 'order')} of the last plan"
                self.missing.append(f"No file brings back {orders}: {listed(lost)}. Send them again.")


def _last_plan(site: Site) -> regaining.LastPlan | None:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return regaining.LastPlan(json.loads(site.schedule.read_bytes()))
    return None


def _without_the_undone(entries: list[Entry]) -> list[Entry]:
    """What an undo to a plan took back is passed over."""
    kept: list[Entry] = []
    for entry in entries:
        if isinstance(entry, FileEntry) and entry.back_to is not None:
            plans = (n for n, was in enumerate(kept, 1) if isinstance(was, PlanEntry) and was.version == entry.back_to)
            end = next(plans, 0)
            kept[end:] = [was for was in kept[end:] if isinstance(was, PlantEntry)]
        kept.append(entry)
    return kept
