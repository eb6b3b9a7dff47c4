"""Importing this loads the compiled search, so that processes forked afterwards need not."""

import tomllib

from support.sites import PLANT

from retakt.config.plant import Plant
from retakt.daemon.api import solve

ORDERS = [{"order": name, "product": "bolt"} for name in "ABC"]
solve(Plant.model_validate(tomllib.loads(PLANT)), ORDERS, iterations=100, threads=1)
