"""The lock that makes a daemon its site's only writer, and tells others that it is alive."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ..site import Site, SiteError

# In seconds. `is_alive` holds the lock for an instant, so whoever finds it held tries again.
PATIENCE, PATIENCE_TO_PROBE, RETRY = 0.5, 0.01, 0.005

_probing = threading.Lock()


@contextmanager
def sole_daemon(site: Site) -> Iterator[None]:
    """Holds the site's lock, which the system releases however the process ends."""
    with site.lock.open("ab") as file, _holding(file, PATIENCE, shared=False) as is_held:
        if not is_held:
            raise SiteError(f"Retakt is already running on {site.root}. Stop that one first.")
        yield


def is_alive(site: Site) -> bool:
    """Needs only the right to read, which the lock libraries do not offer."""
    try:
        with _probing, site.lock.open("rb") as file, _holding(file, PATIENCE_TO_PROBE, shared=True) as is_held:
            return not is_held
    except (FileNotFoundError, NotADirectoryError):
        return False


@contextmanager
def _holding(file: IO[bytes], patience: float, shared: bool) -> Iterator[bool]:
    give_up = time.monotonic() + patience
    while not (is_held := _lock(file, shared)) and time.monotonic() < give_up:
        time.sleep(RETRY)
    try:
        yield is_held
    finally:
        if is_held:
            _unlock(file)


if sys.platform == "win32":
    import msvcrt

    def _lock(file: IO[bytes], shared: bool) -> bool:
        try:
            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True

    def _unlock(file: IO[bytes]) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    def _lock(file: IO[bytes], shared: bool) -> bool:
        try:
            fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def _unlock(file: IO[bytes]) -> None:
        fcntl.flock(file, fcntl.LOCK_UN)
