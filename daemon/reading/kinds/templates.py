"""Files for a planner to fill in."""

from ....config.rows import COLUMNS, RARE_COLUMNS

FILES = {
    "orders.csv": "order",
    "machine-states.csv": "machine",
    "progress.csv": "progress",
    "routes.csv": "route",
    "links.csv": "link",
    "prices.csv": "price",
    "power.csv": "power",
    "actions.csv": "action",
}


def templates() -> dict[str, bytes]:
    """A header for each kind. They hold no sample row, since one left in would be planned."""
    headers = {name: [c for c in COLUMNS[kind] if c not in RARE_COLUMNS[kind]] for name, kind in FILES.items()}
    return {name: (",".join(header) + "\r\n").encode("utf-8-sig") for name, header in headers.items()}
