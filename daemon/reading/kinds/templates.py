"""Files for a planner to fill in."""

from ....config.rows import COLUMNS

FILES = {
    "orders.csv": COLUMNS["order"],
    "machine-states.csv": COLUMNS["machine"],
    "progress.csv": COLUMNS["progress"],
    "routes.csv": COLUMNS["route"],
    "prices.csv": COLUMNS["price"],
    "actions.csv": COLUMNS["action"],
}


def templates() -> dict[str, bytes]:
    """A header for each kind. They hold no sample row, since one left in would be planned."""
    return {name: (",".join(columns) + "\r\n").encode("utf-8-sig") for name, columns in FILES.items()}
