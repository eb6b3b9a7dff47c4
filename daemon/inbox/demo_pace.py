"""How fast the demo's clock is asked to run. Only the demo's site has this file."""

from contextlib import suppress

from ..site import Site, SiteError, write_whole

FASTEST = 16


def read_pace(site: Site) -> float | None:
    with suppress(OSError, ValueError):
        return float(site.pace.read_bytes())
    return None


def set_pace(site: Site, factor: float) -> None:
    """0 pauses the demo, and 1 is its usual speed."""
    if not site.pace.exists():
        raise SiteError("Only the demo's clock can be paused or sped up.")
    if not 0 <= factor <= FASTEST:
        raise SiteError(f"The demo cannot run {factor:g} times as fast. Choose from 0 to {FASTEST}.")
    write_whole(site.pace, str(factor).encode())
