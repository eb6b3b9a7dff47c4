"""The daemon's wordings."""

CAUSES: tuple[str, ...] = ()
SENTENCES: tuple[str, ...] = ()
