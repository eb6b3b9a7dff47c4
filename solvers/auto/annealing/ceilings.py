"""Steers the peaks that are charged for. A peak is flat: hardly any one move lowers it.

So a cycle of annealing runs under a ceiling for each charge, which the decoder keeps as it does the cap. Cycles try
ceilings around the best plan's peaks, and their plans are compared by the true cost.
"""

import numpy as np

from ...engine.decoder import strain
from ...engine.incumbent import copy_plan
from ...engine.repair import load_as_it_is
from ...engine.tables import BROKEN_RULE, CURRENT, NONE, Shop, Table


class Ceilings:
    def __init__(self, shop: Shop, bare_loads: Table) -> None:
        """`bare_loads` is what the meter would read with no work but that which has started."""
        self._charged = shop.charged.reshape(-1, len(shop.intervals))
        options, machines = shop.options[: -len(shop.machines)], shop.machines
        draws = options["kw"] * np.minimum(1, options["seconds"] / shop.site.step)
        draws += machines["startup_kwh"][options["machine"]] * 3600 / shop.site.step * (options["kw"] > 0)
        hungriest = np.minimum.reduceat(draws, shop.tasks["first_option"]).max()
        self._base = np.array(
            [np.median(bare_loads[(self._charged == b).any(axis=0)]) for b in range(len(shop.billings))]
        )
        # Work can keep out of a charge's hours, but not out of a charge that has no others.
        always = (self._charged != NONE).all(axis=1)[shop.billings["charge"]]
        started = [bare_loads[(self._charged == b).any(axis=0)].max() for b in range(len(shop.billings))]
        self.least = np.maximum.reduce([shop.billings["paid"], started, always * (self._base + hungriest)])
        kws = np.concatenate([options["kw"], machines["idle_kw"]])
        self._grain = float(np.gcd.reduce(kws.astype(np.int64))) if (kws % 1 == 0).all() else 0.0
        self._usual_kw = float(options["kw"].mean())

    def between(self, shop: Shop, share: float) -> Table:
        """That share of the way from the least possible peaks to those of the shop's plan."""
        return self._rounded(self.least + share * np.maximum(0, shop.billings["peak"] - self.least))

    def around(self, shop: Shop, rng: np.random.Generator, scale: float) -> Table:
        """The plan's peaks, with some raised or lowered by up to `scale` times a usual operation's power."""
        peaks = np.maximum(shop.billings["peak"], self.least)
        charges = shop.billings["charge"]
        steps = (rng.uniform(-1, 1, charges.max() + 1) * scale * self._usual_kw)[charges]
        steps *= (rng.random(charges.max() + 1) < 0.5)[charges] | (charges == rng.choice(charges))
        steps = np.where(peaks > self.least, steps, np.abs(steps))
        return self._rounded(peaks + steps)

    def _rounded(self, ceilings: Table) -> Table:
        """Room below the next sum of whole powers would only be filled by overlaps, which then set the peak."""
        if self._grain:
            ceilings = self._base + np.floor((ceilings - self._base) / self._grain + 1e-6) * self._grain
        return np.maximum(ceilings, self.least)

    def impose(self, shop: Shop, source: Shop, ceilings: Table, free: bool) -> None:
        """Gives `shop` the plan of `source`, pushed under the ceilings. If `free`, it disregards peaks below them."""
        limits = np.append(ceilings, np.inf)[self._charged].min(axis=0)
        shop.intervals["limit"], shop.site.limited = np.minimum(shop.intervals["cap"], limits), True
        shop.billings["free"] = ceilings if free else shop.billings["paid"]
        load_as_it_is(shop, source.ops[: len(source.tasks)])
        if strain(shop, CURRENT) >= BROKEN_RULE:
            shop.intervals["limit"], shop.billings["free"] = shop.intervals["cap"], shop.billings["paid"]
            copy_plan(shop, source)
