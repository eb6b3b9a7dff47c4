"""What stands still at a site, as anyone can see who may read its folder."""

import shutil
from collections.abc import Iterator
from contextlib import suppress

from ..alerts.ledger import read_ledger
from ..inbox.scan import Drop, Inbox
from ..site import Site, SiteError
from ..store.backups import daily_backups
from ..store.database import ROOM_TO_OPEN, DiskFull
from ..store.soundness import check_is_the_sites, check_whole, outbox_version, stored_version
from . import queries
from .heartbeat import read_heartbeat


def troubles_at_rest(site: Site) -> Iterator[str]:
    """With no daemon to tell of them."""
    if shutil.disk_usage(site.root).free < ROOM_TO_OPEN:
        yield str(DiskFull(site.root))
    try:
        check_whole(site.database)
        check_is_the_sites(site)
    except SiteError as error:
        yield str(error)
        return
    if stored_version(site) is None and daily_backups(site):
        remedy = f"To go on from its backups instead: retakt restore {site.as_typed}"
        yield f"{site.database} holds nothing, and nor does the outbox, so the next start begins afresh. {remedy}"
    published, stored = outbox_version(site), stored_version(site) or 0
    unwritten = [text.partition(". ")[0] + "." for text in read_heartbeat(site).troubles if text.startswith("outbox/")]
    if published < stored or unwritten:
        remedy = f"To write it: retakt run {site.as_typed} --once"
        yield " ".join([f"The outbox is behind plan {stored}.", *unwritten, remedy])
    elif published > stored:
        yield f"{site.database} is older than the outbox. The next start takes in the archived files since."
    if ledger := read_ledger(site.alerts):
        yield from ledger.troubles(queries.plant(site)).values()


def waiting_files(site: Site) -> list[str]:
    """Oldest first."""
    inbox = Inbox(site.inbox)
    with suppress(OSError):
        if site.inbox.is_dir():
            inbox.scan()
    return [drop.name for drop in sorted(inbox.drops.values(), key=Drop.age_order)]
