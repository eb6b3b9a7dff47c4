"""What is left of all crews and tools, as fields of one integer, so that one subtraction tests them all.

Above each field stands a guard bit, which a subtraction clears if there is too little.
"""

import numpy as np

from ...engine.tables import NEVER, Shop, Table

MILLIONTHS = 10**6


class Counters:
    def __init__(self, shop: Shop) -> None:
        resources, needs, supplies = shop.site.power, shop.needs, shop.supplies
        amounts = np.rint(np.concatenate([needs["setup"], needs["run"]]) * MILLIONTHS).astype(np.int64)
        owners, ends = np.tile(needs["resource"], 2), supplies["end"] == NEVER
        self._grains, most = np.zeros(resources, np.int64), np.zeros(resources)
        np.gcd.at(self._grains, owners, amounts)
        self._grains[self._grains == 0] = np.iinfo(np.int64).max
        np.maximum.at(most, owners, amounts / MILLIONTHS)
        np.maximum.at(most, np.cumsum(ends)[~ends], supplies["count"][~ends])
        widths = np.array([int(count).bit_length() + 1 for count in self._in_grains(most, np.arange(resources))], int)
        self.fit = widths.sum() < 64
        self._shifts = np.cumsum(widths) - widths
        self.guards = int((1 << (self._shifts + widths - 1)).sum())

    def packed(self, amounts: Table, resources: Table) -> Table:
        """Each amount in the field of its resource."""
        return self._in_grains(amounts, resources) << self._shifts[resources]

    def _in_grains(self, amounts: Table, resources: Table) -> Table:
        return np.rint(np.maximum(amounts, 0) * MILLIONTHS).astype(np.int64) // self._grains[resources]
