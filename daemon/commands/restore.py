"""`retakt restore`."""

import os
from pathlib import Path

from ..service.restoring import restore
from ..site import Site, SiteError
from ..store.lock import sole_daemon
from .console import progress
from .status import must_exist


def restore_site(site: Site, backup: Path | None) -> bool:
    """False if something is missing."""
    must_exist(site)
    _check_is_not_root_for_another(site)
    with sole_daemon(site), progress("Restoring"):
        restored = restore(site, backup)
    print(*restored.said, *(f"Missing: {what}" for what in restored.missing), sep="\n")
    return not restored.missing


def _check_is_not_root_for_another(site: Site) -> None:
    """The new database would be root's, and the daemon could not write it."""
    theirs = (path for path in (site.database, site.lock) if path.exists() and path.stat().st_uid)
    if hasattr(os, "geteuid") and os.geteuid() == 0 and (path := next(theirs, None)):
        raise SiteError(
            f"{path} belongs to another user, who could not write a database that root has made. Restore as that "
            f"user: sudo -u '#{path.stat().st_uid}' retakt restore {site.as_typed}"
        )
