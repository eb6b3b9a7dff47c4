"""The guided start, on a folder with no plant: files or an example, their columns, shifts and tariff, a first plan."""

import time
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from zoneinfo import available_timezones

import streamlit as st

from ...config.examples import STARTS
from ...config.language import mark, tr, trn
from ...config.load import Declared
from ...config.mistakes import PlantError
from ...config.plant import Plant
from ...config.plant_file import PlantFile
from ...daemon.drafting.draft import Draft, bare_plant, draft, local_timezone
from ...daemon.drafting.saving import example_site, found_site
from ...daemon.drafting.survey import Choice, Surveyed, survey
from ...daemon.inbox.requests import as_bytes
from ...daemon.reading import Refused
from ...daemon.service import queries
from ...daemon.site import Site, SiteError
from ..controls import widgets
from ..figures import files, top
from ..style.markup import Html, heading, note, tag
from ..style.told import told
from . import columns
from .sheets import Sheets

STEPS = (mark("Your files"), mark("Their columns"), mark("Shifts and tariff"), mark("First plan"))
USES = {
    "file": mark("Orders, routes, operations or prices"),
    "log": mark("A log of past production"),
    "machines": mark("A list of machines"),
    "nothing": mark("Leave it out"),
}
KINDS = files.KINDS | {"operation": mark("A list of operations")}
TRIAL_ORDERS, TRIAL_QUANTITY = 5, 10
FIRST_PLAN_WITHIN = 60


@dataclass
class Start:
    """What one planner has done so far."""

    step: int = 0
    files: dict[str, bytes] = field(default_factory=dict)
    choices: dict[tuple[str, str], Choice] = field(default_factory=dict)
    timezone: str = field(default_factory=local_timezone)
    spelling: dict[str, str] = field(default_factory=dict)
    drafted: tuple[Draft, Sheets] | None = None
    drafts: int = 0
    name: str = ""
    currency: str = ""
    excel: bool = True
    wants_trial_orders: bool = True

    def redraft(self, now: datetime) -> None:
        """What was typed over the draft before is kept."""
        drafted = draft(self.files, {"name": self.name} | bare_plant(self.timezone, self.spelling), now, self.choices)
        self.drafts += 1
        sheets = Sheets.of(drafted.table, f"start-{self.drafts}")
        sheets.rows["Tariff"] = [{"kind": "price", "price": "0"}]
        if self.drafted:
            sheets.keep_typed(self.drafted[1])
        self.drafted = drafted, sheets


def show(site: Site, role: str) -> None:
    st.set_page_config(page_title="Retakt", layout="wide")
    start: Start = st.session_state.setdefault("start", Start(name=site.root.name))
    with st.container(key="start"):
        steps = (
            tag("li", tr(name), aria_current="step" if at == start.step else None) for at, name in enumerate(STEPS)
        )
        st.html(
            tag(
                "div.start-top",
                tag("h2", tr("Set up your plant")),
                tag("ol", *steps),
                top.languages(),
                top.log_out(role),
            )
        )
        if role not in ("open", "planner"):
            st.html(note("info", tr("There is no plant yet."), tr("Only a planner can set one up.")))
            return
        try:
            (_files, _columns, _hours_and_tariff)[start.step](site, start)
        except (SiteError, PlantError, OSError) as error:
            st.html(note("bad", "", str(error)))


def _files(site: Site, start: Start) -> None:
    own, examples = st.columns([3, 2])
    with own, widgets.card("own", height="stretch"):
        st.html(heading(tr("Start from your own files"), tr("CSV, Excel, ODS or JSON, as your ERP exports them")))
        kinds = (
            tr("Routings: product, step, machine and time"),
            tr("Or a list of operations, with a row for each step of each order"),
            tr("Or a log of past production, for its routes, times and working hours"),
            tr("And your open orders, if they are not in one of those"),
        )
        st.html(tag("ul.kinds", *(tag("li", kind) for kind in kinds)))
        label = tr("Your exports")
        uploads = st.file_uploader(label, accept_multiple_files=True, label_visibility="collapsed")
        kept = st.multiselect(tr("Uploaded before"), [*start.files], [*start.files]) if start.files else []
        if st.button(tr("Next"), type="primary", disabled=not (uploads or kept)):
            again = {upload.name for upload in uploads}
            start.files, start.step = {name: start.files[name] for name in kept if name not in again}, 1
            for upload in uploads:
                start.files[f"{len(start.files) + 1} " * (upload.name in start.files) + upload.name] = upload.getvalue()
            st.rerun()
    with examples, widgets.card("examples", height="stretch"):
        st.html(heading(tr("Or from an example"), tr("which you can edit afterwards")))
        name = st.selectbox(tr("Example"), list(STARTS), label_visibility="collapsed")
        st.html(tag("p.quiet", STARTS[name][:1].upper() + STARTS[name][1:] + "."))
        excel = _ask_for_format("example-format")
        if st.button(tr("Start with this example")):
            _found(site, *example_site(name, excel))


def _columns(site: Site, start: Start) -> None:
    st.html(tag("p", tr("Check what each column is taken for, and correct it where it is wrong.")))
    plant, now = Declared("", bare_plant(start.timezone)).plant(), datetime.now(UTC)
    seen: list[Surveyed] = []
    for number, (name, data) in enumerate(start.files.items()):
        try:
            tables = list(survey(name, data, plant, now, start.choices))
        except Refused as refused:
            st.html(note("bad", name, str(refused.faults[0])))
            continue
        seen += tables
        for sheet, table in enumerate(tables):
            with widgets.card(f"table-{number}-{sheet}"):
                _table(f"{number}-{sheet}", table, start)
    with st.container(horizontal=True):
        zones = sorted(available_timezones() - {"localtime"} | {start.timezone})
        start.timezone = st.selectbox(tr("Time zone"), zones, zones.index(start.timezone), key="timezone", width=300)
        start.spelling = columns.ask_for_spelling("start", given=start.spelling)
    if _goes_on(start, tr("Next")):
        columns.confirm(seen, start.choices)
        start.redraft(now)
        start.step = 2
        st.rerun()


def _table(key: str, table: Surveyed, start: Start) -> None:
    def use_changed() -> None:
        start.choices[table.key] = Choice(st.session_state[f"use-{key}"])

    with st.container(horizontal=True, vertical_alignment="center"):
        size = trn("{n} row", "{n} rows", len(table.layout.lines))
        kind = KINDS.get(table.layout.kind) if table.use == "file" and not table.problem else None
        st.html(heading(table.name, f"{tr(kind)} · {size}" if kind else size))
        st.session_state[f"use-{key}"] = table.use
        st.selectbox(
            tr("This table holds"),
            list(USES),
            format_func=lambda use: tr(USES[use]),
            key=f"use-{key}",
            on_change=use_changed,
            label_visibility="collapsed",
            width=320,
        )
    if table.use != "nothing":
        columns.ask(key, table, start.choices)
    if table.problem:
        st.html(note("warn", tr("Not usable yet:"), f"{table.problem.faults[0].cause}.", columns.needed(table.use)))


def _hours_and_tariff(site: Site, start: Start) -> None:
    assert start.drafted
    drafted, sheets = start.drafted
    left, right = st.columns([3, 2])
    mistakes = right.empty()
    with right, widgets.card("findings"):
        findings = st.empty()
    with left:
        with widgets.card("shifts"):
            st.html(heading(tr("Shifts"), tr("A row for each. Holidays are a country or region, such as US or DE-BY")))
            sheets.edit("Shifts and holidays", ("calendar", "from", "to", "days", "holidays"))
        with widgets.card("machines"):
            st.html(heading(tr("Machines"), tr("With no calendar, a machine can work at any hour")))
            sheets.edit("Machines", ("machine", "calendar", "work_kw", "idle_kw", "changeover"))
        with widgets.card("tariff"):
            st.html(heading(tr("Tariff"), tr("Per kWh. Add a band for cheaper or dearer hours")))
            sheets.edit("Tariff", ("kind", "price", "from", "to", "days"))
        with st.container(horizontal=True):
            start.name = st.text_input(tr("Name of the plant"), start.name, key="name", width=240).strip()
            hint = tr("such as EUR")
            start.currency = st.text_input(
                tr("Currency"), start.currency, key="currency", placeholder=hint, width=140
            ).strip()
            start.excel = _ask_for_format("own-format", start.excel)
        inbox = dict(drafted.inbox)
        if not drafted.orders:
            label = tr("Add a few trial orders, as these files have no open ones")
            start.wants_trial_orders = st.checkbox(label, start.wants_trial_orders, key="trial-orders")
        if not drafted.orders and start.wants_trial_orders:
            products = list(drafted.table["products"])[:TRIAL_ORDERS]
            orders = [{"order": f"trial {p}"[:100], "product": p, "quantity": TRIAL_QUANTITY} for p in products]
            inbox |= {"trial orders.json": as_bytes(orders)} if orders else {}
        if isinstance(declared := sheets.declared(), PlantError):
            mistakes.html(sheets.mistakes(declared))
            findings.html(_findings(drafted, drafted.plant))
        else:
            named = {"name": start.name} | ({"currency": start.currency} if start.currency else {})
            declared = replace(declared, table=declared.table | named)
            mistakes.html(sheets.doubts(declared))
            findings.html(_findings(drafted, declared.plant()))
        if _goes_on(start, tr("Make the first plan"), isinstance(declared, Declared)) and isinstance(
            declared, Declared
        ):
            _found(site, replace(drafted, table=declared.table).file(start.excel), inbox)


def _findings(drafted: Draft, edited: Plant) -> Html:
    size = (
        trn("{n} machine", "{n} machines", len(edited.machines)),
        trn("{n} product", "{n} products", len(drafted.table["products"])),
        trn("{n} open order", "{n} open orders", drafted.orders),
    )
    lists = {tr("Guessed"): drafted.guessed, tr("Still missing"): drafted.missing}
    parts = (
        tag("div", tag("b", title), tag("ul", *(tag("li", told(line)) for line in lines)))
        for title, notes in lists.items()
        if (lines := drafted.still(notes, edited))
    )
    later = tag("p.quiet", tr("All of this can be changed later, under Plant."))
    return tag("div.stack.findings", note("good", " · ".join(size)), *parts, later)


def _ask_for_format(key: str, excel: bool = True) -> bool:
    formats = {True: "plant.xlsx", False: "plant.toml"}
    return st.radio(tr("Keep the plant as"), [*formats], int(not excel), formats.__getitem__, key, horizontal=True)


def _goes_on(start: Start, label: str, may: bool = True) -> bool:
    with st.container(horizontal=True):
        if st.button(tr("Back")):
            start.step -= 1
            st.rerun()
        return st.button(label, type="primary", disabled=not may)


def _found(site: Site, plant: PlantFile, inbox: dict[str, bytes]) -> None:
    """The daemon is waiting for the plant. Until it has planned, the usual page would call it stopped."""
    found_site(site, plant, inbox)
    give_up = time.monotonic() + FIRST_PLAN_WITHIN
    with st.spinner(tr("Making the first plan")):
        while queries.status(site).version is None and time.monotonic() < give_up:
            time.sleep(0.2)
    del st.session_state["start"]
    st.rerun()
