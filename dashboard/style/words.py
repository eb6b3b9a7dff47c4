"""Times, durations and amounts as a planner reads them. Times are in the plant's zone, whatever the browser's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from ...solvers.timeline import DAY, HOUR


@dataclass(frozen=True)
class PlantTime:
    zone: ZoneInfo

    def exact(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone)

    def local(self, moment: float) -> datetime:
        """Without its zone, so that no widget converts it to the browser's."""
        return self.exact(moment).replace(tzinfo=None)

    def moment(self, local: datetime) -> int:
        return int(local.replace(tzinfo=self.zone).timestamp())

    def axis(self, moment: float) -> str:
        """Plotly would read a number in the browser's zone, but takes this text as it stands."""
        return self.local(moment).isoformat(" ", "seconds")

    def words(self, moment: float) -> str:
        local = self.local(moment)
        return f"{local:%a} {local.day} {local:%b %H:%M}"

    def between(self, start: int, end: int) -> str:
        last = self.local(end)
        same_day = self.local(start).date() == last.date()
        return f"{self.words(start)} to {f'{last:%H:%M}' if same_day else self.words(end)}"


def lasting(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds >= 3 * DAY:
        return f"{seconds / DAY:,.1f} days"
    if seconds >= 10 * HOUR:
        return f"{seconds / HOUR:.0f} h"
    return " ".join(f"{number} {unit}" for number, unit in ((hours, "h"), (minutes, "min")) if number)


def shift(seconds: float) -> str:
    return f"{lasting(abs(seconds))} {'later' if seconds > 0 else 'earlier'}" if seconds else "same time"


def amount(value: float, unit: str = "", signed: bool = False) -> str:
    """Whole numbers, but for small ones."""
    digits = 0 if abs(value) >= 100 or round(value, 2) == round(value) else 1 if unit in ("h", "kW", "kWh") else 2
    number = f"{round(value, digits) or 0.0:{'+' if signed and round(value, digits) else ''},.{digits}f}"
    return f"{number.replace('-', '−')} {unit}".strip()


def some(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
