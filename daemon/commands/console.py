"""Logs, progress and failures, for a terminal and for a service manager alike."""

import io
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..site import SiteError

log = logging.getLogger("retakt")

LOG_BYTES, OLD_LOGS = 5_000_000, 3
SYSLOG_PRIORITIES = {logging.DEBUG: 7, logging.INFO: 6, logging.WARNING: 4}


class Lines(logging.Handler):
    """Plain lines on whatever standard error is at the time, so that a progress bar can stay below them."""

    def emit(self, record: logging.LogRecord) -> None:
        if _is_journal():  # it adds the time itself, and reads a priority
            prefix = f"<{SYSLOG_PRIORITIES.get(record.levelno, 3)}>"
        else:
            level = f"{record.levelname.lower()}: " * (record.levelno >= logging.WARNING)
            prefix = f"{logging.Formatter().formatTime(record, '%Y-%m-%d %H:%M:%S')} {level}"
        with suppress(OSError):  # a full disk must not stop the planning
            for line in self.format(record).splitlines():
                print(prefix + "".join(c if c.isprintable() else " " for c in line), file=sys.stderr, flush=True)


def set_up(verbose: bool, file: Path | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log.handlers = [_log_file(file) if file else Lines()]
    log.setLevel(logging.DEBUG if verbose else logging.INFO)


def explain(error: Exception) -> None:
    from ...config.load import PlantError
    from ..store.health import explained

    log.debug("The command failed.", exc_info=error)
    if isinstance(error, SiteError | PlantError):
        message = str(error)
    elif isinstance(error, OSError):
        message = f"{error.filename or 'A file'} cannot be used: {explained(error)}."
    else:
        message = f"Retakt failed: {type(error).__name__}: {error}. `retakt --verbose ...` shows where."
    print(message, file=sys.stderr)
    if any(isinstance(handler, logging.FileHandler) for handler in log.handlers):
        log.error("%s", message)


def _log_file(path: Path) -> logging.Handler:
    from logging.handlers import RotatingFileHandler

    handler = RotatingFileHandler(path, "a", LOG_BYTES, OLD_LOGS, "utf-8", errors="backslashreplace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    return handler


@contextmanager
def progress(first_stage: str) -> Iterator[Callable[[str], None]]:
    """On a terminal, shows what is going on and for how long. Yields a function that names the next stage."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(first_stage)
        yield lambda stage: bar.reset(task, description=stage)


def await_search(seconds: float | None) -> None:
    """A shell may not see the daemon's compiled search, and must not give a worse answer for that."""
    from ...solvers.engine.cache import is_ready, prepare

    if seconds != 0 and not is_ready():
        log.info("Preparing the fast search, once.")
        prepare()


def _is_journal() -> bool:
    if "JOURNAL_STREAM" not in os.environ:
        return False
    stream = os.fstat(2)
    return os.environ["JOURNAL_STREAM"] == f"{stream.st_dev}:{stream.st_ino}"
