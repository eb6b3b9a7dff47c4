"""Prices, base loads, caps and meter readings."""

from collections.abc import Mapping, Sequence

from ....config.rows import PowerRow, PriceRow, Row
from ....solvers.timeline import Dated
from .. import series
from ..times import epoch
from .folding import Folding


def take_prices(folding: Folding, rows: Sequence[PriceRow]) -> None:
    sent = {(epoch(row.since), epoch(row.until), row.price): row for row in rows}
    _lay_over(folding, "price", sent)
    _tell_if_over(folding, "prices", sent)


def take_power(folding: Folding, rows: Sequence[PowerRow]) -> None:
    for name in ("base_kw", "max_kw", "metered_kw"):
        given = ((row, getattr(row, name)) for row in rows)
        sent = {(epoch(row.since), epoch(row.until), kw): row for row, kw in given if kw is not None}
        _lay_over(folding, name, sent)
        if name == "max_kw":
            _tell_if_over(folding, "caps", sent)
            limit = folding.plant.power.max_kw
            if limit is not None and any(kw > limit for *_, kw in sent):
                folding.tell(f"A cap above the plant's power.max_kw, {limit:g} kW, changes nothing.")
        elif name == "metered_kw" and sent:
            if not folding.plant.tariff.demand:
                folding.tell("The meter readings change no plan, as the plant has no tariff.demand.")
            elif min(start for start, *_ in sent) >= folding.now:
                folding.tell("The meter readings are all in the future, and count only from then. Check the dates.")
            elif max(end for _, end, _ in sent) <= series.billed_from(folding.plant, folding.now):
                folding.tell("The meter readings are all from an earlier period, and set no peak. Check the dates.")


def _lay_over(folding: Folding, name: str, sent: Mapping[Dated, Row]) -> None:
    if not sent:
        return
    known = folding.state.series.get(name, ())
    after = series.current(name, series.laid_over(known, list(sent)), folding.plant, folding.now)
    if fresh := set(after) - set(known):
        folding.state.series[name] = after
        folding.news += [row for value, row in sent.items() if value in fresh] or sent.values()


def _tell_if_over(folding: Folding, what: str, sent: Mapping[Dated, Row]) -> None:
    if sent and (last := max(end for _, end, _ in sent)) <= folding.now:
        folding.tell(f"The {what} end at {folding.say(last)}, which has passed, so they change no plan.")
