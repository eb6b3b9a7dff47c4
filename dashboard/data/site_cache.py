"""The site as all open pages share it: each plan is read once, however many are looking."""

import threading
from functools import lru_cache
from pathlib import Path
from time import monotonic
from typing import ClassVar

from ...daemon.document import Heading
from ...daemon.service import queries
from ...daemon.site import Site
from ...daemon.store.odds import Odds
from ..style.words import PlantTime
from .indexed_plan import Schedule

STATUS_SECONDS = 0.25


class SiteCache:
    # Streamlit has no way to hand an object to its script.
    current: ClassVar["SiteCache"]

    def __init__(self, site: Site) -> None:
        self.site = site
        self._status: tuple[float, queries.Status] | None = None
        self._latest: Schedule | None = None
        self._reading = threading.Lock()
        self._odds = lru_cache(maxsize=1)(lambda _: queries.odds(site))
        self._earlier = lru_cache(maxsize=2)(self._read)

    @classmethod
    def open(cls, root: Path) -> "SiteCache":
        cls.current = cls(Site(root))
        return cls.current

    def status(self) -> queries.Status:
        if self._status is None or monotonic() > self._status[0]:
            self._status = monotonic() + STATUS_SECONDS, queries.status(self.site)
        return self._status[1]

    def latest(self) -> Schedule | None:
        with self._reading:
            if self._latest is None or self._latest.version != self.status().version:
                self._latest = self._read(None)
            return self._latest

    def odds(self) -> Odds | None:
        return self._odds(self.status().token)

    def settled(self) -> Heading | None:
        """The last settled plan: only those are compared with a price-blind one."""
        latest = self._latest
        if latest and latest.document["settled"]:
            return latest.document
        return next((heading for heading in queries.history(self.site, 2) if heading["settled"]), None)

    @property
    def name(self) -> str:
        return (self._latest and self._latest.document["plant"]) or self.site.root.name

    @property
    def time(self) -> PlantTime | None:
        """The plant's clock, once a plan has been read."""
        return self._latest.time if self._latest else None

    def plan(self, version: int) -> Schedule | None:
        """None if it is no longer kept."""
        latest = self._latest
        return latest if latest and latest.version == version else self._earlier(version)

    def _read(self, version: int | None) -> Schedule | None:
        document = queries.plan(self.site, version)
        return Schedule(document) if document else None
