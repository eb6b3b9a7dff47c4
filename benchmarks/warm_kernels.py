"""Importing this loads the compiled search, so that processes forked afterwards need not."""

import tomllib

from retakt.config.plant import Plant
from retakt.daemon.api import solve

from .kills import PLANT

ORDERS = [{"order": name, "product": "bolt"} for name in "ABC"]
solve(Plant.model_validate(tomllib.loads(PLANT.format(60))), ORDERS, iterations=100, threads=1)
