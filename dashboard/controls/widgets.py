"""The page's own widgets, and thin covers over Streamlit's."""

import json
from collections.abc import Callable
from datetime import datetime
from functools import cache
from typing import Any

import streamlit as st

from ...config.language import months, tr, weekdays
from ...daemon.outbox.sheets import table_csv
from ...solvers.plan import Span
from ...solvers.timeline import DAY
from ..data.indexed_plan import Schedule
from ..figures.base import Part
from ..style.addresses import ASSETS, PLOTLY, STATUS_LINE
from ..style.markup import Html, asset, tag

Table = list[dict[str, Any]]
TABLE_ROW_PIXELS = 32
# Streamlit fits a column to most of its cells, even if those are empty, and cuts the others short.
LETTER_PIXELS, LONGEST_ORDER_SHOWN = 9, 32
DATE_PIXELS = {False: 140, True: 180}  # by whether the year is shown
MOST_ROWS_MADE_AHEAD = 2000
SHORTEST_ZOOM, LONGEST_ZOOM = 10, 5000 * DAY


@cache
def _component(name: str) -> Callable[..., Any]:
    return st.components.v2.component(f"retakt_{name}", js=asset(f"components/{name}.js"), isolate_styles=False)


def board(state: dict[str, Any]) -> None:
    _component("board")(key="board", data=state)


def picks(has_board: bool) -> None:
    """Collects what is picked on the page. A pick may come twice, so each has a number."""
    state = st.session_state

    def came() -> None:
        for number, *pick in state["picks"]["picks"]:
            if number > state.get("answered", 0):
                state["answered"] = number
                state.setdefault("picked", []).append(pick)

    data = {"assets": ASSETS, "answered": state.get("answered", 0), "hasBoard": has_board}
    _component("picks")(key="picks", data=data, on_picks_change=came)


def setting(name: str, default: Any = None) -> Any:
    """As last picked with ("set", name, value)."""
    return st.session_state.get(f"set-{name}", default)


def chart(name: str, figure: Part, schedule: Schedule, height: str) -> None:
    """Unlike `st.plotly_chart`, it keeps its zoom when the figure changes. `height` is CSS."""
    key, state = f"chart-{name}", st.session_state

    def zoomed() -> None:
        """The browser has zoomed already. Knowing where, the server can draw what is there."""
        ends = [schedule.time.moment(datetime.fromisoformat(end)) for end in state[key]["zoom"]]
        if ends and not SHORTEST_ZOOM <= ends[1] - ends[0] <= LONGEST_ZOOM:
            zoom_to(name, zoom(name))
        else:
            state[f"zoom-{name}"] = tuple(ends) or None

    data = {"name": name, "version": schedule.version, "height": height, "revision": state.get(f"revision-{name}", 0)}
    names = {"shortDays": [weekdays()[-1], *weekdays()[:-1]], "shortMonths": months()}
    data |= {"figure": json.dumps(figure, separators=(",", ":")), "plotly": PLOTLY, "names": names}
    _component("chart")(key=key, data=data, on_zoom_change=zoomed)


def zoom(chart_name: str) -> Span | None:
    """The time that the planner chose to look at, if any."""
    return st.session_state.get(f"zoom-{chart_name}")


def zoom_to(chart_name: str, window: Span | None = None) -> None:
    """The new revision tells the browser to drop a zoom of its own."""
    revision = st.session_state.get(f"revision-{chart_name}", 0) + 1
    st.session_state.update({f"zoom-{chart_name}": window, f"revision-{chart_name}": revision})


@st.fragment
def status_line(token: str, advice: str) -> None:
    """Keeps that line true. As a fragment it waits its turn, so a new plan never cuts short what a click began."""
    data = {"token": token, "address": STATUS_LINE, "advice": advice, "stopped": tr("Stopped")}
    if _component("status_line")(key="status_line", data=data, on_change_change=lambda: None).change:
        st.rerun()


def sheet(
    key: str, rows: Table, most_rows: int = 12, wide: tuple[str, ...] = (), years: bool = False, **options: Any
) -> None:
    """A sortable table, without its empty columns. Cells are never rendered as Markdown."""
    columns: dict[str, Any] = {}
    for name in rows[0] if rows else ():
        filled = [row[name] for row in rows if row[name] not in (None, "")]
        if not filled:
            columns[name] = None
        elif isinstance(filled[0], datetime):
            width = None if len(filled) > len(rows) / 2 else DATE_PIXELS[years]
            pattern = "ddd D MMM YYYY HH:mm" if years else "ddd D MMM HH:mm"
            columns[name] = st.column_config.DatetimeColumn(format=pattern, width=width)
        elif isinstance(filled[0], float):
            columns[name] = st.column_config.NumberColumn(format="%,.2f" if "kW" not in name else "%,.1f")
        elif name == "Order":
            longest = min(max(map(len, filled)), LONGEST_ORDER_SHOWN)
            columns[name] = st.column_config.TextColumn(width=LETTER_PIXELS * max(longest + 1, 8))
        elif name in wide:
            columns[name] = st.column_config.TextColumn(width="large")
    height = 37 + TABLE_ROW_PIXELS * min(len(rows), most_rows)
    look: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": TABLE_ROW_PIXELS, "height": height}
    st.dataframe(rows, key=key, column_config=columns, **look, **options)


def download(label: str, name: str, content: bytes | Callable[[], bytes]) -> None:
    """A function is only called on a click, which Streamlit fails if the page is being rebuilt just then."""
    st.download_button(
        label, content, name, key=f"download-{label}-{name}", on_click="ignore", icon=":material/download:"
    )


def download_table(label: str, name: str, rows: Table) -> None:
    download(label, name, table_csv(rows) if len(rows) <= MOST_ROWS_MADE_AHEAD else lambda: table_csv(rows))


def link(label: str, address: str) -> Html:
    return tag("a.button", label, href=address, target="_blank")


def toolbar() -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def card(name: str, **options: Any) -> Any:
    return st.container(key=f"card-{name}", **options)
