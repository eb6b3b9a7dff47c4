"""What all the tables of one file are read with."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from ....config.plant import Plant
from ..faults import Faults
from ..values.words import Names
from .dialect import Dialect


@dataclass
class Context:
    """`orders` are those that the site knows, and `routed` those with a route of their own."""

    plant: Plant
    now: datetime
    dialect: Dialect
    machines: Names
    products: Names
    orders: Collection[str]
    routed: set[str]
    faults: Faults
