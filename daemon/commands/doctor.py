"""`retakt doctor`: what goes wrong in the field. Each check gives a line, and none changes or sends anything."""

import os
import shutil
import socket
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...config import zone_data
from ...config.load import PlantError
from ..alerts.channels import NotSent, switched_on
from ..inbox.shares import is_on_a_share
from ..service import queries
from ..service.standstill import troubles_at_rest
from ..site import Site, SiteError
from ..state.events.checks import CLOCK_SKEW
from ..state.wording import full
from ..store.backups import daily_backups
from ..store.database import reading
from ..store.health import explained
from ..store.records import Records
from ..store.soundness import check_whole, is_sound
from .status import must_exist

SYNCED = ("onedrive", "dropbox", "google drive", "googledrive", "icloud", "mobile documents", "nextcloud")
MEGABYTE = 10**6
SPARE_BYTES = 200 * MEGABYTE


class Finding(NamedTuple):
    is_fine: bool
    text: str


Findings = Iterator[Finding]


def examine(site: Site, host: str, port: int) -> bool:
    """Whether all is well."""
    must_exist(site)
    checks: dict[str, Callable[[Site], Findings]] = {
        "plant": _plant, "database": _database, "backups": _backups, "folders": _folders, "disk": _disk,
        "clock": _clock, "time zones": _zones, "port": partial(_port, host, port), "alerts": _alerts,
    }  # fmt: skip
    is_well = True
    for topic, check in checks.items():
        for is_fine, text in _findings(check, site):
            print(f"{'ok' if is_fine else 'PROBLEM':8}{topic}: {text}")
            is_well &= is_fine
    return is_well


def _findings(check: Callable[[Site], Findings], site: Site) -> Findings:
    try:
        yield from check(site)
    except (SiteError, PlantError) as error:
        yield Finding(False, str(error))
    except OSError as error:
        yield Finding(False, f"{error.filename or site.root} cannot be used: {explained(error)}.")


def _plant(site: Site) -> Findings:
    _, warnings = site.read_plant()
    yield Finding(not warnings, " ".join(warnings) or f"{site.plant.name} is good.")


def _database(site: Site) -> Findings:
    folder, remedy = site.database.resolve().parent, "which damages it sooner or later. Move the site to a local disk"
    if is_on_a_share(folder):
        yield Finding(False, f"It is on a network share, {remedy}, and share or link only inbox/ and outbox/.")
    elif synced := next((part for part in folder.parts if part.lower().startswith(SYNCED)), None):
        yield Finding(False, f"It is in {synced}, a folder that is synchronised, {remedy}.")
    is_whole, troubles = check_whole(site.database), _troubles(site, of_alerts=False)
    yield from (Finding(False, trouble) for trouble in troubles)
    if not troubles:
        yield Finding(True, "It is sound, and the outbox is up to date." if is_whole else "There is none yet.")


def _troubles(site: Site, of_alerts: bool) -> list[str]:
    status = queries.status(site)
    troubles = status.troubles if status.alive else troubles_at_rest(site)
    return [trouble for trouble in troubles if trouble.startswith("Alerts") == of_alerts]


def _backups(site: Site) -> Findings:
    day, path = next(iter(daily_backups(site).items()), (date.min, None))
    if path and not is_sound(path):
        yield Finding(False, f"{path} is damaged. Delete it; a start makes a new one.")
    elif (date.fromisoformat(_day_of_last_plan(site)) - day).days > 1:
        yield Finding(False, "There is none from the day of the last plan. The log says why; a start makes one.")
    else:
        yield Finding(True, f"The latest, of {day}, is sound." if path else "None is due before the first plan.")


def _day_of_last_plan(site: Site) -> str:
    with suppress(SiteError, IndexError):
        return queries.history(site, 1)[0]["now"][:10]
    return date.min.isoformat()


def _folders(site: Site) -> Findings:
    folders = [site.root, site.inbox, site.outbox, site.archive, site.rejected, site.backups]
    faults = list(filter(None, map(_why_unusable, folders)))
    for path in sorted(site.outbox.glob("[!.]*")):
        try:
            path.open("r+b").close()
        except OSError as error:
            faults.append(f"{path} cannot be replaced: {explained(error)}.")
    for path in (site.database, site.journal, site.lock):
        if path.exists() and not os.access(path, os.W_OK):
            faults.append(f"{path} cannot be written by this user. Give it to the user who runs Retakt.")
    yield from (Finding(False, fault) for fault in faults)
    if not faults:
        yield Finding(True, "This user can write to all of them.")


def _why_unusable(folder: Path) -> str | None:
    try:
        if folder.exists() or folder.is_symlink():
            _its_time(folder)
    except OSError as error:
        return f"{folder} cannot be written: {explained(error)}."
    return None


def _its_time(folder: Path) -> float:
    """As a new file there gets it, which on a share is the server's."""
    with tempfile.NamedTemporaryFile(dir=folder, prefix=".doctor-") as file:
        return Path(file.name).stat().st_mtime


def _disk(site: Site) -> Findings:
    """A backup and a restore each need room for a copy."""
    needed = SPARE_BYTES + 2 * (site.database.stat().st_size if site.database.exists() else 0)
    free = shutil.disk_usage(site.database.resolve().parent).free
    remedy = f" Make room for {needed / MEGABYTE:,.0f} MB; old files of archive/ may go." * (free < needed)
    yield Finding(free >= needed, f"{free / MEGABYTE:,.0f} MB are free.{remedy}")


def _clock(site: Site) -> Findings:
    now, zone = int(time.time()), queries.plant(site).zone
    with reading(site.database) as db:
        latest = Records(db).state().latest
    says = f"This computer makes it {full(now, zone)} in {zone.key}"
    if now < latest - CLOCK_SKEW:
        remedy = f"Set the clock, or see `retakt undo {site.as_typed}` for a plan to go back to."
        yield Finding(False, f"{says}, but the site has reached {full(latest, zone)}. {remedy}")
    elif datetime.fromtimestamp(now, zone).year < int(zone_data.version_in_use()[:4]):
        yield Finding(False, f"{says}, which is before its time zone data was made. Set the clock.")
    elif site.inbox.is_dir() and not _why_unusable(site.inbox) and abs(_its_time(site.inbox) - now) > CLOCK_SKEW:
        yield Finding(False, f"{says}, but the inbox's server has another time. Set the clock that is wrong.")
    else:
        yield Finding(True, f"{says}.")


def _zones(_: Site) -> Findings:
    version = zone_data.version_in_use()
    is_recent = date.today().year - int(version[:4]) <= 1
    remedy = " Clocks may have changed since: pip install --upgrade tzdata" * (not is_recent)
    yield Finding(is_recent, f"The data is version {version}.{remedy}")


def _port(host: str, port: int, site: Site) -> Findings:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        if queries.status(site).alive:
            yield Finding(True, f"{port} is in use, as it is while this site's dashboard runs.")
        else:
            yield Finding(False, f"{port} on {host} cannot be used: {explained(error)}. Choose another with --port.")
    else:
        yield Finding(True, f"{port} on {host} is free.")


def _alerts(site: Site) -> Findings:
    if not (channels := switched_on(queries.plant(site))):
        yield Finding(True, "They are off. [alerts] in the plant switches them on.")
    for name, channel in channels.items():
        try:
            yield Finding(True, f"By {name}, through {channel.server().hostname}.")
        except NotSent as why:
            yield Finding(False, f"None can be sent by {name} from here: {why}.")
    yield from (Finding(False, trouble) for trouble in (_troubles(site, of_alerts=True) if channels else ()))
