"""One round: it notes what is new, and then sends what is unsent."""

import logging
import time
from contextlib import suppress

from ...config.load import PlantError, load_plant
from ...config.plant import Plant
from ..site import Site, SiteError
from ..store.database import reading
from ..store.health import Health
from ..store.lock import is_alive
from ..store.records import Records
from .ledger import Ledger, read_ledger, write_ledger
from .noticing import news

log = logging.getLogger(__name__)

FIRST_RETRY, LAST_RETRY = 2.0, 900.0  # seconds
MOST_UNSENT = 200


class Courier:
    """There is a `ledger` while alerts are on."""

    def __init__(self, site: Site, health: Health) -> None:
        self._site, self._health = site, health
        self.ledger = read_ledger(site.alerts)
        self._retries: dict[str, tuple[float, float]] = {}  # by channel: when, and after how long

    @property
    def retries(self) -> list[float]:
        return [at for at, _ in self._retries.values()]

    def go_round(self, plant: Plant, now: int) -> None:
        if not (ledger := self.ledger):
            return
        from .channels import switched_on  # the libraries for mail and TLS are slow to import

        with self._health.watching("alerts", "Alerts cannot be kept", "It is tried again."):
            found = news(self._site.database, self._health.troubles, plant, ledger, now)
            ledger.unsent = {name: [*ledger.unsent.get(name, ()), *found] for name in switched_on(plant)}
            self._retries = {name: retry for name, retry in self._retries.items() if name in ledger.unsent}
            ledger.failures = {name: why for name, why in ledger.failures.items() if name in ledger.unsent}
            for name, unsent in ledger.unsent.items():
                if len(unsent) > MOST_UNSENT:
                    log.warning("The %d oldest alerts by %s are given up.", len(unsent) - MOST_UNSENT, name)
                    del unsent[:-MOST_UNSENT]
            write_ledger(self._site.alerts, ledger)
            for name in ledger.unsent:
                self._send(name, plant, ledger)
            write_ledger(self._site.alerts, ledger)
            self._health.keep_only("alerts by ", troubles := ledger.troubles(plant))
            for name, trouble in troubles.items():
                self._health.report(f"alerts by {name}", trouble)

    def _send(self, name: str, plant: Plant, ledger: Ledger) -> None:
        from .channels import CHANNELS, NotSent

        channel, unsent = CHANNELS[name], ledger.unsent[name]
        retry_at, waited = self._retries.get(name, (0.0, FIRST_RETRY / 2))
        if time.monotonic() < retry_at:
            return
        self._retries = {other: retry for other, retry in self._retries.items() if other != name}
        try:
            channel.server()
            while unsent:
                refused = channel.send(plant, unsent[0])
                ledger.refused = refused if name == "e-mail" else ledger.refused
                del unsent[0]
                write_ledger(self._site.alerts, ledger)
        except NotSent as why:
            if why.is_refusal:
                unsent.append(unsent.pop(0))  # or it would hold up the rest
            wait = min(LAST_RETRY, 2 * waited)
            self._retries = self._retries | {name: (time.monotonic() + wait, wait)}
            ledger.failures[name] = str(why)
        else:
            ledger.failures.pop(name, None)


def tell_of_failure(site: Site, error: SiteError | PlantError) -> None:
    """Of a run that ends with this error. A service that starts it again and again has it told once."""
    health = Health()
    health.troubles = {"plant" if isinstance(error, PlantError) else "start": str(error)}
    courier = Courier(site, health)
    if courier.ledger and not is_alive(site) and (plant := _any_plant(site)):
        courier.go_round(plant, int(time.time()))


def _any_plant(site: Site) -> Plant | None:
    with suppress(PlantError):
        return load_plant(site.plant)
    with suppress(SiteError, ValueError), reading(site.database) as db:
        return Records(db).plant()
    return None
