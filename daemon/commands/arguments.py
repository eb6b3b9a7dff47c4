"""Arguments that several commands take."""

from datetime import datetime
from pathlib import Path

from ..reading import MAX_BYTES
from ..reading.limits import FIRST_YEAR, LAST_YEAR
from ..service import queries
from ..site import Site, SiteError
from ..state.times import epoch, moment_of


def given_time(site: Site, text: str | None) -> int | None:
    if text is None:
        return None
    moment = given_moment(text)
    return epoch(moment) if moment.tzinfo else moment_of(moment, queries.plant(site).zone)


def given_moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise SiteError(f"--now {text} is not a time. Write it like 2027-01-04T06:00.") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise SiteError(f"--now {text} is not between {FIRST_YEAR} and {LAST_YEAR}. Check the year.")
    return moment


def given_solver(name: str) -> str:
    from ...solvers.solve import SOLVERS

    if name not in SOLVERS:
        raise SiteError(f"There is no solver called {name}. Choose from {', '.join(SOLVERS)}.")
    return name


def given_file(path: Path) -> bytes:
    """Up to a byte more than a file may hold, which is enough to have it refused."""
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)
