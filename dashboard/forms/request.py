"""What a filled form comes to, and the fields that several forms have."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import streamlit as st

from ...config.language import current, number, tr
from ...config.plant import MAX_AMOUNT
from ..data.visit import Visit
from ..figures.receipt import Reservation
from ..style.words import typed_number

Values = Mapping[Any, Any]
FIRST_DAY, LAST_DAY = date(2000, 1, 1), date(2100, 1, 1)


class Request(NamedTuple):
    """Inbox rows, and the same in words."""

    what: str
    rows: Sequence[dict[str, Any]]
    reservation: Reservation | None = None


class Incomplete(Exception):
    """The form cannot be sent yet. The message says what it lacks."""


class Period(NamedTuple):
    """With no `start`, from when it is taken in. With no `end`, until further notice."""

    start: int | None
    end: int | None

    def cells(self, visit: Visit) -> dict[str, object]:
        exact = visit.schedule.time.exact
        return {"from": self.start and exact(self.start), "until": self.end and exact(self.end)}

    def words(self, visit: Visit) -> str:
        time = visit.schedule.time
        if self.end:
            return time.between(self.start or visit.now, self.end)
        return tr("from {time}, with no end", time=time.words(self.start) if self.start else tr("now"))


def required(values: Values, key: str, lack: str) -> Any:
    if values.get(key) in (None, ""):
        raise Incomplete(lack)
    return values[key]


def choice(label: str, key: str, options: Mapping[str, str]) -> str:
    """One of a few, side by side. `options` gives each its marked label."""
    if st.session_state.get(key) not in options:
        st.session_state[key] = next(iter(options))
    labels = {option: tr(text) for option, text in options.items()}
    st.pills(label, list(options), format_func=labels.__getitem__, required=True, key=key)
    return str(st.session_state[key])


def one_of(label: str, key: str, names: Sequence[str], placeholder: str | None = None) -> str | None:
    """Without a `placeholder`, the only one there is needs no choosing."""
    if st.session_state.get(key) not in names:
        st.session_state[key] = names[0] if len(names) == 1 and not placeholder else None
    return st.selectbox(label, names, None, key=key, placeholder=placeholder or tr("Choose"))


def number_field(label: str, key: str, default: str = "", placeholder: str = "") -> None:
    """As text: a browser's own field for numbers drops a decimal mark that it does not expect, so 1,5 is 15."""
    st.session_state.setdefault(key, default)
    st.text_input(label, key=key, max_chars=20, placeholder=placeholder)


def number_of(values: Values, key: str, least: float = 0, most: float = MAX_AMOUNT) -> float | None:
    if not (text := values.get(key, "").strip()):
        return None
    if (value := typed_number(text)) is None:
        raise Incomplete(tr("{text} is not a number.", text=text))
    if value % 1 and re.fullmatch(r"[1-9]\d{0,2}[.,]\d\d0", text):
        raise Incomplete(tr("{text} can be read two ways. Leave out the mark, or the last zeros.", text=text))
    if not least <= value <= most:
        raise Incomplete(
            tr("{text} is not between {least} and {most}.", text=text, least=number(least), most=number(most, ",.0f"))
        )
    return value


def given_number(values: Values, key: str, lack: str, least: float = 0, most: float = MAX_AMOUNT) -> float:
    if (value := number_of(values, key, least, most)) is None:
        raise Incomplete(lack)
    return value


def moment_fields(label: str, key: str) -> None:
    """A day and a time, either of which may be left empty. One field for both would drop a day typed alone."""
    day, clock = st.columns([3, 2], gap="xsmall", vertical_alignment="bottom")
    order = "DD.MM.YYYY" if current() == "de" else "YYYY-MM-DD"
    day.date_input(label, None, FIRST_DAY, LAST_DAY, key=f"{key}-day", format=order)
    clock.time_input(tr("{label}: time", label=label), None, key=f"{key}-time", step=60, label_visibility="collapsed")


def moment_of(visit: Visit, values: Values, key: str, day_end: bool = False, after: int | None = None) -> int | None:
    """A day alone means its start (now, for today), or its end. A time alone is today's, or the next one `after`."""
    day, clock, zone = values.get(f"{key}-day"), values.get(f"{key}-time"), visit.schedule.time
    today = zone.local(after or visit.now).date()
    if clock is not None:
        chosen = datetime.combine(day or today, clock)
        return zone.moment(chosen + timedelta(bool(not day and after and zone.moment(chosen) <= after)))
    if day is None or (day == today and not day_end):
        return None
    return zone.midnight(day, day_end)


def moment_values(visit: Visit, key: str, moment: int, day_end: bool = False) -> dict[str, object]:
    local = visit.schedule.time.local(moment)
    if day_end and local.time() == time():
        return {f"{key}-day": local.date() - timedelta(1)}
    return {f"{key}-day": local.date(), f"{key}-time": local.time()}


def period_fields(hint: str, hours: bool = False) -> None:
    start, end = st.columns(2)
    with start:
        moment_fields(tr("From"), "form-from")
    with end:
        moment_fields(tr("Until"), "form-until")
    if hours:
        with end:
            number_field(tr("Or for how many hours"), "form-hours")
    start.caption(hint)


def period_of(visit: Visit, values: Values, needs_end: bool = False) -> Period:
    """One that `needs_end`, and is given a day alone, lasts that day."""
    start = moment_of(visit, values, "form-from")
    begins = start or visit.source.status().now
    end = moment_of(visit, values, "form-until", day_end=True, after=begins)
    if hours := number_of(values, "form-hours", 0.01, 8760):
        if end:
            raise Incomplete(tr("Give the end or the hours, not both."))
        end = begins + round(hours * 3600)
    if needs_end and not end:
        if not is_whole_day(values):
            raise Incomplete(tr("Give the end."))
        end = visit.schedule.time.midnight(values["form-from-day"], 1)
    if end and end <= begins:
        raise Incomplete(tr("The end must come after the start."))
    return Period(start, end)


def is_whole_day(values: Values) -> bool:
    return bool(values.get("form-from-day")) and values.get("form-from-time") is None
