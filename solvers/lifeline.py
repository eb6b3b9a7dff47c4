"""Lets a child process end with its parent, however that ends. The parent holds the child's standard input open."""

import os
import sys
import threading
import time
from contextlib import suppress

POLL = 0.1  # seconds


def end_with_parent() -> None:
    threading.Thread(target=_end_with_input, daemon=True).start()


def _end_with_input() -> None:
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        # A read that blocks would hold a lock which Windows needs to load NumPy's libraries. And the parent's handle
        # will not do: in a virtual environment, the parent is a launcher that outlives the daemon.
        with suppress(OSError):
            try:
                while _winapi.PeekNamedPipe(msvcrt.get_osfhandle(sys.stdin.fileno())):
                    time.sleep(POLL)
            except BrokenPipeError:
                os._exit(0)
    else:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        os._exit(0)
