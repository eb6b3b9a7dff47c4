"""The lock that makes a daemon its site's only writer, and tells others that it is alive."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from ..site import Site, SiteError

_probing = threading.Lock()


@contextmanager
def sole_daemon(site: Site) -> Iterator[None]:
    """Holds the site's lock, which the system releases however the process ends."""
    lock = FileLock(site.lock)
    try:
        lock.acquire(timeout=0.5)  # `is_alive` takes it for an instant
    except Timeout:
        raise SiteError(f"Retakt is already running on {site.root}. Stop that one first.") from None
    try:
        yield
    finally:
        lock.release()


def is_alive(site: Site) -> bool:
    if not site.lock.exists():
        return False
    try:
        with _probing, FileLock(site.lock, timeout=0.01, poll_interval=0.005):
            return False
    except Timeout:
        return True
