"""Turns a dropped file into rows, or refuses it whole.

formats.py opens the bytes as tables; layout.py finds each table's header, kind and columns; dialect.py settles how the
file writes numbers and dates; orders.py, reports.py, routes.py and prices.py read the rows.
"""

from .blanks import templates
from .faults import Fault, Refused
from .limits import MAX_BYTES
from .reader import Reading, read_file

__all__ = ["MAX_BYTES", "Fault", "Reading", "Refused", "read_file", "templates"]
