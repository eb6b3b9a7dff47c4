"""A dropped file in, typed rows or faults out.

formats/ opens the bytes as tables, columns/ finds what each column holds, values/ reads cells, and kinds/ makes rows.
"""

from .columns.layout import ColumnReading
from .faults import Fault, Refused
from .kinds.route_table import route_table
from .kinds.templates import templates
from .limits import MAX_BYTES
from .plausibility import implausible
from .reader import read_file
from .result import Reading

__all__ = [
    "MAX_BYTES",
    "ColumnReading",
    "Fault",
    "Reading",
    "Refused",
    "implausible",
    "read_file",
    "route_table",
    "templates",
]
