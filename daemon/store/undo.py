"""Works out the state that an undo leads to, from the site's records."""

from dataclasses import replace
from pathlib import PureWindowsPath
from typing import NamedTuple

from ...config.names import listed, nearest
from ...config.plant import Plant
from ...config.rows import ActionRow
from ..reading import Refused
from ..state.events.causes import with_causes
from ..state.events.fold import Before
from ..state.events.putting_back import put_back
from ..state.events.renaming import renamed, renamings
from ..state.events.undo import Logged, as_it_was_before, without_file
from ..state.model import State
from ..state.wording import full
from .records import Records, TakenFile

BACK_TO = "back to plan"


class Undone(NamedTuple):
    state: State
    back_to: int | None
    said: str  # what was done, for the user


def undo_file(records: Records, plant: Plant, state: State, name: str, now: int) -> Undone:
    """`name` is that under which the file came, or its place in the archive. Raises Refused."""
    files = [file for file in records.taken_files() if not any(a <= file.number <= b for a, b in state.undone)]
    file = _latest(files, name)
    delivery = records.delivery(file.number)
    said = f"Took back {file.name} of {full(delivery.at, plant.zone)}."
    if file.effect:
        before = records.before(file.number) or _rebuilt(records, plant, file, files)
        later = [
            Logged(records.delivery(other.number), records.before(other.number) or Before(State()))
            for other in files
            if other.number > file.number
        ]
        state = without_file(plant, state, Logged(delivery, before), later, now, records)
        if all(isinstance(row, ActionRow) for row in delivery.rows):
            state = _with_work_put_back(records, state, file.after_version, now)
    else:
        has_earlier = any(other.name == file.name and other.number < file.number for other in files)
        said += " It had changed nothing." + " Undo it again to take back the one before it." * has_earlier
    number = records.next_file()
    undone = (*state.undone, (file.number, file.number), (number, number))
    state = replace(state, undone=undone, last_file=number, latest=max(state.latest, now))
    return Undone(with_causes(state, [f"{file.name} taken back"]), None, said)


def undo_to(records: Records, plant: Plant, state: State, version: int) -> Undone:
    """Raises Refused."""
    if not (checkpoint := records.checkpoint(version)):
        kept = [version for version, _ in records.checkpoints()]
        near = sorted(sorted(kept, key=lambda other: abs(other - version))[:5])
        remedy = f"The nearest that are kept: {', '.join(map(str, near))}." if kept else "None is kept yet."
        raise Refused.whole(f"there is no settled plan {version} to go back to", remedy)
    number, earlier = records.next_file(), renamed(checkpoint.state, renamings(plant))
    undone = (*earlier.undone, (checkpoint.last_file + 1, number))
    earlier = replace(earlier, version=state.version, last_file=number, undone=undone)
    files = sum(file.number > checkpoint.last_file and bool(file.effect) for file in records.taken_files())
    said = f"Went back to plan {version} of {full(earlier.latest, plant.zone)}."
    said += f" The files taken since ({files:,}) no longer count; archive/ has them, to drop again." * bool(files)
    if again := [file.name for file in records.taken_files() if _is_back(file, state, earlier)]:
        said += f" What was taken back since counts again: {listed(again)}."
    return Undone(with_causes(earlier, [f"{BACK_TO} {version}"]), version, said)


def _with_work_put_back(records: Records, state: State, version: int, now: int) -> State:
    """`version` is that of the last plan before the action."""
    kept = [number for number, _ in records.checkpoints()]
    before = records.checkpoint(max((number for number in kept if number <= version), default=0))
    after = records.checkpoint(min((number for number in kept if number > version), default=0))
    return put_back(state, before.state, after.state if after else state, now) if before else state


def _is_back(file: TakenFile, state: State, earlier: State) -> bool:
    was_undone, is_undone = (any(a <= file.number <= b for a, b in each.undone) for each in (state, earlier))
    return bool(file.effect) and was_undone and not is_undone


def _latest(files: list[TakenFile], name: str) -> TakenFile:
    path = PureWindowsPath(name)  # knows both kinds of slash
    by_name = [file for file in files if file.name == path.name]
    by_place = [file for file in files if file.kept_as == f"archive/{path.name}"]
    if found := (by_place or by_name) if path.parent.name == "archive" else (by_name or by_place):
        return found[-1]
    alike = nearest(path.name, {file.name for file in files})
    remedy = f"Did you mean {alike}?" if alike else "Name it as it came into the inbox."
    raise Refused.whole(f"no file {path.name} has been taken, or it is taken back already", remedy)


def _rebuilt(records: Records, plant: Plant, file: TakenFile, files: list[TakenFile]) -> Before:
    earlier = [records.delivery(other.number) for other in files if other.number < file.number and other.effect]
    before = as_it_was_before(plant, records.delivery(file.number), earlier)
    orders = dict(before.entries.orders)
    for name, order in orders.items():
        if order.promised is None and (promise := records.promise_as_of(name, file.after_version)):
            orders[name] = replace(order, decision="accepted", promised=promise)
    return replace(before, entries=replace(before.entries, orders=orders))
