"""Rebuilds retakt.db beside the one that is there, and puts it in its place once it is whole."""

import logging
import shutil
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ..outbox.writer import Outbox
from ..planning.publisher import Publisher
from ..planning.solving import repaired
from ..site import Site, SiteError
from ..state.events.causes import with_causes
from ..state.notices import with_notices
from ..state.wording import counted
from ..store.backups import daily_backups
from ..store.database import copy_into, with_its_logs
from ..store.health import Health
from ..store.live_state import LiveState
from ..store.soundness import check_whole, is_of_another_site, is_older_than_outbox, is_sound
from ..store.writer import Store
from . import queries
from .replaying import Replay

log = logging.getLogger(__name__)

SOURCE = "the restore"


@dataclass
class Restored:
    said: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)


def restore(site: Site, backup: Path | None = None) -> Restored:
    """The caller holds the site's lock. Raises SiteError or PlantError, and then leaves the database as it was."""
    restored = Restored()
    if backup:
        _check_is_a_backup_of(site, backup)
    is_untrusted = site.replaced.exists() or is_of_another_site(site, site.database)
    if not backup and not is_untrusted and is_sound(site.database):
        if not is_older_than_outbox(site):
            return Restored([f"{site.database} is sound and up to date, so there is nothing to restore."])
        backup = site.database
    backup = backup or _last_good_backup(site, restored)
    real = site.database.resolve()
    draft = real.with_name(f".{real.name}.restoring")
    try:
        _remove(draft)
        if backup:
            copy_into(backup, draft)
        _rebuild(site, draft, backup, restored)
        if aside := _put_aside(site):
            restored.said.append(f"The database that was there is now {aside}.")
        draft.replace(real)
    finally:
        _remove(draft)
    site.replaced.unlink(missing_ok=True)
    _write_outbox(site, restored)
    return restored


def catch_up(site: Site) -> None:
    """A backup has been put in place by hand. Going on from it would make finished work again."""
    log.warning("%s is older than the outbox, so it is brought up to date.", site.database)
    for line in restore(site).said:
        log.info("%s", line)


def _check_is_a_backup_of(site: Site, backup: Path) -> None:
    remedy = "Name another, or none for the last good one."
    if not backup.exists():
        raise SiteError(f"{backup} does not exist. {remedy}")
    if not (backup.is_file() and check_whole(backup)):
        raise SiteError(f"{backup} is not a backup of a site. {remedy}")
    if is_of_another_site(site, backup):
        raise SiteError(
            f"{backup} is a backup of another site than {site.root}, so nothing was changed. {remedy} "
            "To go on from that site, restore it in a new folder that holds only its plant."
        )


def _last_good_backup(site: Site, restored: Restored) -> Path | None:
    for path in daily_backups(site).values():
        if is_sound(path):
            return path
        aside = path.replace(path.with_stem(f"damaged-{path.stem}"))  # or its day would get no other
        restored.said.append(f"{path} is damaged too, and is now {aside.name}.")
    return None


def _rebuild(site: Site, draft: Path, backup: Path | None, restored: Restored) -> None:
    with closing(Store(draft)) as store:
        live = LiveState(site, store, clock=None)
        replay = Replay(live)
        files = counted(replay.files, "archived file")
        summary = f"Restored from {backup} and {files}." if backup else f"With no good backup, restored from {files}."
        restored.said.append(summary)
        restored.missing += replay.missing
        state = with_notices(live.state, [summary, *replay.missing], live.now(), SOURCE)
        live.change(with_causes(state, ["the database was restored"]))
        # It settles only if all its promises have been given before.
        at_hand = live.situation()
        is_as_settled = all(order.promised is not None for order in at_hand.problem.orders)
        store.journal = site.journal
        Publisher(live, outbox=None).publish(repaired(at_hand), settled=is_as_settled)


def _put_aside(site: Site) -> Path | None:
    """With its log, which would damage any other database that it lay beside."""
    real, *logs = with_its_logs(site.database)
    site.backups.mkdir(exist_ok=True)
    aside = site.backups / f"replaced-{datetime.now():%Y-%m-%d-%H%M%S-%f}.db"
    was_there = real.exists()
    for path, target in zip((real, *logs), with_its_logs(aside), strict=True):
        if path.exists():
            shutil.move(path, target)
    return aside if was_there else None


def _write_outbox(site: Site, restored: Restored) -> None:
    health = Health()
    outbox = Outbox(site, health)
    with closing(Store(site.database, site.journal)) as store:
        Publisher(LiveState(site, store, clock=None), outbox).catch_up(queries.plan_json(site) or b"")
        outbox.finish()
    restored.missing += health.troubles.values()


def _remove(draft: Path) -> None:
    for path in with_its_logs(draft):
        path.unlink(missing_ok=True)
