"""`run --once`: takes in the inbox, replans, publishes the settled plan, and is done."""

import logging
import time
from collections.abc import Callable

from ..solvers.engine.cache import is_ready
from ..solvers.settings import Settings
from .clock import Clock
from .inbox import Drop, is_being_written
from .intake import Intake
from .ledger import Ledger, open_ledger
from .options import Options
from .outbox import Outbox
from .planning import Found, repaired, searched
from .pulse import Pulse, write_pulse
from .replanner import failure
from .site import Site, SiteError
from .troubles import Troubles

log = logging.getLogger(__name__)

WAIT_FOR_WRITERS = 3.0


def run_once(site: Site, options: Options, clock: Clock, on_search: Callable[[Settings], None] = lambda _: None) -> int:
    """Returns how many files were refused or could not be taken. Raises SiteError or PlantError if nothing can run."""
    troubles = Troubles()
    with open_ledger(site, clock) as ledger:
        write_pulse(site, Pulse(clock.pace, searching=True, preparing=not is_ready()))
        ledger.reload_plant()
        intake = Intake(ledger, troubles, patient=False)
        intake.ready()
        intake.take(_written(intake), ledger.now())
        not_taken = intake.refused + len(troubles.current)
        if not ledger.state.causes:
            ledger.call_for_replan("run once")
        outbox, settings = Outbox(site, troubles), options.settings(ledger.plant)
        on_search(settings)
        _replan(ledger, settings, outbox)
        if not outbox.finish():
            raise SiteError("The plan is stored, but is not in the outbox.")
    return not_taken


def _written(intake: Intake) -> list[Drop]:
    """Everything in the inbox, but for what a program is still writing after a short wait."""
    give_up = time.monotonic() + WAIT_FOR_WRITERS
    while (busy := [d for d in intake.inbox.drops.values() if is_being_written(d.path)]) and time.monotonic() < give_up:
        time.sleep(0.1)
        intake.ready()
    for drop in busy:
        log.warning("inbox/%s is still being written, and is left for the next run.", drop.name)
    return sorted((drop for drop in intake.inbox.drops.values() if drop not in busy), key=Drop.age_order)


def _replan(ledger: Ledger, settings: Settings, outbox: Outbox) -> None:
    def publish(found: Found, settled: bool) -> None:
        outbox.publish(*ledger.publish(found, settled))

    try:
        situation = ledger.situation()
        if not is_ready() and situation.problem.orders:
            publish(repaired(situation), settled=False)
        publish(searched(situation, settings), settled=True)
    except Exception as error:
        log.debug("The replan failed.", exc_info=True)
        raise SiteError(failure(error)) from error
