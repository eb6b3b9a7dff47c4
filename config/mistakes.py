"""Mistakes in a plant, in a planner's words instead of pydantic's."""

import json
import re
from collections.abc import Collection
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from .names import listed, nearest
from .plant import Calendar, Plant

Key = tuple[str | int, ...]

CLOCK = 'must be a time of day in quotes, such as "08:00" or "24:00"'
CAUSES = {
    "finite_number": "must be an ordinary number",
    "float": "must be a number, such as 90 or 1.5, with no quotes or unit",
    "value_error": "must be a number, such as 90 or 1.5",
    "int": "must be a whole number",
    "bool": "must be true or false",
    "string_pattern_mismatch": CLOCK,
    "string_too_short": "must not be empty",
    "string": "must be text in quotes",
    "date": "must be a date such as 2027-01-01",
    "tuple": "must be a list: values in [square brackets], or tables under [[double brackets]]",
    "dict": "must be a table, such as { key = value }",
    "model": "must be a table, such as { key = value }",
    "too_short": "must not be empty",
    "greater_than": "must be above {gt:,.0f}",
    "greater_than_equal": "must be at least {ge:,.0f}",
    "less_than_equal": "must be at most {le:,.0f}",
}
EXAMPLE_VALUES = {
    "timezone": 'timezone = "Europe/Berlin"',
    "machines": "a table such as [machines.press] for each machine",
    "steps.machines": "machines = { press = 2.5 }, with the time per unit on each machine",
    "steps.name": 'name = "forge"',
    "shifts": 'shifts = [{ from = "08:00", to = "16:00" }]',
    "count": "count = 3, or count = { day = 2 } for people who work by a calendar",
    "from": 'from = "08:00"',
    "to": 'to = "16:00"',
}


class PlantError(ValueError):
    """The plant's file cannot be used. The message has a line for each mistake: place, cause and remedy."""


class Mistake(NamedTuple):
    key: Key
    message: str

    def __str__(self) -> str:
        """Lists count from 1, as people do."""
        parts = (f"[{part + 1}]" if isinstance(part, int) else f".{_as_key(part)}" for part in self.key)
        return f"{''.join(parts)[1:]}: {self.message}"


def unknown(what: str, name: str, known: Collection[str], otherwise: str = "") -> str:
    if guess := nearest(name, known):
        return f"unknown {what}, did you mean {guess}?"
    return f"unknown {what}; {otherwise or f'use one of {listed(known)}'}"


def explained(error: ErrorDetails) -> Mistake:
    key, kind, value = error["loc"], error["type"], error["input"]
    if key[0] == "solvers" and len(key) > 3:
        return Mistake(key[:3], "must be a number, true, false or text in quotes")
    if key[0] == "alerts" and kind == "string_pattern_mismatch":
        return Mistake(key, "must be one e-mail address, such as planner@example.com")
    if key == ("alerts", "webhook"):
        return Mistake(key, "must be true or false; its address goes in the environment variable RETAKT_WEBHOOK_URL")
    if kind == "extra_forbidden":
        return Mistake(key, _unknown_key(key))
    if kind == "missing":
        example = EXAMPLE_VALUES.get(f"steps.{key[-1]}" if "steps" in key[2:] else str(key[-1]), "it")
        return Mistake(key, f"missing; add {example}")
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", error["ctx"]["expected"])
        if not choices:
            return Mistake(key, f"must be {error['ctx']['expected']}, not {_as_value(value)}")
        return Mistake(key, unknown(f"value {_as_value(value)}", str(value), [f'"{choice}"' for choice in choices]))
    cause = CAUSES.get(kind) or CAUSES.get(kind.partition("_")[0])
    if kind == "string_type" and key[-1] in ("from", "to"):
        cause = CLOCK
    cause = cause.format(**error["ctx"]) if cause and "_than" in kind else cause or error["msg"]
    return Mistake(key, cause if isinstance(value, list | dict) or value == "" else f"{cause}, not {_as_value(value)}")


def _unknown_key(key: Key) -> str:
    name, known = str(key[-1]), keys_of(_model_at(key[:-1]))
    if name in keys_of(Plant) and name not in known:
        return "unknown key here; move it to the top of the file, above the first [table]"
    if name in keys_of(Calendar) and not nearest(name, known):
        return "unknown key here; it belongs to a calendar, in [calendars.NAME]"
    return unknown("key", name, known)


def keys_of(model: type[BaseModel]) -> dict[str, Any]:
    """The keys that a user may write in the table of `model`, each with its type."""
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _model_at(key: Key) -> type[BaseModel]:
    model: type[BaseModel] = Plant
    parts = iter(key)
    for part in parts:
        annotation = keys_of(model)[str(part)]
        inner = get_args(annotation)
        model = next(t for t in (annotation, *inner) if isinstance(t, type) and issubclass(t, BaseModel))
        if inner and type(None) not in inner:
            next(parts)  # the name in a table of such models, or the place in a list of them
    return model


def _as_key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name) else _as_value(name)


def _as_value(value: object) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
