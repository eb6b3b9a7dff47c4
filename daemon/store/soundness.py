"""Whether a database can be trusted: it is whole, and it is the one that the outbox came from."""

import re
import zlib
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from ..site import Site, SiteError
from . import journal
from .database import Damaged, check_pages, reading
from .journal import FileEntry
from .records import Records


def check_whole(path: Path) -> bool:
    """False if it is empty. Raises Damaged."""
    with reading(path) as db:
        check_pages(db, path)
        try:
            records = Records(db)
            records.state()
            for (document,) in db.execute("SELECT document FROM plans ORDER BY version DESC LIMIT 1"):
                zlib.decompress(document)
            return records.plant() is not None
        except (ValidationError, zlib.error) as error:
            raise Damaged(path, "its records cannot be read") from error


def is_sound(path: Path) -> bool:
    with suppress(Damaged):
        return check_whole(path)
    return False


def is_of_another_site(site: Site, database: Path) -> bool:
    """Two sites, even copies of one, are told apart by the last file that both have logged under one number."""
    ours = {entry.number: entry.stamp for entry in journal.entries(site.journal) if isinstance(entry, FileEntry)}
    theirs = _stamps(database)
    if database != site.database and not ours.keys() & theirs.keys():
        ours = _stamps(site.database)
    last = max(ours.keys() & theirs.keys(), default=None)
    return last is not None and theirs[last] not in ours.values()


def _stamps(database: Path) -> dict[int, str]:
    """A file that was restored from the archive alone has none."""
    with suppress(SiteError), reading(database) as db:
        return dict(db.execute("SELECT id, stamp FROM files WHERE stamp != ''"))
    return {}


def check_is_the_sites(site: Site) -> None:
    """Raises SiteError where carrying on would write an empty or a wrong plan over the last good one."""
    remedy = f"To rebuild it from the last good backup and the archive: retakt restore {site.as_typed}"
    if site.replaced.exists():
        raise SiteError(f"{site.database} was replaced while Retakt was running, so it cannot be trusted. {remedy}")
    if is_of_another_site(site, site.database):
        raise SiteError(
            f"{site.database} is another site's database, and was left untouched. To go on from it all the same, "
            f"move outbox/ and backups/ away. {remedy}"
        )
    if stored_version(site) is not None:
        return
    lost = f"{site.database} is {'empty' if site.database.exists() else 'missing'}"
    if published := outbox_version(site):
        raise SiteError(f"{lost}, but the outbox holds plan {published}. To start afresh, move outbox/ away. {remedy}")
    if site.outbox.is_symlink() and not site.outbox.exists():
        raise SiteError(f"{lost}, and {site.outbox} leads nowhere, so it may hold a plan. Bring it back first.")


def is_older_than_outbox(site: Site) -> bool:
    """As when a backup has been put in its place. The outbox is read first, since a daemon writes it last."""
    published = outbox_version(site)
    return bool(published) and (stored := stored_version(site)) is not None and stored < published


def stored_version(site: Site) -> int | None:
    """0 with no plan yet, and None if it holds nothing at all."""
    with reading(site.database) as db:
        query = "SELECT (SELECT coalesce(max(version), 0) FROM plans) FROM snapshots LIMIT 1"
        return (db.execute(query).fetchone() or (None,))[0]


def outbox_version(site: Site) -> int:
    with suppress(OSError), site.schedule.open("rb") as file:
        if found := re.search(rb'"version": ?(\d+)', file.read(200)):
            return int(found[1])
    return 0
