"""What the browser loads: our own scripts and styles, and a font and plotly.js from their installed wheels."""

import re
from functools import cache
from importlib.resources import files

from ..style.markup import ASSETS

MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".woff2": "font/woff2"}
# The bundle ends by registering some fifty kinds of chart, bars first; lines are built in.
CHART_KINDS = re.compile(rb"(\.register\(\[[\w$]+\(\))(?:,[\w$]+\(\)){30,}\]\)")


@cache
def plotly_script() -> bytes:
    """Setting up maps, 3D and the rest takes a browser three quarters of the time that the script runs, so only bars
    are registered. A bundle that ends differently is served whole."""
    return CHART_KINDS.sub(rb"\1])", (files("plotly") / "package_data" / "plotly.min.js").read_bytes(), count=1)


@cache
def served() -> dict[str, bytes]:
    """By name, so that no address can lead to any other file."""
    ours = {path.relative_to(ASSETS).as_posix(): path for path in ASSETS.rglob("*") if path.suffix in MEDIA_TYPES}
    fonts = (files("streamlit") / "static" / "static" / "media").iterdir()
    font = next(path for path in fonts if path.name.startswith("SourceSansVF-Upright"))
    return {name: path.read_bytes() for name, path in ours.items()} | {"sans.woff2": font.read_bytes()}
