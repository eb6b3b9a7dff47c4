"""`retakt restore`."""

from pathlib import Path

from ..service.restoring import restore
from ..site import Site
from ..store.lock import sole_daemon
from .console import progress
from .status import must_exist


def restore_site(site: Site, backup: Path | None) -> bool:
    """False if something is missing."""
    must_exist(site)
    with sole_daemon(site), progress("Restoring"):
        restored = restore(site, backup)
    print(*restored.said, *(f"Missing: {what}" for what in restored.missing), sep="\n")
    return not restored.missing
