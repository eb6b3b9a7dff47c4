"""What a filled form comes to."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

import streamlit as st

Values = Mapping[Any, Any]


class Request(NamedTuple):
    """One inbox row, and the same in words. Times typed in have no offset, so they are plant time."""

    what: str
    row: dict[str, object]


class Incomplete(Exception):
    """The form cannot be sent yet. The message says what it lacks."""


def required(values: Values, key: str, lack: str) -> Any:
    if not values.get(key):
        raise Incomplete(lack)
    return values[key]


def time_field(label: str, key: str, meaning: str) -> datetime | None:
    """Empty at first; `meaning` says what that stands for."""
    return st.datetime_input(
        f"{label} :gray[({meaning})]", None, datetime(2000, 1, 1), datetime(2100, 1, 1), key=key, format="YYYY-MM-DD"
    )
