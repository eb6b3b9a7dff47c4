"""What a file may hold at most. docs/files.md lists these for users."""

from .faults import Refused

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 250_000
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000
MAX_STEPS = 2_000
MAX_JSON_DEPTH = 16
MAX_NAME_LENGTH = 200
MAX_TEXT_LENGTH = 2_000
MAX_QUANTITY = 1e9
SPEEDS = (0.01, 10)
# ERP systems write 1900, 1970, 2099 or 9999 where they mean "no date".
FIRST_YEAR, LAST_YEAR = 1990, 2079


def check_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Refused.whole(f"the file has more than {limit:,} {what}", "Split it, or leave out what is not needed.")
