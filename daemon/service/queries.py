"""All that can be known of a site without changing it. Safe from any thread or process, daemon running or not."""

import json
import sqlite3
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, Literal

from ..document import Document, Heading
from ..inbox.demo_pace import read_pace
from ..inbox.requests import role_of
from ..outbox.old_plans import heading_with_todays_fields, with_todays_fields
from ..site import Site
from ..store.database import reading
from ..store.lock import is_alive
from .heartbeat import read_heartbeat

if TYPE_CHECKING:
    from ...config.plant import Plant
    from ..inbox.apply_file import Applied
    from ..inbox.requests import Rows
    from ..outbox.weeks import Week
    from ..planning.quote import Quote
    from ..store.history import History
    from ..store.odds import Odds


@dataclass(frozen=True)
class Status:
    alive: bool
    searching: bool  # the latest plan is still being improved
    preparing: bool  # the fast search is still being compiled
    troubles: tuple[str, ...]  # what stands in the daemon's way, a sentence or two each
    now: int  # the site's time in epoch seconds, which a set clock makes differ from the computer's
    speed: float  # of the site's clock
    version: int | None  # of the latest plan
    published: float | None  # when, by the computer's clock
    token: tuple[int, ...]  # changes with each plan, its odds, and each file taken or refused
    demo: bool = False
    pace: float = 1.0  # of the demo: 0 while it is paused, 1 at its usual speed


@dataclass(frozen=True)
class DroppedFile:
    name: str
    outcome: Literal["waiting", "taken", "refused", "unknown"]
    at: int | None = None  # the site's time in epoch seconds
    kept_as: str = ""  # under the site's folder
    rows: int = 0
    changed: int = 0  # rows that told something new; with none, no plan follows
    version: int | None = None  # the first plan that includes it, once there is one
    notes: Sequence[str] = ()  # how it was read
    error: str = ""  # the text of NAME.error.txt
    faults: Sequence[Sequence[str]] = ()  # place, column, cause, remedy
    warnings: Sequence[str] = ()
    set_aside_as: str | None = None  # where its bad rows are, if it was taken without them
    said: Sequence[str] = ()  # what it did, in a planner's words
    undone: bool = False

    @property
    def role(self) -> str:
        return role_of(self.name)

    @property
    def in_rejected(self) -> str:
        return self.set_aside_as or self.kept_as


@dataclass(frozen=True)
class RejectedOrder:
    order: str
    product: str | None
    quantity: float
    revenue: float
    due: datetime | None
    reason: str
    at: int


def status(site: Site) -> Status:
    """Cheap enough to ask several times a second."""
    alive, heartbeat, pace = is_alive(site), read_heartbeat(site), read_pace(site)
    with reading(site.database) as db:
        latest = db.execute("SELECT version, published FROM plans ORDER BY version DESC LIMIT 1").fetchone()
        last_file = db.execute("SELECT max(id) FROM files").fetchone()[0]
        with_odds = db.execute("SELECT max(version) FROM odds").fetchone()[0]
    version, published = latest or (None, None)
    return Status(
        alive=alive,
        searching=alive and heartbeat.searching,
        preparing=alive and heartbeat.preparing,
        troubles=heartbeat.troubles if alive else (),
        now=int(heartbeat.pace.now()),
        speed=heartbeat.pace.speed,
        version=version,
        published=published,
        token=(version or 0, last_file or 0, with_odds or 0),
        demo=pace is not None,
        pace=1.0 if pace is None else pace,
    )


def plan_json(site: Site, version: int | None = None) -> bytes | None:
    """The bytes of schedule.json for the latest plan, or for a `version` that `history` lists."""
    with reading(site.database) as db:
        query = "SELECT document FROM plans WHERE version = coalesce(?, (SELECT max(version) FROM plans))"
        found = db.execute(query, (version,)).fetchone()
    return zlib.decompress(found[0]) if found else None


def plan(site: Site, version: int | None = None) -> Document | None:
    data = plan_json(site, version)
    return with_todays_fields(json.loads(data)) if data else None


def history(site: Site, limit: int = 1000) -> list[Heading]:
    """The latest plan and the settled ones kept, newest first."""
    with reading(site.database) as db:
        rows = db.execute("SELECT heading FROM plans ORDER BY version DESC LIMIT ?", (limit,))
        return [heading_with_todays_fields(json.loads(heading)) for (heading,) in rows]


def odds(site: Site) -> "Odds | None":
    """The latest, which follow a moment after their plan has settled."""
    from ..store.odds import latest_odds

    with reading(site.database) as db:
        return latest_odds(db)


def shift_start(site: Site) -> tuple[int, int] | None:
    """When the shift began, and the version of the settled plan in force then, or else of the first."""
    from ..state.shift_change import shift_began
    from ..store.records import Records

    with reading(site.database) as db:
        records = Records(db)
        if not (kept := records.checkpoints()) or not (stored := records.plant()):
            return None
        began = shift_began(stored, max(int(read_heartbeat(site).pace.now()), kept[-1][1]))
        return began, records.in_force_at(began) or kept[0][0]


def files(site: Site, limit: int = 100) -> list[DroppedFile]:
    """The files taken or refused, newest first."""
    return _files(site, "1", (), limit)


def refusals(site: Site, limit: int = 100) -> list[DroppedFile]:
    """Refused files, and rows set aside, that nobody has dealt with: still in rejected/, and not taken since."""
    put_right = (
        "SELECT 1 FROM files later WHERE later.id > files.id AND later.error IS NULL "
        "AND later.name IN (files.name, substr(files.set_aside_as, length('rejected/') + 1))"
    )
    refused = _files(site, f"(error IS NOT NULL OR set_aside_as IS NOT NULL) AND NOT EXISTS ({put_right})", (), limit)
    return [file for file in refused if (site.root / f"{file.in_rejected}.error.txt").exists()]


def fate(site: Site, name: str) -> DroppedFile:
    """What became of the file last dropped under `name`."""
    if (site.inbox / name).exists():
        return DroppedFile(name, "waiting")
    return next(iter(_files(site, "name = ?", (name,), 1)), DroppedFile(name, "unknown"))


def rejected_orders(site: Site, limit: int = 200) -> list[RejectedOrder]:
    """Orders that settled plans rejected, newest first. Later plans leave them out, but `accept` brings one back."""
    from ..store.records import Records

    with reading(site.database) as db:
        return [
            RejectedOrder(
                o.name, o.terms.product, o.terms.quantity, o.terms.revenue, _moment(o.terms.due), o.reason, at
            )
            for o, at in Records(db).rejected(limit)
        ]


def what_happened(site: Site, days: float | None = None) -> "History":
    """In the site's last so many days, or ever."""
    from ..store.history import history
    from ..store.records import Records

    with reading(site.database) as db:
        records = Records(db)
        state = records.state()
        return history(
            records, records.plant() or plant(site), state, state.latest - round(days * 86400) if days else 0
        )


def weeks(site: Site, count: int = 12) -> "list[Week]":
    """What was reported in each of the site's last weeks, oldest first."""
    from ..outbox import weeks as by_week
    from ..store.records import Records

    with reading(site.database) as db:
        records = Records(db)
        return by_week.weeks(records, records.plant() or plant(site), records.state(), count)


def plant(site: Site) -> "Plant":
    """The plant in force: the last good one. Raises PlantError if there has never been one."""
    from .site_copy import plant_in_force

    return plant_in_force(site)


def products(site: Site) -> list[str]:
    """What can be ordered: the plant's products, and those that route files added."""
    from ..store.records import Records

    with reading(site.database) as db:
        return list({**plant(site).products, **Records(db).state().product_routes})


def preview(site: Site, name: str, data: bytes) -> "Applied":
    """How the daemon would read a file, and what it would tell of it, were it dropped now. Raises Refused."""
    from .site_copy import copy_of

    with copy_of(site) as what_if:
        return what_if.take(name, data)


def quote(
    site: Site,
    content: "Rows | bytes",
    seconds: float | None = None,
    name: str = "quote.json",
    confidence: float | None = None,
) -> "Quote":
    """What `content` would do to the plan, were it dropped now. Raises Refused if the daemon would refuse it.

    With 0 `seconds` the plan is only repaired, which is quick enough for a bar that is being dragged.
    """
    from .site_copy import copy_of, quoted

    with copy_of(site) as what_if:
        return quoted(site, what_if, content, name, seconds, confidence)


def foreseen(site: Site, rows: "Rows", seconds: float = 0) -> Document:
    """The plan of a `quote`, in half the time: it is compared only with the last settled one, in its `changes`."""
    from ...solvers.settings import Settings
    from ..inbox.requests import as_bytes
    from .site_copy import copy_of

    with copy_of(site) as what_if:
        what_if.take("trial.json", as_bytes(rows))
        return what_if.reviewed(Settings(seconds=seconds) if seconds else None).document


def scenario(site: Site, files: Sequence[tuple[str, bytes]], seconds: float | None = None) -> "Quote":
    """What these files would do together; one may be another plant. Raises Refused or PlantError."""
    from ..planning import scenario as trying
    from .site_copy import copy_of

    with copy_of(site) as what_if:
        return trying.scenario(what_if, files, trying.SCENARIO_SECONDS if seconds is None else seconds)


def _moment(seconds: int | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)


def _files(site: Site, condition: str, values: tuple[Any, ...], limit: int) -> list[DroppedFile]:
    with reading(site.database) as db:
        latest = db.execute("SELECT coalesce(max(version), 0) FROM plans").fetchone()[0]
        db.row_factory = sqlite3.Row
        found = db.execute(f"SELECT * FROM files WHERE {condition} ORDER BY id DESC LIMIT ?", (*values, limit))
        return [_dropped(file, latest) for file in found]


def _dropped(file: sqlite3.Row, latest: int) -> DroppedFile:
    is_planned = (file["changed"] or file["effect"]) and latest > file["after_version"]
    return DroppedFile(
        **{column: file[column] for column in ("name", "at", "kept_as", "rows", "changed", "set_aside_as")},
        **{column: json.loads(file[column] or "[]") for column in ("notes", "faults", "warnings", "said")},
        outcome="taken" if file["error"] is None else "refused",
        version=file["after_version"] + 1 if is_planned else None,
        error=file["error"] or "",
        undone=bool(file["undone"]),
    )
