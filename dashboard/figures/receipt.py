"""What became of a request, in words that claim no more than is so."""

from collections.abc import Callable

from ...config.language import tr
from ...daemon.service.queries import DroppedFile
from ..data.indexed_plan import Schedule
from ..style.markup import Html, note
from ..style.told import told
from ..style.words import capital

# Given a plan that includes the request: what it still leaves to be said, if anything.
Reservation = Callable[[Schedule], str | None]


def faults(file: DroppedFile) -> str:
    return " ".join(f"{capital(told(cause))}. {told(remedy)}" for *_, cause, remedy in file.faults[:3]) or file.error


def outcome(
    what: str, file: DroppedFile, alive: bool, reservation: str | None = None, *more: Html | None
) -> tuple[str, Html]:
    """A tone, and the message."""
    doubts = [text for text in (reservation, *map(told, file.warnings[:3])) if text]
    if file.outcome == "refused":
        tone, headline, details = "bad", tr("Refused: {what}"), [faults(file)]
    elif file.outcome != "taken":
        waits = tr("In the inbox.") if alive else tr("It waits until Retakt is started.")
        tone, headline, details = "info", tr("Sent: {what}"), [waits]
    elif file.changed and file.version is None:
        tone, headline, details = "info", tr("Taken in: {what}"), [tr("The plan is being repaired.")]
    elif doubts:
        tone, headline, details = "warn", tr("Taken in: {what}"), doubts
    elif file.version is None:
        tone, headline, details = "good", tr("Nothing new: {what}"), [tr("Retakt knew this already.")]
    else:
        tone, headline, details = (
            "good",
            tr("Done: {what}"),
            [tr("In effect from plan {version}.", version=file.version)],
        )
    return tone, note(tone, headline.format(what=what), *details, *more)
