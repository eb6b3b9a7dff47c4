"""A dropped file in, typed rows or faults out.

formats/ opens the bytes as tables, columns/ finds what each column holds, values/ reads cells, and kinds/ makes rows.
"""

from .faults import Fault, Refused
from .kinds.templates import templates
from .limits import MAX_BYTES
from .reader import Reading, read_file

__all__ = ["MAX_BYTES", "Fault", "Reading", "Refused", "read_file", "templates"]
