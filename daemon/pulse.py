"""What the daemon is doing just now, told to other processes: a lock while it lives, and a small file."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from filelock import FileLock, Timeout

from .clock import Pace
from .site import Site, SiteError

# Always this size and rewritten in place, the file can still report a full disk.
PULSE_BYTES = 32_768
MAX_TROUBLES, MAX_TROUBLE_LETTERS = 8, 600

_probing = threading.Lock()


class Pulse(NamedTuple):
    pace: Pace = Pace()
    searching: bool = False
    preparing: bool = False
    troubles: tuple[str, ...] = ()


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


def write_pulse(site: Site, pulse: Pulse) -> None:
    troubles = tuple(trouble[:MAX_TROUBLE_LETTERS] for trouble in pulse.troubles[:MAX_TROUBLES])
    with suppress(OSError), site.pulse.open("r+b" if site.pulse.exists() else "wb") as file:
        file.write(json.dumps(pulse._replace(troubles=troubles)).encode().ljust(PULSE_BYTES))


def read_pulse(site: Site) -> Pulse:
    for _ in range(3):
        try:
            pace, searching, preparing, troubles = json.loads(site.pulse.read_bytes())
        except OSError:
            break
        except ValueError:  # caught in mid-write
            time.sleep(0.005)
        else:
            return Pulse(Pace(*pace), searching, preparing, tuple(troubles))
    return Pulse()
