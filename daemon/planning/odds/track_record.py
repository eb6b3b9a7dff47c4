"""From simulated runs to odds. The runs know of no new orders and no replans, so what those do is learned from how
the site's earlier odds came out."""

import math
from collections.abc import Sequence

import numpy as np

from ....solvers.timeline import DAY
from ...store.odds import Forecast
from .hours import Times
from .runs import RUNS

# For each of `_traits`: its weight at a site with no record, and how firmly that holds against the record.
USUAL = np.array([0.1, 0.7, -0.4, -0.47, -2.0, -2.0, 0.0])
FIRMNESS = np.array([1.0, 6.0, 1.0, 6.0, 1.0, 1.0, 0.3])
FAR_AHEAD = 2 * DAY
# An order has several forecasts on record, which are far from independent.
WEIGHT_OF_ONE = 0.25
HALF_LIFE = 300  # orders
# At a site with no record, ends are taken to be so many `_unit`s past their medians.
SHARES = (np.arange(25) + 0.5) / 25
USUAL_OVERRUNS = -0.2 - 0.6 * np.log(1 - SHARES)


class TrackRecord:
    def __init__(self, outcomes: Sequence[Forecast]) -> None:
        self._outcomes = outcomes
        self.orders = len({(past.order, past.promise) for past in outcomes})
        self._weights = self._fitted() if outcomes else USUAL

    def chances(self, forecasts: Sequence[Forecast]) -> list[float]:
        found = _logistic(_traits(forecasts) @ self._weights).clip(0.001, 0.999).round(3).tolist() if forecasts else []
        return [0.0 if f.promise < f.at else chance for f, chance in zip(forecasts, found, strict=True)]

    def safe_date(self, forecast: Forecast, confidence: float) -> int:
        """Never before its promise, since later plans are free to use the time until then."""
        if forecast.chance >= confidence:
            return forecast.promise
        alike = [past for past in self._outcomes if past.is_first and past.chance < confidence][-HALF_LIFE:]
        overruns = [((past.ended or 0) - past.at - past.lead) / _unit(past) for past in alike]
        overrun = np.quantile([*overruns, *USUAL_OVERRUNS], confidence, method="higher")
        return max(forecast.promise, 60 * math.ceil((forecast.at + forecast.lead + overrun * _unit(forecast)) / 60))

    def _fitted(self) -> Times:
        """A logistic regression that leans towards the usual weights, by Newton's method with short steps."""
        traits = _traits(self._outcomes)
        kept = np.array([(past.ended or 0) <= past.promise for past in self._outcomes])
        counts = WEIGHT_OF_ONE * 0.5 ** np.linspace(self.orders / HALF_LIFE, 0, len(kept))
        weights = USUAL
        for _ in range(30):
            chances = _logistic(traits @ weights)
            slope = traits.T @ (counts * (kept - chances)) - FIRMNESS * (weights - USUAL)
            step = np.linalg.solve((traits.T * (counts * chances * (1 - chances))) @ traits + np.diag(FIRMNESS), slope)
            weights = weights + step / max(1, 3 * np.abs(step).max())
            if np.abs(step).max() < 1e-3:
                break
        return weights


def _traits(forecasts: Sequence[Forecast]) -> Times:
    """The further off an end is, the less the runs say of it, and the more a crowded shop does."""
    share, lead, steps, crowding, is_free = np.array(
        [(f.share, f.lead, f.steps, f.crowding, f.is_free) for f in forecasts], float
    ).T
    by_runs, far = np.log((RUNS * share + 0.5) / (RUNS * (1 - share) + 0.5)), lead / (lead + FAR_AHEAD)
    columns = by_runs, far, by_runs * far, (crowding - 0.3) * far, steps / (steps + 2) - 0.5, is_free
    return np.column_stack([np.ones(len(forecasts)), *columns])


def _unit(forecast: Forecast) -> float:
    return 1 + forecast.tail + forecast.lead / 5


def _logistic(values: Times) -> Times:
    return 0.5 + 0.5 * np.tanh(values / 2)
