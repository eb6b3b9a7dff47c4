"""The sheet Settings: a row for each key of the plant that no other sheet has."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import BaseModel

from ..mistakes import keys_of, unknown
from ..plant import Plant
from ..shorthand import Toml
from .forms import ByName, Cell, Form, form_of, quote, split, unquote
from .notes import SETTINGS as NOTES
from .sheet import Column, Entries, Line, Row, Sheet, model_in, value_at

ELSEWHERE = ("machines", "calendars", "resources", "products", "tariff")


class Setting(NamedTuple):
    """`names` of the user's own follow the path of a table such as import.columns, which takes a row an entry."""

    path: tuple[str, ...]
    form: Form
    names: int
    default: Cell


def _settings(model: type[BaseModel], path: tuple[str, ...] = ()) -> Iterator[Setting]:
    for (key, annotation), field in zip(keys_of(model).items(), model.model_fields.values(), strict=True):
        if key in ELSEWHERE and not path:
            continue
        if inner := model_in(annotation):
            yield from _settings(inner, (*path, key))
            continue
        form, names = form_of(annotation), 0
        while isinstance(form, ByName):
            form, names = form.each, names + 1
        has_none = field.is_required() or field.default in (None, "", (), {})
        yield Setting((*path, key), form, names, "" if has_none else form.cell(field.default))


SETTINGS = {".".join(setting.path): setting for setting in _settings(Plant)}


class Settings(Sheet):
    name = "Settings"
    columns = (Column("setting"), Column("value"), Column("default"), Column("meaning"))
    naming = ("setting",)

    def rows(self, plant: Toml) -> Iterator[Row]:
        for name, (path, form, names, default) in SETTINGS.items():
            about: Row = {"default": default, "meaning": NOTES.get(name, "")}
            given = list(_entries(value_at(plant, path), names))
            for own, value in given:
                yield {"setting": ".".join((name, *map(_part, own))), "value": form.cell(value)} | about
            if not given:
                yield {"setting": name + ".NAME" * names} | about

    def take(self, lines: list[Line], entries: Entries) -> None:
        for line in lines:
            if line.cells.keys().isdisjoint(("setting", "value")):
                continue
            parts = split(str(line.cells.get("setting", "")), r"\.")
            known = next((n for n in (2, 1) if ".".join(parts[:n]).lower() in SETTINGS), 0)
            setting, own = SETTINGS.get(".".join(parts[:known]).lower()), parts[known:]
            if setting and str(line.cells.get("default", setting.default)) != str(setting.default):
                entries.unread.append(f"{line.place('default')} is not read; type under value, and empty this cell")
            if setting is None or (own and not setting.names):
                entries.fault(line, "setting", unknown("setting", ".".join(parts), SETTINGS))
            elif len(own) == setting.names and "NAME" not in own:
                entries.put((*setting.path, *map(unquote, own)), line, "value", setting.form)
            elif "value" in line.cells:
                form = ".".join((*setting.path, *["NAME"] * setting.names))
                entries.fault(line, "setting", f"write {form} with your own NAME, in quotes if it has a full stop")


def _entries(value: Any, names: int) -> Iterator[tuple[tuple[str, ...], Any]]:
    if value is not None and not names:
        yield (), value
    elif value:
        for name, inner in value.items():
            yield from (((name, *own), entry) for own, entry in _entries(inner, names - 1))


def _part(name: str) -> str:
    return '"NAME"' if name == "NAME" else quote(name, '."')
