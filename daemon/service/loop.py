"""The daemon: one thread that watches, logs and publishes, while another searches."""

import logging
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, closing, contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NoReturn, TypeVar

from ...config.load import PlantError
from ...solvers.engine.cache import is_ready
from ..alerts.messenger import Messenger
from ..inbox.intake import Intake
from ..inbox.scan import QUIET, Drop, Signature
from ..inbox.watcher import Watcher
from ..outbox.writer import Outbox
from ..planning.options import Options
from ..planning.publisher import Publisher
from ..site import Site
from ..store.database import DiskFull
from ..store.health import Health
from ..store.live_state import LiveState, open_site
from . import queries
from .clock import Clock, Pace
from .daily_backup import DailyBackup
from .dashboard_process import DashboardProcess
from .heartbeat import Heartbeat, write_heartbeat
from .replanner import Replanner
from .restoring import catch_up

log = logging.getLogger(__name__)

# In seconds.
IDLE_TURN, BUSY_TURN = 0.25, 0.01
PLANT_QUIET = 0.2
STOPPING = 0.7
FILES_WAIT = 1.0  # at most, for a stage of a replan
FULL_DISK_RETRY = 2.0

T = TypeVar("T")


def serve(
    site: Site, options: Options, clock: Clock | Callable[[], Clock], dashboard: tuple[str, int] | None = None
) -> None:
    """Runs until Ctrl-C or SIGTERM, in the main thread. Raises SiteError or PlantError if it cannot start.

    A `clock` that is set in plant time can be made only once there is a plant.
    """
    with _until_told_to_stop(), ExitStack() as parts:
        health, page = Health(), None
        if dashboard and site.is_new:
            site.root.mkdir(parents=True, exist_ok=True)
            page = parts.enter_context(closing(DashboardProcess(site, *dashboard, health)))
            _await_plant(site, page, health)
        clock = _once_there_is_room(clock, health) if callable(clock) else clock
        live = _once_there_is_room(lambda: parts.enter_context(open_site(site, clock, catch_up)), health)
        if dashboard and not page:
            page = parts.enter_context(closing(DashboardProcess(site, *dashboard, health)))
        service = parts.enter_context(closing(Service(live, clock, options, health)))
        log.info("Watching %s. Ctrl-C stops.", site.inbox)
        service.start()
        while True:
            if page:
                page.attend()
            service.turn()
    log.info("Stopped.")


def _await_plant(site: Site, page: DashboardProcess, health: Health) -> None:
    log.info("%s has no plant yet. Open the dashboard to set one up. Ctrl-C stops.", site.root)
    while True:
        page.attend()
        try:
            if site.plant.exists():
                site.read_plant()
                health.clear("plant")
                return
        except PlantError as error:
            health.report("plant", str(error))
        time.sleep(IDLE_TURN)


def _once_there_is_room(start: Callable[[], T], health: Health) -> T:
    while True:
        try:
            started = start()
        except DiskFull as error:
            health.report("disk", f"{error} Retakt starts as soon as it can.")
            time.sleep(FULL_DISK_RETRY)
        else:
            health.clear("disk")
            return started


class Service:
    def __init__(self, live: LiveState, clock: Clock, options: Options, health: Health) -> None:
        self._live, self._clock, self._health = live, clock, health
        self._alarm: SimpleQueue[None] = SimpleQueue()
        self._intake = Intake(live, health, patient=True)
        self._outbox = Outbox(live.site, health, in_background=True)
        self._publisher = Publisher(live, self._outbox, self._patiently)
        self._replanner = Replanner(live, clock, options, self._publisher, health, self._wake, self._patiently)
        self._messenger = Messenger(live, health)
        self._backup = DailyBackup(live.site, health)
        self._watcher = Watcher(live.site.inbox, self._wake)
        self._plant_seen: tuple[object, float] = (self._plant_signature(), 0.0)
        self._plant_tried: object = None
        self._heartbeat: Heartbeat | None = None

    def start(self) -> None:
        """What came while the daemon was off goes into its first plan."""
        self._tell()
        self._intake.ready()
        if text := queries.plan_json(self._live.site):
            self._publisher.catch_up(text)
        if self._intake.inbox.is_filling:
            time.sleep(QUIET)
        self._live.call_for_replan("Retakt started")
        self._wake()

    def turn(self) -> None:
        self._wait(BUSY_TURN if self._intake.inbox.is_filling else IDLE_TURN)
        if self._has_lost_its_database():
            self._messenger.attend()
            return
        self._watcher.renew()
        ready = self._intake.ready(self._watcher.renamed())
        may_wait = self._replanner.is_repairing and all(drop.quiet < FILES_WAIT for drop in ready)
        if drops := [] if may_wait else ready:
            self._replanner.before_taking_files(min(drop.seen for drop in drops))
        self._take(drops)
        self._replanner.attend()
        self._outbox.attend()
        self._messenger.attend()
        if self._live.state.version and not self._replanner.is_repairing:
            self._backup.attend(self._live.today())
        self._tell()
        if ready and not drops and not self._replanner.is_repairing:
            self._wake()

    def close(self) -> None:
        self._watcher.close()
        self._outbox.close()
        self._replanner.stop(STOPPING)

    def _take(self, drops: list[Drop]) -> None:
        self._attend_to_plant(at_once=bool(drops))
        self._messenger.follow_plant()
        if drops:
            self._intake.take(drops)

    def _patiently(self, work: Callable[[], T]) -> T:
        """On a large shop a stage of a replan takes long, so files are taken beside it."""
        outcome: Future[T] = Future()

        def do() -> None:
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

        Thread(target=do, daemon=True).start()  # a pool's thread would hold up the stop
        while not wait([outcome], FILES_WAIT).done:
            if not self._has_lost_its_database():
                self._take(self._intake.ready())
                self._tell()
        return outcome.result()

    def _has_lost_its_database(self) -> bool:
        """What is written to a file that has been replaced is lost, so from then on nothing is."""
        site = self._live.site
        if "database" not in self._health.troubles and self._live.store.is_replaced:
            with suppress(OSError):
                site.replaced.touch()
            self._replanner.stop(STOPPING)
            self._health.report(
                "database",
                f"{site.database} has been replaced or deleted, so no more files are taken. "
                f"Stop Retakt, and run: retakt restore {site.as_typed}",
            )
            self._tell()
        return "database" in self._health.troubles

    def _wake(self) -> None:
        self._alarm.put(None)

    def _wait(self, seconds: float) -> None:
        is_idle = self._replanner.odds.is_idle
        if not self._replanner.is_repairing:
            is_idle.set()
        with suppress(Empty):
            self._alarm.get(timeout=seconds)
            while True:
                self._alarm.get_nowait()
        is_idle.clear()

    def _attend_to_plant(self, at_once: bool) -> None:
        """An edit is read once it is quiet or, as they may need it, before files are. A refused one is read again
        after each settled plan, which may have closed the orders that stood in its way."""
        signature = self._plant_signature()
        if signature != self._plant_seen[0]:
            self._plant_seen = signature, time.monotonic()
        attempt = signature, self._live.state.settled_version if "plant" in self._health.troubles else None
        if attempt == self._plant_tried or (not at_once and time.monotonic() < self._plant_seen[1] + PLANT_QUIET):
            return
        try:
            with self._health.watching("plant", "The edit of the plant cannot be stored", "It is tried again."):
                self._live.reload_plant()
                self._plant_tried = signature, None
        except PlantError as error:
            self._health.report("plant", f"{error}\nThe last good plant stays in force.")
            self._plant_tried = signature, self._live.state.settled_version

    def _plant_signature(self) -> object:
        site = self._live.site
        try:
            return Signature.of(site.plant.resolve()), site.plant_warning
        except OSError:
            return None

    def _tell(self) -> None:
        clock, latest = self._clock, self._live.state.latest
        searching = self._replanner.search is not None and "database" not in self._health.troubles
        pace = clock.pace if clock.now() >= latest else Pace(latest, 0, 0)
        heartbeat = Heartbeat(pace, searching, searching and not is_ready(), tuple(self._health.troubles.values()))
        if heartbeat != self._heartbeat:
            self._heartbeat = heartbeat
            write_heartbeat(self._live.site, heartbeat)


@contextmanager
def _until_told_to_stop() -> Iterator[None]:
    """Stopping is safe at any moment, as a crash is, so a signal simply unwinds the main thread."""
    signals = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]

    def unwind(*_: object) -> NoReturn:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {each: signal.signal(each, unwind) for each in signals}
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
