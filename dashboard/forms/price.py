"""Another price of power for a while."""

from ...config.language import mark, number, tr
from ...config.plant import MAX_PRICE
from ..data.visit import Visit
from .request import Incomplete, Request, Values, given_number, number_field, period_fields, period_of

TITLE = mark("Price of power")
FAR_ABOVE = 20


def fields(visit: Visit) -> None:
    number_field(tr("Price per kWh"), "form-price")
    period_fields(tr("It takes the place of the tariff's bands. Surcharge and fees come on top."))


def request(visit: Visit, values: Values) -> Request:
    price = given_number(values, "form-price", tr("Give the price."), least=-MAX_PRICE)
    if 0 < FAR_ABOVE * max((known.price for known in visit.schedule.prices), default=0) < price:
        typed = {"price": number(price), "cents": number(price / 100)}
        raise Incomplete(tr("{price} per kWh is far above the tariff. For cents, type {cents}.", **typed))
    period = period_of(visit, values, needs_end=True)
    period = period._replace(start=period.start or visit.now)
    what = tr("{price} per kWh, {when}", price=f"{number(price)} {visit.schedule.currency}", when=period.words(visit))
    return Request(what, [period.cells(visit) | {"price": price}])
