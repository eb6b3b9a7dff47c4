"""Times, durations and amounts as a planner reads them. Times are in the plant's zone, whatever the browser's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from ...config.language import months, number, tr, trn, weekdays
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

    def midnight(self, day: date, days_on: int = 0) -> int:
        return self.moment(datetime.combine(day + timedelta(days_on), time()))

    def axis(self, moment: float) -> str:
        """Plotly would read a number in the browser's zone, but takes this text as it stands."""
        return self.local(moment).isoformat(" ", "seconds")

    def clock(self, moment: float) -> str:
        return f"{self.local(moment):%H:%M}"

    def words(self, moment: float, year: bool = False) -> str:
        return f"{day(self.local(moment), year)} {self.clock(moment)}"

    def due(self, moment: int, year: bool = False) -> str:
        """What is due at midnight is due on the day before."""
        return day(self.local(moment - 1), year) if self.local(moment).time() == time() else self.words(moment, year)

    def between(self, start: int, end: int) -> str:
        last = self.words(end)
        if self.local(start).date() == self.local(max(start, end - 1)).date():
            last = "24:00" if self.local(end).date() > self.local(start).date() else self.clock(end)
        return tr("{start} to {end}", start=self.words(start), end=last)


def day_pattern() -> str:
    return tr("{weekday} {day} {month}")


def day(when: date, year: bool = False) -> str:
    pattern = tr("{weekday} {day} {month} {year}") if year else day_pattern()
    return pattern.format(
        weekday=weekdays()[when.weekday()], day=when.day, month=months()[when.month - 1], year=when.year
    )


def lasting(seconds: float) -> str:
    if seconds < 60:
        return tr("{n} s", n=round(seconds))
    if seconds >= 3 * DAY:
        return tr("{n} days", n=number(round(seconds / DAY, 1)))
    whole, minutes = (round(seconds / HOUR), 0) if seconds >= 10 * HOUR else divmod(round(seconds / 60), 60)
    return " ".join([tr("{n} h", n=whole)] * bool(whole) + [tr("{n} min", n=minutes)] * bool(minutes))


def hours(seconds: float) -> str:
    """Of work, which nobody counts in days of 24 hours."""
    return tr("{n} h", n=number(round(seconds / HOUR, 1 if seconds < 100 * HOUR else None)))


def shift(seconds: float) -> str:
    if not seconds:
        return tr("same time")
    length = lasting(abs(seconds))
    return tr("{length} later", length=length) if seconds > 0 else tr("{length} earlier", length=length)


def amount(value: float, unit: str = "", signed: bool = False) -> str:
    """Whole numbers, but for small ones."""
    digits = 0 if abs(value) >= 100 or round(value, 2) == round(value) else 1 if unit in ("h", "kW", "kWh") else 2
    text = number(round(value, digits) or 0.0, f"{'+' if signed and round(value, digits) else ''},.{digits}f")
    return f"{text.replace('-', '−')} {unit}".strip()


def as_typed(value: float) -> str:
    return number(value, ".10g")


def typed_number(text: str) -> float | None:
    """With either decimal mark. The language's own mark for thousands is that where it can be: 1,500 but 1,5."""
    text, thousands = "".join(text.split()).replace("−", "-"), number(1000)[1]
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{number(0.5)[1]}\d+)?", text):
        text = text.replace(thousands, "")
    return float(text.replace(",", ".")) if re.fullmatch(r"-?(\d{1,12}([.,]\d*)?|[.,]\d+)", text) else None


def percent(share: float) -> str:
    return f"{share:.0%}"


def orders(count: int) -> str:
    return trn("{n} order", "{n} orders", count)


def some(names: Sequence[str], most: int = 3) -> str:
    first = ", ".join(names[:most])
    return tr("{names} and {n} more", names=first, n=number(len(names) - most)) if len(names) > most else first


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
