"""What the daemon is doing just now, told to other processes in a small file."""

import json
import time
from contextlib import suppress
from typing import NamedTuple

from ..site import Site
from .clock import Pace

# Always this size and rewritten in place, the file can still report a full disk.
HEARTBEAT_BYTES = 32_768
MAX_TROUBLES, MAX_TROUBLE_LETTERS = 8, 600


class Heartbeat(NamedTuple):
    pace: Pace = Pace()
    searching: bool = False
    preparing: bool = False
    troubles: tuple[str, ...] = ()


def write_heartbeat(site: Site, heartbeat: Heartbeat) -> None:
    troubles = tuple(trouble[:MAX_TROUBLE_LETTERS] for trouble in heartbeat.troubles[:MAX_TROUBLES])
    with suppress(OSError), site.heartbeat.open("r+b" if site.heartbeat.exists() else "wb") as file:
        file.write(json.dumps(heartbeat._replace(troubles=troubles)).encode().ljust(HEARTBEAT_BYTES))


def read_heartbeat(site: Site) -> Heartbeat:
    for _ in range(3):
        try:
            pace, searching, preparing, troubles = json.loads(site.heartbeat.read_bytes())
        except OSError:
            break
        except ValueError:  # caught in mid-write
            time.sleep(0.005)
        else:
            return Heartbeat(Pace(*pace), searching, preparing, tuple(troubles))
    return Heartbeat()
