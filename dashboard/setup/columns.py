"""A table's first rows, with a drop-down over each column that says what it is."""

import re
from collections.abc import MutableMapping

import streamlit as st

from ...config.language import mark, tr
from ...config.rows import COLUMNS
from ...config.spelling import AUTO, IGNORE
from ...daemon.drafting.log_columns import LOG_COLUMNS
from ...daemon.drafting.survey import OF_MACHINES, Choice, Surveyed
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
DATES = {"": mark("Let each file show it"), "dmy": mark("3 April: day first"), "mdy": mark("4 March: month first")}


def ask(key: str, table: Surveyed, choices: Choices) -> None:
    """What the planner picks goes into `choices`."""
    ours = [
        option
        for name in OFFERED[table.use]
        for option in (name, *(f"{name} ({unit})" for unit in WITH_UNITS.get(name, ())))
    ]
    rows = table.layout.preview().rows[:ROWS_SHOWN]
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
                    format_func=lambda option: tr(SPECIAL[option]) if option in SPECIAL else option,
                    label_visibility="collapsed",
                    on_change=_picked,
                    args=(own, table, heading, choices),
                )
                cells = (tag("span", row[at]) for row in rows)
                st.html(tag(f"div.sample.{'unread' * (read_as == IGNORE)}", tag("b", heading, title=heading), *cells))


def needed(use: str) -> str:
    return {
        "file": tr("Orders need the column order. Routes need product, step, machine and time."),
        "log": tr("A log needs order or product, step or machine, and started and finished, or time."),
        "machines": tr("A list of machines needs the column machine."),
    }[use]


def ask_for_dates(key: str) -> str | None:
    label = tr("A date such as 03/04/2027 means")
    return st.selectbox(label, list(DATES), format_func=lambda order: tr(DATES[order]), key=key, width=300) or None


def _picked(widget: str, table: Surveyed, heading: str, choices: Choices) -> None:
    """A column of ours that is given to one heading is taken from any other."""
    picked, choice = st.session_state[widget], choices.get(table.key, Choice())
    taken = {
        other: IGNORE
        for other, name in zip(table.headings, table.read_as, strict=True)
        if picked not in SPECIAL and name.split()[0] == picked.split()[0]
    }
    choices[table.key] = Choice(table.use, {**choice.columns, **taken, heading: picked})
