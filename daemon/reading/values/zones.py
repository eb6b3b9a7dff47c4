"""Names of time zones, in cells and in headings."""

import re
from datetime import timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from .words import HUMP

OFFSET = re.compile(r"(?:z|utc|gmt)?(?: ?([+-])(\d\d?):?([0-5]\d)?)?")
# Each zone's names in winter, in summer, and all year. People write CET in summer too, so the first two only tell apart
# the hour that comes twice. CST and IST are missing since each names several zones.
ABBREVIATIONS = {
    "Europe/Brussels": ("cet mez", "cest mesz", "cet/cest mez/mesz"),
    "Europe/Athens": ("eet", "eest", "eet/eest"),
    "Europe/Lisbon": ("wet", "west", "wet/west"),
    "Europe/London": ("", "bst", "gmt/bst"),
    "America/New_York": ("est", "edt", "ept est/edt"),
    "America/Chicago": ("", "cdt", "cpt cst/cdt"),
    "America/Denver": ("mst", "mdt", "mpt mst/mdt"),
    "America/Los_Angeles": ("pst", "pdt", "ppt pst/pdt"),
    "Australia/Brisbane": ("", "", "aest"),
    "Australia/Sydney": ("", "aedt", "aest/aedt"),
    "Asia/Tokyo": ("", "", "jst"),
    "Asia/Seoul": ("", "", "kst"),
    "Asia/Shanghai": ("", "", "北京时间"),
}
ZONES = {
    name: (zone, fold)
    for zone, seasons in ABBREVIATIONS.items()
    for fold, names in zip((1, 0, None), seasons, strict=True)
    for name in names.split()
}


def zone_in(text: str) -> tzinfo | None:
    """The zone that a heading such as "MTU (CET/CEST)" or "HourUTC" names."""
    text = re.sub(r"\b(est|Est)\b", "", HUMP.sub(" ", text[:200])).lower()  # an estimate, unless in capitals
    words = re.findall(r"[a-z]+/[a-z_/]+|[a-z]{3,}(?: ?[+-]\d\d?:?(?:\d\d)?)?|[+-]\d\d:\d\d|北京时间", text)
    return next((found[0] for word in words if (found := find_zone(word))), None)


def named_zone(text: str) -> tuple[tzinfo, int | None]:
    if (zone := find_zone(text)) is None:
        raise ValueError(text)
    return zone


@lru_cache(maxsize=256)
def find_zone(text: str) -> tuple[tzinfo, int | None] | None:
    """For a name in lower case: its zone, and which of two equal local times it means."""
    if text in ZONES:
        return ZoneInfo(ZONES[text][0]), ZONES[text][1]
    if re.match(r"(africa|america|asia|atlantic|australia|europe|pacific|us|etc)/", text):
        return (ZoneInfo(_regions()[text]), None) if text in _regions() else None
    offset = OFFSET.fullmatch(text)
    if offset is None or int(offset[2] or 0) > 14:
        return None
    shift = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
    return timezone(-shift if offset[1] == "-" else shift), None


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
