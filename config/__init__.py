"""What users declare: the plant, and the rows of inbox files."""

from .zone_data import prefer_the_newer

prefer_the_newer()
