"""Copies of retakt.db: one that is asked for, and one a day. Each is checked before it replaces anything."""

import os
from collections.abc import Callable, Hashable, Iterable
from datetime import date, datetime
from pathlib import Path

from ..site import Site, SiteError
from .database import APPLICATION_ID, Damaged, copy_into, with_its_logs
from .soundness import check_is_the_sites, check_whole, is_of_another_site, is_older_than_outbox

DAILY = "retakt-[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9].db"
# How many are kept of the latest days, and of the first ones of the latest weeks and months.
KEPT: tuple[tuple[int, Callable[[date], Hashable]], ...] = (
    (7, lambda day: day),
    (4, lambda day: day.isocalendar()[:2]),
    (12, lambda day: (day.year, day.month)),
)


def back_up(site: Site, target: Path) -> Path | None:
    """Copies the database as it is at one moment, also while the daemon writes to it.

    If `target` is another site's backup, that is kept under the name which is returned.
    """
    check_is_the_sites(site)
    if is_older_than_outbox(site):
        remedy = f"First bring it up to date: retakt restore {site.as_typed}"
        raise SiteError(f"{site.database} is older than the outbox, so no backup was made of it. {remedy}")
    if not _may_replace(target, site):
        raise SiteError(f"{target} is not a backup, and was left untouched. Name a new file, such as backup.db.")
    if not target.parent.is_dir():
        raise SiteError(f"There is no folder {target.parent}. Make it, or name another.")
    if target.parent.resolve() == site.inbox.resolve():
        raise SiteError(f"{target} would be taken in like any file of the inbox. Name another folder.")
    draft = target.with_name(f".{target.name}.tmp")
    try:
        draft.write_bytes(b"")
        copy_into(site.database, draft)
        if not check_whole(draft):
            raise SiteError(f"{site.database} holds nothing yet, so there is nothing to back up.")
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        is_anothers = target.exists() and is_of_another_site(site, target)
        kept = target.replace(target.with_stem(f"{target.stem}-until-{_this_moment()}")) if is_anothers else None
        draft.replace(target)
    except Damaged as error:
        raise Damaged(site.database, error.detail) from error
    finally:
        for path in with_its_logs(draft):
            path.unlink(missing_ok=True)
    return kept


def keep_daily(site: Site, day: date) -> None:
    """Makes that day's backup, unless there is one, and thins out the others."""
    if (target := site.backups / f"retakt-{day}.db").exists():
        return
    site.backups.mkdir(exist_ok=True)
    back_up(site, target)
    made = daily_backups(site)
    for old in made.keys() - worth_keeping(made) - {day}:
        made[old].unlink()


def daily_backups(site: Site) -> dict[date, Path]:
    """Newest first."""
    paths = sorted(site.backups.glob(DAILY), reverse=True)
    return {date.fromisoformat(path.stem.removeprefix("retakt-")): path for path in paths}


def worth_keeping(days: Iterable[date]) -> set[date]:
    """Periods with no backup do not count, so neither a long stop nor a leap of the clock empties the folder."""
    newest_first, kept = sorted(days, reverse=True), set()
    for count, period_of in KEPT:
        kept.update(list({period_of(day): day for day in newest_first}.values())[:count])
    return kept


def put_aside_former(site: Site) -> str | None:
    """A site that starts afresh must never be restored from the backups of its former self. Returns what to tell."""
    if not any(site.backups.glob("*")):
        return None
    had_any = daily_backups(site)
    aside = site.backups.rename(site.root / f"backups-until-{_this_moment()}")
    told = (
        f"With no database and no plan in the outbox, the site has started afresh. Its former backups are in {aside}. "
        "To go on from them instead, stop Retakt, delete retakt.db, outbox/ and backups/, rename that folder to "
        f"backups, and run: retakt restore {site.as_typed}"
    )
    return told if had_any else None


def _this_moment() -> str:
    return f"{datetime.now():%Y-%m-%d-%H%M%S-%f}"


def _may_replace(target: Path, site: Site) -> bool:
    """Nothing, an empty file, or a Retakt database that is not in use."""
    real, *logs = with_its_logs(target)
    if real in with_its_logs(site.database) or any(log.exists() for log in logs):
        return False
    if not target.is_file():
        return not target.exists()
    with target.open("rb") as file:
        header = file.read(100)
    is_ours = header.startswith(b"SQLite format 3\0") and header[68:72] == APPLICATION_ID.to_bytes(4)
    is_a_sites_own = header[18:19] == b"\2"  # only those are in WAL mode
    return not header or (is_ours and not is_a_sites_own)
