"""The first screen: what is late, where it is tight, what changed, and what needs the planner."""

from collections.abc import Iterator, Sequence

from ...config.language import mark, number, tr, trn
from ...daemon.document import Heading
from ...daemon.service.queries import Status
from ...daemon.site import Site
from ..data.capacity import Shortfall, bottleneck
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..style import told
from ..style.markup import Html, button, form_button, joined, note, order_link, tag
from ..style.words import amount, hours, percent, some
from . import stops

NAMED = 4
REMEDIES = {
    "Past deadline": mark("Tell the customer, or make room by cancelling or rejecting other work."),
    "Waiting": mark("Give its product a route, under Plant or in a file, or send the order again with a product."),
    "Set aside": mark("Orders gives the reason."),
}


def glance(visit: Visit) -> Html:
    schedule = visit.schedule
    answers = (
        _late(schedule, visit.at_risk),
        _tight(schedule),
        _bill(visit),
        _changed(schedule.document),
        _needed(visit),
    )
    return tag("div.stack", tag("div.glance", *answers), alarms(visit.status, visit.site))


def restart(site: Site) -> str:
    return tr("Start it again with: retakt run {site}", site=site.as_typed)


def alarms(status: Status, site: Site) -> Html | None:
    """What is never folded away."""
    notes = [note("bad", tr("Retakt needs attention."), told.told(trouble)) for trouble in status.troubles]
    if not status.alive:
        notes.append(note("bad", tr("Retakt is not running."), restart(site)))
    return tag("div.notes", *notes) if notes else None


def causes(plan: Heading) -> str:
    return "; ".join(map(told.cause, plan["causes"])) or "–"


def effect(plan: Heading) -> str:
    changes = plan["changes"]
    if changes["since"] is None:
        return trn("First plan: {n} operation", "First plan: {n} operations", plan["summary"]["operations"])
    parts = [trn("{n} operation moved", "{n} operations moved", changes["moved"])]
    if changes["no_longer_late"]:
        parts.append(tr("no longer late: {names}", names=some(changes["no_longer_late"], 2)))
    return " · ".join(parts)


def bad_news(plan: Heading) -> list[str]:
    changes = plan["changes"]
    news = {
        tr("No longer planned: {names}"): changes["rejected"],
        tr("Newly late: {names}"): changes["newly_late"],
        tr("Much later: {names}"): changes["much_later"],
    }
    return [words.format(names=some(names, 2)) for words, names in news.items() if names]


def _answer(look: str, question: str, view: str, headline: str, *details: str | None) -> Html:
    words = " ".join(text for text in (headline, *details) if text and not isinstance(text, Html))
    lines = (tag("small", detail) for detail in details if detail)
    return tag(
        f"div.tile.{look}", button(question, "view", view, look="link"), tag("strong", headline), *lines, title=words
    )


def _links(names: Sequence[str], most: int = NAMED) -> Html:
    return joined([*map(order_link, names[:most]), f"+{number(len(names) - most)}" * (len(names) > most)])


def _late(schedule: Schedule, at_risk: list[str]) -> Html:
    summary, question = schedule.document["summary"], tr("What is late")
    late = sorted((order for order in schedule.orders.values() if order.late), key=lambda order: -order.late)
    risks = joined([tag("span.at-risk", tr("At risk")), _links(at_risk, NAMED - 1)]) if at_risk else None
    if not late:
        on_time = trn("{n} order is on time", "All {n} orders are on time", summary["accepted"])
        return _answer("late.good", question, "Orders", tr("Nothing"), on_time if summary["accepted"] else None, risks)
    headline = trn("{late} of {n} order", "{late} of {n} orders", summary["accepted"], late=number(len(late)))
    in_all = tr("{hours} late in all", hours=hours(summary["late_hours"] * 3600))
    return _answer("late.bad", question, "Orders", headline, _links([order.name for order in late]), risks or in_all)


def short_of(schedule: Schedule, shortfall: Shortfall) -> str:
    return tr("{hours} short by {time}", hours=hours(shortfall.seconds), time=schedule.time.due(shortfall.by))


def _tight(schedule: Schedule) -> Html | None:
    if not (tightest := schedule.remember(bottleneck)):
        return None
    share = tr("{share} loaded", share=percent(tightest.share))
    short = tightest.shortfall and short_of(schedule, tightest.shortfall)
    return _answer(f"tight.{'warn' if short else 'plain'}", tr("Bottleneck"), "Load", tightest.name, share, short)


def _bill(visit: Visit) -> Html | None:
    plan, settled = visit.schedule.document, visit.source.settled()
    if not plan["summary"]["whole_bill"]:
        return None
    saving = None
    if settled and (blind := settled["summary"]["price_blind_bill"]):
        share = 1 - settled["summary"]["whole_bill"] / blind
        words = tr("{share} below a price-blind plan") if share > 0 else tr("{share} above a price-blind plan")
        saving = words.format(share=percent(abs(share))) if abs(share) >= 0.005 else None
    bill = amount(plan["summary"]["whole_bill"], plan["currency"])
    return _answer("bill", tr("Power bill from now"), "Energy", bill, saving)


def _changed(plan: Heading) -> Html:
    """Bad news leads."""
    news = bad_news(plan)
    lines = [" · ".join(news)] * bool(news) + [causes(plan), effect(plan)]
    return _answer(f"changed.words.{'bad' if news else 'plain'}", tr("What changed"), "Changes", *lines)


def _needed(visit: Visit) -> Html:
    needs = [*_files(visit), *visit.schedule.remember(advice, visit.may_act)]
    question = tag("span", tr("What needs you"))
    if not needs:
        return tag("div.tile.needed.good", question, tag("strong", tr("Nothing")))
    tone = "bad" if any(tone == "bad" for tone, *_ in needs) else "warn"
    lines = (tag("small", headline or detail) for _, headline, detail, _ in needs[:2])
    summary = tag(f"summary.tile.{tone}", question, tag("strong", trn("{n} thing", "{n} things", len(needs))), *lines)
    return tag("details.menu.needed", summary, tag("div.notes", *(note(*need) for need in needs)))


Need = tuple[str, str, str, Html | None]  # tone, headline, detail, remedy


def _files(visit: Visit) -> Iterator[Need]:
    look = button(tr("Open Files"), "view", "Files")
    if refused := [file.name for file in visit.refusals if not file.set_aside_as]:
        yield "bad", tr("Refused: {names}.", names=some(refused)), tr("Nothing of a refused file is planned."), look
    if partly := [file.name for file in visit.refusals if file.set_aside_as]:
        yield "bad", tr("Rows set aside: {names}.", names=some(partly)), tr("The other rows are planned."), look
    for name in visit.schedule.document["held"]:
        headline = tr("{name} waits for your word.", name=name)
        yield "bad", headline, tr("It would end most of the open orders."), look


def advice(schedule: Schedule, may_act: bool) -> list[Need]:
    """What the planner could do about this plan, the most pressing first."""
    needs: list[Need] = []
    for stop in schedule.document["stops"]:
        if not stop["end"] and stop["state"] in ("down", "maintenance"):
            headline = f"{stop['name']}: {stops.what(stop)}, {stops.when(schedule, stop)}."
            needs.append(("warn", headline, tr("The plan guesses the end."), stops.ending(stop) if may_act else None))
    for standing, remedy in REMEDIES.items():
        if orders := [order for order in schedule.orders.values() if order.standing == standing]:
            names, (reason, *others) = [order.name for order in orders], {order.reason for order in orders}
            detail = told.told(reason) if standing == "Set aside" and not others else tr(remedy)
            needs.append(("warn", f"{tr(standing)}: {some(names)}.", detail, _links(names)))
    if short := [order.name for order in schedule.orders.values() if order.scrap]:
        remedy = tr("Pieces were scrapped. Order more, or tell the customer.")
        needs.append(("warn", f"{tr('Short')}: {some(short)}.", remedy, _links(short)))
    if slipped := list(dict.fromkeys(op["order"] for op in schedule.document["operations"] if op["slipped"])):
        remedy = tr("The planned start has passed with no report.")
        needs.append(("warn", f"{tr('Not started on time')}: {some(slipped)}.", remedy, _links(slipped)))
    return needs + _warnings(schedule, may_act)


def _warnings(schedule: Schedule, may_act: bool) -> list[Need]:
    """But for those that only repeat how an order stands."""
    set_aside = (f"{order.name} is set aside: " for order in schedule.orders.values() if order.standing == "Set aside")
    repeats = "Waiting for a route: ", *set_aside
    requote = form_button(tr("Promise anew"), "requote") if may_act else None
    remedies = {"action requote": requote, "retakt undo": button(tr("Open Files"), "view", "Files")}
    warnings = {
        told.told(text): next((remedy for words, remedy in remedies.items() if words in text), None)
        for text in schedule.document["warnings"]
        if not text.startswith(repeats)
    }
    return [("warn", "", text, remedy) for text, remedy in warnings.items()]
