"""What an open page asks for several times a second: a line of status, and a token that says when to rebuild."""

import time

from ...config.language import tr
from ...daemon.service.queries import Status
from ..style.words import PlantTime, lasting

# The line for now moves on this often, in real seconds: seldom on a real clock, and often on the demo's.
TICK_SECONDS, FAST_TICK_SECONDS = 30, 2


def token(status: Status) -> str:
    tick = time.time() // (FAST_TICK_SECONDS if status.speed > 1 else TICK_SECONDS)
    return f"{status.token} {status.alive} {status.preparing} {status.pace} {hash(status.troubles)} {tick:.0f}"


def status_line(status: Status, clock: PlantTime | None) -> dict[str, str]:
    if not status.alive:
        state, headline = "stopped", tr("Stopped")
    elif status.preparing:
        state, headline = "preparing", tr("Running, preparing")
    elif status.searching:
        state, headline = "improving", tr("Running, still improving")
    else:
        state, headline = "settled", tr("Running, plan settled") if status.version else tr("Running")
    age = lasting(max(0, time.time() - (status.published or 0)))
    details = [
        tr("Plan {version}, {age} old", version=status.version, age=age) if status.version else tr("No plan yet")
    ]
    if clock and status.alive:
        now = clock.words(status.now)
        details.append(tr("{time} (fast clock)", time=now) if status.speed > 1 else now)
    return {"token": token(status), "state": state, "headline": headline, "detail": " · ".join(details)}
