"""What a route is given."""

from typing import NamedTuple

from starlette.requests import Request

from ..data.site_cache import SiteCache
from ..data.visit import Visit


class NoPlan(Exception):
    pass


class Asking(NamedTuple):
    source: SiteCache
    request: Request
    role: str
    form: dict[str, str]

    @property
    def visit(self) -> Visit:
        if not (visit := Visit.of(self.source, self.role)):
            raise NoPlan
        return visit
