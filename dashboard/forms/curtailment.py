"""The grid asks for less power for a while."""

from ...config.language import mark, tr
from ..data.visit import Visit
from ..style.words import amount
from .request import Request, Values, given_number, number_field, period_fields, period_of

TITLE = mark("Power limit")


def fields(visit: Visit) -> None:
    number_field(tr("At most, in kW, for the whole site"), "form-kw")
    period_fields(tr("It limits the mean of each meter interval, by delaying starts. Work that has started goes on."))


def request(visit: Visit, values: Values) -> Request:
    kw, period = given_number(values, "form-kw", tr("Give the kW.")), period_of(visit, values, needs_end=True)
    period = period._replace(start=period.start or visit.now)
    what = tr("at most {power}, {when}", power=amount(kw, "kW"), when=period.words(visit))
    return Request(what, [period.cells(visit) | {"max_kw": kw}])
