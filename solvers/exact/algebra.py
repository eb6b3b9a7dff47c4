"""What CP-SAT lacks: costs in money, terms that count only sometimes, and curves over a variable time."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from ..timeline import HOUR
from .grid import Curve

# A linear expression, a literal or a whole number. OR-Tools' own types do not allow for the mix.
Term = Any

MOST_VARIABLES = 300_000
LARGEST_SUM = 2**58
MOST_DECIMALS = 6


class TooLarge(Exception):
    """The model outgrew its limits of size or time while it was being built."""


class Algebra:
    def __init__(self, out_of_time: Callable[[], bool]) -> None:
        self.cp: Any = cp_model.CpModel()
        self.true = self.cp.new_constant(1)
        self._out_of_time = out_of_time
        self._variables: dict[int, Term] = {}
        self._rates: dict[int, float] = defaultdict(float)
        self._fixed_cost = 0.0

    def integer(self, low: int, high: int) -> Term:
        variable = self.cp.new_int_var(low, high, "")
        if variable.index > MOST_VARIABLES or (variable.index % 64 == 0 and self._out_of_time()):
            raise TooLarge
        return variable

    def flag(self) -> Term:
        return self.integer(0, 1)

    def require(self, constraint: Term, *conditions: Term) -> None:
        self.cp.add(constraint).only_enforce_if(conditions)

    def all_of(self, *literals: Term) -> Term:
        both = self.flag()
        self.cp.add_bool_and(literals).only_enforce_if(both)
        self.cp.add_bool_or([both, *(~literal for literal in literals)])
        return both

    def only_if(self, constraint: Term) -> Term:
        """A literal that can be true only where `constraint` holds."""
        literal = self.flag()
        self.require(constraint, literal)
        return literal

    def when(self, literal: Term, term: Term, least: int | None = None) -> Term:
        """`term` if `literal` is true, and otherwise 0. `least` is what the caller knows it not to be below."""
        if isinstance(term, int):
            return term * literal
        low, high = span_of(term)
        result = self.integer(min(0, low if least is None else least), max(0, high))
        self.require(result == term, literal)
        self.require(result == 0, ~literal)
        return result

    def excess(self, term: Term, condition: Term) -> Term:
        """At least 0, and at least `term` on `condition`. Only for what is minimised."""
        result = self.integer(0, max(0, span_of(term)[1]))
        self.require(result >= term, condition)
        return result

    def largest(self, *terms: Term) -> Term:
        """One of the terms itself, if no other can be larger."""
        spans = [span_of(term) for term in terms]
        for i, (low, _) in enumerate(spans):
            if all(low >= high for j, (_, high) in enumerate(spans) if j != i):
                return terms[i]
        result = self.integer(max(low for low, _ in spans), max(high for _, high in spans))
        self.cp.add_max_equality(result, terms)
        return result

    def moment(self, tick: Term) -> "Moment":
        moment = Moment(self, *span_of(tick))
        self.require(moment.tick == tick)
        return moment

    def interval(self, start: Term, end: Term, present: Term, least: int = 0, most: int | None = None) -> Term:
        """With times of its own: with optional intervals that share theirs, CP-SAT 9.15 has proved a wrong optimum."""
        (first, last), (_, latest) = span_of(start), span_of(end)
        most = max(least, latest - first if most is None else most)
        own_start, own_end = self.integer(first, last), self.integer(first, last + most)
        self.require(own_start == start, present)
        self.require(own_end == end, present)
        return self.cp.new_optional_interval_var(own_start, self.integer(least, most), own_end, present, "")

    def charge(self, rate: float, term: Term) -> None:
        if isinstance(term, int):
            self._fixed_cost += rate * term
        elif rate:
            flat = cp_model.FlatIntExpr(term)
            self._fixed_cost += rate * flat.offset
            for variable, factor in zip(flat.vars, flat.coeffs, strict=True):
                self._variables[variable.index] = variable
                self._rates[variable.index] += rate * factor

    def total(self) -> tuple[Term, Callable[[float], float]]:
        """The charges in whole units, and the least that so many units can be in money, given the rounding."""
        rates = [(self._rates[i], max(map(abs, span_of(variable)))) for i, variable in self._variables.items()]
        most = sum(abs(rate) * reach for rate, reach in rates)

        def error(scale: float) -> float:
            return sum(abs(rate - round(rate * scale) / scale) * reach for rate, reach in rates)

        scale = min(HOUR, LARGEST_SUM / (most + 1))
        while error(scale) > 1e-4 and 10 * scale * most < LARGEST_SUM:
            scale *= 10
        units = sum(round(self._rates[i] * scale) * variable for i, variable in self._variables.items())
        offset = self._fixed_cost - error(scale)
        return units, lambda count: count / scale + offset


def whole_units(amounts: Iterable[float]) -> int:
    """The least power of ten that makes all the amounts whole, or a million."""
    distinct, units = set(amounts), (10**decimals for decimals in range(MOST_DECIMALS))
    return next((u for u in units if all(abs(a * u - round(a * u)) < 1e-7 for a in distinct)), 10**MOST_DECIMALS)


def span_of(term: Term) -> tuple[int, int]:
    if isinstance(term, int):
        return term, term
    flat = cp_model.FlatIntExpr(term)
    low = high = flat.offset
    for variable, factor in zip(flat.vars, flat.coeffs, strict=True):
        ends = factor * variable.domain.min(), factor * variable.domain.max()
        low, high = low + min(ends), high + max(ends)
    return low, high


class Moment:
    """A variable tick, at which curves can be read."""

    def __init__(self, algebra: Algebra, low: int, high: int) -> None:
        self.algebra, self.low, self.high = algebra, low, max(low, high)
        self.tick = algebra.integer(self.low, self.high)
        self._reached: dict[int, Term] = {}
        self._areas: dict[Curve, Term] = {}
        self._clamped: dict[tuple[int, int], Term] = {}

    def reached(self, edge: int) -> Term:
        """True just if this is not before `edge`."""
        if not self.low < edge <= self.high:
            return self.algebra.true if edge <= self.low else ~self.algebra.true
        if edge not in self._reached:
            self._reached[edge] = self.algebra.only_if(self.tick >= edge)
            self.algebra.require(self.tick < edge, ~self._reached[edge])
        return self._reached[edge]

    def clamped(self, first: int, last: int) -> Term:
        """This moment, but no sooner than `first` and no later than `last`."""
        if (first, last) not in self._clamped:
            self._clamped[first, last] = self.algebra.largest(first, -self.algebra.largest(-last, -self.tick))
        return self._clamped[first, last]

    def level(self, curve: Curve) -> Term:
        jumps = ((curve.at(edge) - curve.at(edge - 1)) * self.reached(edge) for edge in self._edges(curve))
        return curve.at(self.low) + sum(jumps)

    def area(self, curve: Curve) -> Term:
        """Under `curve`, from now to this moment. Time fills the curve's pieces one after the other."""
        if not self._edges(curve):
            level = curve.at(self.low)
            return curve.area(self.low) + (level * (self.tick - self.low) if level else 0)
        if curve not in self._areas:
            pieces = list(pairwise([self.low, *self._edges(curve), self.high + 1]))
            filled = [self.algebra.integer(0, end - start) for start, end in pieces]
            for part, (start, end) in zip(filled, pieces, strict=True):
                self.algebra.require(part <= (end - start) * self.reached(start))
                self.algebra.require(part >= (end - start) * self.reached(end))
            self.algebra.require(self.tick == self.low + sum(filled))
            areas = [curve.area(edge) for edge in (self.low, *self._edges(curve), self.high)]
            area = self._areas[curve] = self.algebra.integer(min(areas), max(areas))
            parts = (curve.at(start) * part for part, (start, _) in zip(filled, pieces, strict=True))
            self.algebra.require(area == areas[0] + sum(parts))
        return self._areas[curve]

    def _edges(self, curve: Curve) -> list[int]:
        return [edge for edge in curve.edges if self.low < edge <= self.high]
