"""The head of the page: the plant's name, whether Retakt runs, what can be done, and the views."""

from collections.abc import Iterable, Mapping

from ...config.language import LANGUAGES, current, mark, tr
from ..data.visit import Visit
from ..style.addresses import LANGUAGE
from ..style.markup import Html, button, form_button, joined, menu, tag

VIEWS = (
    *(mark("Schedule"), mark("Orders"), mark("Load"), mark("Floor"), mark("Energy")),
    *(mark("Changes"), mark("Scenarios"), mark("History"), mark("Files"), mark("Plant")),
)


def top(name: str, role: str, visit: Visit | None, status: Mapping[str, str] | None = None) -> Html:
    """Without a `status`, the browser fills that in."""
    status = status or {}
    line = tag("b", status.get("headline")), tag("span", status.get("detail"))
    return tag(
        "header.top",
        tag("div.brand", name),
        tag("div.status-line", *line, data_state=status.get("state")),
        _pace(visit.status.pace) if visit and visit.may_act and visit.status.demo else None,
        _actions(visit) if visit and visit.may_act else None,
        languages(),
        log_out(role),
    )


def views_of(visit: Visit) -> list[str]:
    """A plant that uses no power has no Energy, and only a planner has Scenarios and Plant."""
    has_energy = visit.schedule.document["energy"]["kwh"] or visit.schedule.document["energy"]["site_load"]
    shown = {"Energy": has_energy, "Scenarios": visit.may_act, "Plant": visit.may_act}
    return [view for view in VIEWS if shown.get(view, True)]


def view_of(visit: Visit, asked: str | None) -> str:
    return asked if asked and asked in views_of(visit) else VIEWS[0]


def tabs(views: Iterable[str], chosen: str) -> Html:
    buttons = (
        button(tr(view), "view", view, look="tab", role="tab", aria_selected=str(view == chosen).lower())
        for view in views
    )
    return tag("nav.tabs", *buttons, role="tablist")


def languages() -> Html:
    links = (tag("a.item", name, href=f"{LANGUAGE}?to={code}", lang=code) for code, name in LANGUAGES.items())
    return menu(LANGUAGES[current()], *links, look="link")


def log_out(role: str) -> Html | None:
    words = tr("Read-only · Log out") if role == "viewer" else tr("Log out")
    return None if role == "open" else tag("a.quiet", words, href="/logout")


def disruptions(visit: Visit, look: str) -> Html:
    """The forms for what befalls this plant."""
    forms = {"machine": tr("Machine"), "shift": tr("Extra or closed shift")}
    forms |= {"resource": tr("Crew or tool")} if visit.schedule.resources else {}
    forms |= {"curtailment": tr("Power limit"), "price": tr("Price of power")} if "Energy" in views_of(visit) else {}
    return joined(form_button(label, form, look) for form, label in forms.items())


def _pace(chosen: float) -> Html:
    paces = {0: tr("Pause"), 0.25: "¼×", 1: "1×", 4: "4×"}
    buttons = (button(label, "pace", pace, aria_pressed=str(pace == chosen).lower()) for pace, label in paces.items())
    return tag("div.switch.pace", *buttons, role="group", aria_label=tr("The demo's speed"))


def _actions(visit: Visit) -> Html:
    return tag(
        "div.actions",
        menu(tr("Report"), disruptions(visit, "item"), form_button(tr("Progress"), "order", "item", action="progress")),
        form_button(tr("New order"), "new order"),
        form_button(tr("Change order"), "order"),
        menu(
            tr("Reschedule"),
            button(tr("Reschedule now"), "send", tr("reschedule"), {"action": "reschedule"}, look="item"),
            form_button(tr("Promise all orders anew"), "requote", "item"),
            look="button.primary",
        ),
    )
