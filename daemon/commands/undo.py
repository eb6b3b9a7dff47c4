"""`retakt undo`."""

import time

from ..inbox import requests
from ..outbox.headline import plan_line
from ..service import queries
from ..service.once import run_request
from ..site import Site, SiteError
from ..state.wording import full

# In seconds.
PATIENCE, POLL = 120.0, 0.1


def undo(site: Site, file: str | None, version: int | None) -> None:
    """Through the running daemon, if there is one. Raises SiteError if it cannot be done."""
    if (file is None) == (version is None):
        raise SiteError(f"Name either a file to take back, or a plan with --to.{_choices(site)}")
    if not site.database.exists():
        raise SiteError(f"{site.root} has taken no file yet, so there is nothing to undo.")
    is_alive = queries.status(site).alive
    name = requests.send(site, [{"action": "undo", "file": file, "version": version}], "undo.json")
    try:
        if not is_alive:
            run_request(site, name)
        fate = _fate(site, name)
    finally:
        (site.inbox / name).unlink(missing_ok=True)
    if fate.outcome == "refused":
        # The user reads the refusal here, so it need not wait in rejected/.
        for kept in (fate.kept_as, f"{fate.kept_as}.error.txt"):
            (site.root / kept).unlink(missing_ok=True)
        raise SiteError(f"Nothing was undone: {fate.error}")
    print(*fate.notes)
    if not is_alive and version is None:
        print(f"The plan is repaired. To search for a better one: retakt run {site.as_typed} --once")


def _fate(site: Site, name: str) -> queries.DroppedFile:
    give_up = time.monotonic() + PATIENCE
    while (fate := queries.fate(site, name)).outcome == "waiting":
        if time.monotonic() > give_up or not queries.status(site).alive:
            raise SiteError(
                f"Retakt has not taken the request, so nothing was undone. See: retakt status {site.as_typed}"
            )
        time.sleep(POLL)
    return fate


def _choices(site: Site) -> str:
    if not site.database.exists():
        return ""
    zone = queries.plant(site).zone
    files = [
        f"\n  {file.name}  {full(file.at or 0, zone)}, {file.role or 'inbox'}: {'; '.join(file.said[:3])}".rstrip(": ")
        for file in queries.files(site, 30)
        if file.outcome == "taken" and file.changed and not file.undone
    ]
    plans = [f"\n  {plan_line(plan)}" for plan in queries.history(site, 5) if plan["settled"]]
    return f"\nThe latest files:{''.join(files[:5])}\nThe latest plans:{''.join(plans)}"
