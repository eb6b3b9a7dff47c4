"""Cells that hold a date or a moment."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ..faults import Unreadable, quoted
from ..limits import FIRST_YEAR, LAST_YEAR
from ..table import Cell
from .zones import named_zone

MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio stycznia",
    "february februar février febrero fevereiro febbraio lutego",
    "march märz maerz mrz mars marzo março marca",
    "april avril abril aprile kwietnia",
    "may mai mayo maio maggio maja",
    "june juni juin junio junho giugno czerwca",
    "july juli juillet julio julho luglio lipca",
    "august août agosto sierpnia",
    "september septembre septiembre setembro settembre września",
    "october oktober octobre octubre outubro ottobre października",
    "november novembre noviembre novembro listopada",
    "december dezember décembre diciembre dezembro dicembre grudnia",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, 99)
    if name[:length] != "jui"
}
# What may follow a date and says nothing: its weekday, or a full stop.
TRAILER = r"(?: ?\([月火水木金土日]\)| ?\(?(?:星期|周)[一二三四五六日天]\)?| ?r\.|\.(?= |$))?"
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|mo|di|mi|do|fr|sa|so)\.?,? +"
DAY_FORMS = [
    re.compile(f"(?:{WEEKDAY})?{form}(?![0-9]){TRAILER}")
    for form in (
        r"(?P<y>\d{4}) ?[-/.年] ?(?P<m>\d\d?) ?[-/.月] ?(?P<d>\d\d?)(?: ?[日号])?",
        r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4}|\d\d)",
        r"(?P<a>\d\d?)/(?P<b>\d\d?)/(?P<y>\d{4}|\d\d)",
        r"(?P<a>\d\d?)-(?P<b>\d\d?)-(?P<y>\d{4})",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?(?: de)?[ -]?(?P<m>[^\W\d]{3,12})\.?,?(?: de)?[ -]?(?P<y>\d{4}|\d\d(?!:))",
        r"(?P<m>[a-zä]{3,9})\.? (?P<d>\d\d?)(?:st|nd|rd|th)?,? (?P<y>\d{4})",
    )
]
CLOCK = re.compile(
    r"[t, _]*(?:at |um )?(?P<chinese>上午|下午|晚上)? ?(?P<h>\d\d?)"
    r"(?:[:h时時点](?P<m>\d\d)分?(?::?(?P<s>\d\d)秒?(?:[.,]\d+)?)?|[h时時点]|(?= ?[ap]\.?m| ?uhr)|(?P<packed>\d{4}))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr)? ?\(?(?P<zone>[a-z/_]*(?: ?[+-]\d\d?:?(?:\d\d)?)?)\)?"
)
# Most cells are a date without spaces and a plain time. These take a short cut, as a file may hold half a million.
USUAL = re.compile(r"([0-9./-]{6,10})[ T]((?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9])?)(Z|[+-][0-9:]{5})?")
DAY_FIRST = re.compile(r"^[^\d\n]{0,12}(?:1[3-9]|2\d|3[01])[/-](?:0?[1-9]|1[0-2])[/-]\d\d", re.MULTILINE)
MONTH_FIRST = re.compile(r"^[^\d\n]{0,12}(?:0?[1-9]|1[0-2])[/-](?:1[3-9]|2\d|3[01])[/-]\d\d", re.MULTILINE)
EXCEL_EPOCH = datetime(1899, 12, 30)
MAX_LENGTH = 80


class Stamp(NamedTuple):
    """What a cell says. `fold` tells which of two equal local times it is, where the cell says so."""

    wall: datetime
    has_time: bool = True
    zone: tzinfo | None = None
    fold: int | None = None

    def instants(self, zone: tzinfo) -> list[datetime]:
        """One as a rule; two in the hour that repeats in autumn; none in the hour that spring leaves out."""
        zone, day = self.zone or zone, self.wall.date()
        if steady := steady_offset(zone, day):
            return [datetime.combine(day, self.wall.time(), steady)]
        first, second = (zone.utcoffset(self.wall.replace(fold=fold)) or timedelta() for fold in (0, 1))
        offsets = [first] if first == second or not self.has_time else [first, second] if first > second else []
        if len(offsets) == 2 and self.fold is not None:
            offsets = [offsets[self.fold]]
        # Python compares two times of one zone by their clock alone, so rows carry plain offsets.
        return [self.wall.replace(tzinfo=timezone(offset)) for offset in offsets]


@lru_cache(maxsize=4096)
def steady_offset(zone: tzinfo, day: date) -> timezone | None:
    """None on the days around a clock change."""
    before, after = (zone.utcoffset(datetime.combine(day, time.min) + timedelta(days=days)) for days in (-1, 2))
    return timezone(before) if before is not None and before == after else None


def day_orders(cells: Iterable[Cell]) -> set[str]:
    """The orders of day and month that these cells prove: 13/01/2027 proves "dmy"."""
    texts = (cell for cell in cells if isinstance(cell, str))
    starts = "\n".join({text[:24] for text in texts if "/" in text or "-" in text[1:3]})
    return {order for order, proof in (("dmy", DAY_FIRST), ("mdy", MONTH_FIRST)) if proof.search(starts)}


def moment(stamp: Stamp, zone: tzinfo, day_end: bool = False) -> datetime:
    """`day_end` is for due dates, where a date alone means the midnight that ends it."""
    if day_end and not stamp.has_time:
        stamp = stamp._replace(wall=stamp.wall + timedelta(days=1))
    instants = stamp.instants(zone)
    if not instants:
        raise skipped_hour(stamp)
    if len(instants) > 1:
        remedy = f"Add the offset: {' or '.join(instant.isoformat(' ', 'minutes') for instant in instants)}."
        raise Unreadable(f"{stamp.wall:%Y-%m-%d %H:%M} comes twice, as the clocks go back that night", remedy)
    return instants[0]


def moment_reader(zone: tzinfo, day_order: str | None, day_end: bool) -> Callable[[Cell], datetime]:
    """`moment` for a whole column, in a tenth of the time where a cell's day and its time have each come before."""
    days: dict[str, tuple[date, timezone]] = {}
    clocks: dict[str, time] = {}

    def read(cell: Cell) -> datetime:
        if not isinstance(cell, str):
            return _from_workbook(cell, zone) or moment(read_stamp(cell, day_order), zone, day_end)
        head, _, tail = cell.replace("T", " ", 1).partition(" ")
        if head in days and tail in clocks:
            (day, steady), clock = days[head], clocks[tail]
            return datetime.combine(day, clock, clock.tzinfo or steady)
        stamp = read_stamp(cell, day_order)
        instant = moment(stamp, zone, day_end)
        if tail and _is_only_the_day(head, day_order, stamp) and (offset := steady_offset(zone, instant.date())):
            days[head] = instant.date(), offset
            clocks[tail] = instant.timetz() if stamp.zone else instant.time()
        return instant

    return read


def _from_workbook(cell: Cell, zone: tzinfo) -> datetime | None:
    if isinstance(cell, datetime) and FIRST_YEAR <= cell.year <= LAST_YEAR and not cell.microsecond:
        steady = steady_offset(zone, cell.date())
        return steady and datetime.combine(cell, cell.time(), steady)
    return None


def _is_only_the_day(head: str, day_order: str | None, stamp: Stamp) -> bool:
    """Whether the rest of the cell would mean the same after any other day, as 24:00 and CET would not."""
    try:
        return _day(head, day_order).date() == stamp.wall.date() and not isinstance(stamp.zone, ZoneInfo)
    except (ValueError, Unreadable):
        return False


def skipped_hour(stamp: Stamp) -> Unreadable:
    cause = f"{stamp.wall:%Y-%m-%d %H:%M} does not exist, as the clocks go forward that night"
    return Unreadable(cause, "Give a time before or after the change, or add an offset.")


def read_stamp(cell: Cell, day_order: str | None) -> Stamp:
    try:
        stamp = _stamp(cell, day_order)
    except (ValueError, OverflowError, OSError):
        raise Unreadable(f"{quoted(cell)} is not a date", "Write it like 2027-01-31 or 2027-01-31 14:30.") from None
    if not FIRST_YEAR <= stamp.wall.year <= LAST_YEAR:
        remedy = f"Give a date from {FIRST_YEAR} to {LAST_YEAR}, or leave the cell empty."
        raise Unreadable(f"{quoted(cell)} is in the year {stamp.wall.year}", remedy)
    return stamp


def _stamp(cell: Cell, day_order: str | None) -> Stamp:
    if isinstance(cell, datetime):
        return Stamp(_to_the_second(cell))
    if isinstance(cell, date):
        return Stamp(datetime.combine(cell, time.min), has_time=False)
    text = str(cell)
    if odata := re.fullmatch(r"/Date\((\d{12,13})\)/", text):
        stamp = _from_number(float(odata[1]))  # SAP gives a date as its midnight in UTC
        return stamp if int(odata[1]) % 86_400_000 else Stamp(stamp.wall, has_time=False)
    if usual := USUAL.fullmatch(text):
        wall = datetime.combine(_day(usual[1], day_order), time.fromisoformat(usual[2]))
        return Stamp(wall, True, *named_zone(usual[3].lower())) if usual[3] else Stamp(wall)
    if len(text) > MAX_LENGTH:
        raise ValueError(text)
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return _from_number(float(text.replace(",", ".")))
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    day = next(filter(None, (form.match(text) for form in DAY_FORMS)), None)
    if day is None:
        raise ValueError(text)
    midnight = _day(day[0], day_order)
    return at_clock(midnight, text[day.end() :]) if day.end() < len(text) else Stamp(midnight, has_time=False)


@lru_cache(maxsize=4096)
def _day(text: str, day_order: str | None) -> datetime:
    day = next(filter(None, (form.fullmatch(text) for form in DAY_FORMS)), None)
    if day is None:
        raise ValueError(text)
    return _midnight(day.groupdict(), day_order, text)


def _from_number(number: float) -> Stamp:
    """Excel counts days; SAP writes 20270131; programs count seconds or milliseconds from 1970."""
    if 10_000 <= number < 3_000_000:
        return Stamp(_to_the_second(EXCEL_EPOCH + timedelta(days=number)), has_time=not number.is_integer())
    if 1e7 <= number < 1e8:
        return Stamp(datetime.strptime(f"{number:.0f}", "%Y%m%d"), has_time=False)
    if number < 1e9:
        raise ValueError(number)
    instant = datetime.fromtimestamp(round(number / 1000 if number > 1e11 else number), UTC)
    return Stamp(instant.replace(tzinfo=None), zone=UTC)


def _to_the_second(wall: datetime) -> datetime:
    return (wall + timedelta(seconds=0.5)).replace(microsecond=0) if wall.microsecond else wall


def _midnight(parts: dict[str, str], day_order: str | None, text: str) -> datetime:
    year = int(parts["y"]) + (0 if len(parts["y"]) == 4 else 2000)
    if "a" not in parts:
        return datetime(year, MONTHS.get(parts["m"]) or int(parts["m"]), int(parts["d"]))
    first, second = int(parts["a"]), int(parts["b"])
    if first > 12 or second > 12 or first == second or 0 in (first, second):
        return datetime(year, min(first, second), max(first, second))
    readings = {"dmy": datetime(year, second, first), "mdy": datetime(year, first, second)}
    if day_order is None:
        both = " or ".join(f"{reading.day} {reading:%B}" for reading in readings.values())
        remedy = 'Set import.dates = "dmy" (day first) or "mdy" in plant.toml, or write dates like 2027-01-31.'
        raise Unreadable(f"{quoted(text)} could be {both}, and the rest of the file does not settle it", remedy)
    return readings[day_order]


def at_clock(midnight: datetime, text: str) -> Stamp:
    clock = CLOCK.fullmatch(text)
    if clock is None:
        raise ValueError(text)
    packed = clock["packed"] or "0000"
    hour, minute, second = int(clock["h"]), int(clock["m"] or packed[:2]), int(clock["s"] or packed[2:])
    half = clock["half"] or {"上午": "a", "下午": "p", "晚上": "p"}.get(clock["chinese"])
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    elif half == "a":
        raise ValueError(text)
    zone = named_zone(clock["zone"]) if clock["zone"] else (None, None)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise ValueError(text)
    return Stamp(midnight + timedelta(hours=hour, minutes=minute, seconds=second), True, *zone)
