"""`run --once`: takes in the inbox, replans, publishes the settled plan, and is done."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ...solvers.engine.cache import is_ready
from ...solvers.settings import Settings
from ..alerts.messenger import Messenger
from ..inbox.intake import Intake
from ..inbox.scan import Drop, is_being_written
from ..outbox.writer import Outbox
from ..planning.options import Options
from ..planning.publisher import Publisher
from ..planning.solving import repaired, searched
from ..site import Site, SiteError
from ..state.situation import Found
from ..store.health import Health
from ..store.live_state import LiveState, open_site
from ..store.undo import BACK_TO
from .clock import Clock, Pace
from .daily_backup import back_up_today
from .heartbeat import Heartbeat, write_heartbeat
from .oddsmaker import Oddsmaker
from .replanner import failure
from .restoring import catch_up

log = logging.getLogger(__name__)

WAIT_FOR_WRITERS = 3.0


class OutboxBehind(SiteError):
    pass


def run_once(site: Site, options: Options, clock: Clock, on_search: Callable[[Settings], None] = lambda _: None) -> int:
    """Returns how many files were refused or could not be taken. Raises SiteError or PlantError if nothing can run."""
    health = Health()
    with open_site(site, clock, catch_up) as live:
        write_heartbeat(site, Heartbeat(clock.pace, searching=True, preparing=not is_ready()))
        live.reload_plant()
        messenger = Messenger(live, health)
        messenger.follow_plant()
        intake = Intake(live, health, patient=False)
        intake.ready()
        intake.take(_written(intake))
        not_taken = intake.not_taken + len(health.troubles)
        if not live.state.causes:
            live.call_for_replan("run once")
        outbox, settings = Outbox(site, health), options.settings(live.plant)
        on_search(settings)
        _replan(live, settings, outbox)
        messenger.courier.go_round(live.plant, live.now())
        back_up_today(site, live.today(), health)
        _finish(outbox, site, clock.pace, health)
    return not_taken


def run_request(site: Site, name: str) -> None:
    """Takes just that file from the inbox, with the clock standing at the site's time, and repairs the plan."""
    health = Health()
    with open_site(site, None, catch_up) as live:
        intake, revision = Intake(live, health, patient=False), live.revision
        intake.ready()
        intake.take([intake.inbox.drops[name]])
        if live.revision != revision:
            outbox = Outbox(site, health)
            with _explaining_failures():
                situation = live.situation()
                # A settled plan that has been gone back to is repaired into itself.
                is_as_settled = situation.shop.state.causes[0].startswith(BACK_TO)
                Publisher(live, outbox).publish(repaired(situation), settled=is_as_settled)
            _finish(outbox, site, Pace(), health)


def _finish(outbox: Outbox, site: Site, pace: Pace, health: Health) -> None:
    """`status` reads from the heartbeat which files are behind."""
    is_written = outbox.finish()
    write_heartbeat(site, Heartbeat(pace, troubles=tuple(health.troubles.values())))
    if not is_written:
        raise OutboxBehind("The plan is stored, but the outbox does not have all of it.")


def _written(intake: Intake) -> list[Drop]:
    """Everything in the inbox, but for what a program is still writing after a short wait."""
    give_up = time.monotonic() + WAIT_FOR_WRITERS
    while (busy := [d for d in intake.inbox.drops.values() if is_being_written(d.path)]) and time.monotonic() < give_up:
        time.sleep(0.1)
        intake.ready()
    for drop in busy:
        log.warning("inbox/%s is still being written, and is left for the next run.", drop.name)
    return sorted((drop for drop in intake.inbox.drops.values() if drop not in busy), key=Drop.age_order)


def _replan(live: LiveState, settings: Settings, outbox: Outbox) -> None:
    publish = Publisher(live, outbox).publish

    def meanwhile(found: Found) -> None:
        if found.plan.search.never_began:
            publish(found, settled=False)

    with _explaining_failures():
        floor = publish(searched(live.situation(), settings, on_plan=None if is_ready() else meanwhile), settled=True)
    Oddsmaker(live).at_once(floor)


@contextmanager
def _explaining_failures() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        log.debug("The replan failed.", exc_info=True)
        raise SiteError(failure(error)) from error
