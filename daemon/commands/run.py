"""`retakt run`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from ...config.load import PlantError
from ...solvers.engine.cache import is_ready
from ...solvers.settings import Settings
from ..alerts.courier import tell_of_failure
from ..planning.options import Options
from ..service.clock import Clock
from ..service.once import OutboxBehind, run_once
from ..site import Site, SiteError
from .arguments import given_moment, given_solver, given_time
from .console import log, progress

# A large plan is a million small objects with no cycles among them, and the collector would walk them again and again.
GC_THRESHOLD, GC_THRESHOLD_ONCE = 100_000, 5_000_000


def once(site: Site, options: Options, now: str | None) -> int:
    _get_ready(options, now, GC_THRESHOLD_ONCE)
    with _alerting(site), progress("Taking in the inbox") as stage:
        start = given_time(site, now)
        clock = Clock(Clock().now() if start is None else start, speed=0)
        try:
            not_taken = run_once(site, options, clock, lambda settings: stage(_searching(settings)))
        except KeyboardInterrupt:
            log.warning("Stopped. The outbox may show an older plan, but no input is lost: run it again.")
            raise
    gc.freeze()  # or Python spends a good part of a second tidying up after numba
    return 1 if not_taken else 0


def for_good(site: Site, options: Options, now: str | None, dashboard: tuple[str, int] | None) -> None:
    from ..service.loop import serve

    _get_ready(options, now, GC_THRESHOLD)
    with _alerting(site):
        serve(site, options, lambda: Clock(given_time(site, now)), dashboard)
    gc.freeze()


@contextmanager
def _alerting(site: Site) -> Iterator[None]:
    try:
        yield
    except (SiteError, PlantError) as error:
        if not isinstance(error, OutboxBehind):  # Excel holds a file whenever it shows one
            tell_of_failure(site, error)
        raise


def _get_ready(options: Options, now: str | None, gc_threshold: int) -> None:
    gc.set_threshold(gc_threshold)
    if now is not None:
        given_moment(now)
    if options.solver and options.solver != "auto":
        given_solver(options.solver)


def _searching(settings: Settings) -> str:
    length = f"{settings.seconds:g} s" if settings.iterations is None else f"{settings.iterations:,} iterations"
    return f"Searching for {length}" if is_ready() else f"Preparing the fast search, once; then searching for {length}"
