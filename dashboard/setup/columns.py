"""A table's first rows, with a drop-down over each column that says what it is."""

import re
from collections.abc import Collection, Iterable, Mapping, MutableMapping

import streamlit as st

from ...config.language import mark, tr
from ...config.rows import COLUMNS
from ...config.spelling import AUTO, IGNORE
from ...daemon.drafting.log_columns import LOG_COLUMNS
from ...daemon.drafting.survey import OF_MACHINES, Choice, Surveyed
from ...daemon.reading.columns.headings import DURATIONS
from ...daemon.reading.values.shapes import is_number
from ..style.markup import tag

Choices = MutableMapping[tuple[str, str], Choice]
COLUMN_PIXELS = 160
ROWS_SHOWN = 4
WITH_UNITS = {
    "time": ("s", "min", "h", "pcs/h", "min/100 pcs", "min/order", "h/order"),
    "setup": ("min", "h"),
    "price": ("per kWh", "ct/kWh", "per MWh"),
}
USUAL = ("order", "product", "quantity", "due", "step", "machine", "time", "setup")
OFFERED = {
    "file": tuple(dict.fromkeys([*USUAL, *(name for names in COLUMNS.values() for name in names)])),
    "log": LOG_COLUMNS,
    "machines": ("machine", *OF_MACHINES),
}
SPECIAL = {IGNORE: mark("– not read –"), AUTO: mark("– automatic –")}
GLOSSES = {
    "left": mark("left: pieces still to make"),
    "number": mark("number: of the step"),
    "fixed": mark("fixed: time per order"),
}
# The keys of [import] that the page asks for, each with its question and answers.
QUESTIONS = {
    "dates": (
        mark("A date such as 03/04/2027 means"),
        {"dmy": mark("3 April: day first"), "mdy": mark("4 March: month first")},
    ),
    "decimal": (
        mark("A number such as 1.200 means"),
        {",": mark("1200: the decimal mark is a comma"), ".": mark("1.2: the decimal mark is a point")},
    ),
}


def ask(key: str, table: Surveyed, choices: Choices) -> None:
    """What the planner picks goes into `choices`."""
    ours = [
        option
        for name in OFFERED[table.use]
        for option in (name, *(f"{name} ({unit})" for unit in WITH_UNITS.get(name, ())))
    ]
    rows = table.layout.preview().rows[:ROWS_SHOWN]
    units = {column.position: column.remark for name, column in table.layout.columns.items() if name in DURATIONS}
    with st.container(horizontal=True, gap="xsmall", key=f"columns-{key}"):
        for at, (heading, read_as) in enumerate(zip(table.headings, table.read_as, strict=True)):
            if not heading:
                continue
            options = list(dict.fromkeys([*SPECIAL, *ours, read_as]))
            # One pick can change what another column is read as, and then its drop-down must follow.
            st.session_state[own := f"column-{key}-{at}"] = read_as
            with st.container(width=COLUMN_PIXELS, gap=None):
                st.selectbox(
                    re.sub(r"[\W_]+", " ", heading).strip() or str(at + 1),  # a label is Markdown
                    options,
                    key=own,
                    format_func=_option,
                    label_visibility="collapsed",
                    on_change=_picked,
                    args=(own, table, heading, choices),
                )
                cells = [tag("span", re.sub(r"^(\d+)\.0$", r"\1", row[at])) for row in rows]
                cells += [tag("i", units[at], title=units[at])] if units.get(at) else []
                st.html(tag(f"div.sample.{'unread' * (read_as == IGNORE)}", tag("b", heading, title=heading), *cells))


def needed(use: str) -> str:
    return {
        "file": tr("Orders need the column order. Routes need product, step, machine and time."),
        "log": tr("A log needs order or product, step or machine, and started and finished, or time."),
        "machines": tr("A list of machines needs the column machine."),
    }[use]


def ask_for_spelling(key: str, asked: Collection[str] = QUESTIONS, given: Mapping[str, str] = {}) -> dict[str, str]:
    picked = {}
    for name, (question, answers) in QUESTIONS.items():
        if name in asked:
            words = {"": tr("Let each file show it")} | {answer: tr(text) for answer, text in answers.items()}
            at = list(words).index(given.get(name, ""))
            picked[name] = st.selectbox(tr(question), list(words), at, words.__getitem__, f"{name}-{key}", width=300)
    return {name: answer for name, answer in picked.items() if answer}


def confirm(tables: Iterable[Surveyed], choices: Choices) -> None:
    """What a planner has seen and left as it is, is a guess no longer."""
    for table in (table for table in tables if table.doubted):
        choices[table.key] = Choice(table.use, {**choices.get(table.key, Choice()).columns, **table.doubted})


def _option(name: str) -> str:
    return tr(words) if (words := (SPECIAL | GLOSSES).get(name)) else name


def _picked(widget: str, table: Surveyed, heading: str, choices: Choices) -> None:
    choices[table.key] = with_pick(table, choices.get(table.key, Choice()), heading, st.session_state[widget])


def with_pick(table: Surveyed, choice: Choice, heading: str, picked: str) -> Choice:
    """A column of ours that is given to one heading is taken from any other. Numbered steps keep their numbers."""
    takes_numbers = picked == "step" and "number" not in table.read_as
    taken = {
        other.written: "number" if takes_numbers and table.layout.holds(other, is_number) else IGNORE
        for other, name in zip(table.layout.found, table.read_as, strict=True)
        if picked not in SPECIAL and name.split()[0] == picked.split()[0]
    }
    return Choice(table.use, {**choice.columns, **taken, heading: picked})
