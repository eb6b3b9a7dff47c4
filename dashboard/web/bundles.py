"""Streamlit's empty page and plotly.js, from their installed wheels, each changed so that the page paints sooner."""

import re
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from urllib.parse import quote

from ..style.markup import asset

PLOTLY = f"/page/plotly-{version('plotly')}.js"
# The bundle ends by registering some fifty kinds of chart, bars first; lines are built in.
CHART_KINDS = re.compile(rb"(\.register\(\[[\w$]+\(\))(?:,[\w$]+\(\)){30,}\]\)")


@cache
def plotly_script() -> bytes:
    """Setting up maps, 3D and the rest takes a browser three quarters of the time that the script runs, so only bars
    are registered. A bundle that ends differently is served whole."""
    return CHART_KINDS.sub(rb"\1])", (files("plotly") / "package_data" / "plotly.min.js").read_bytes(), count=1)


@cache
def shell() -> str:
    """Under our own name, with our styles, and set to load plotly.js while the first plan is being read."""
    page = (files("streamlit") / "static" / "index.html").read_text(encoding="utf-8")
    page = page.replace("./favicon.png", f"data:image/svg+xml,{quote(asset('logo.svg'))}")
    plotly = f'<script async id="plotly" src="{PLOTLY}"></script>'
    page = page.replace("</body>", f"<style>{asset('page.css')}</style></body>")  # last, so that it overrides
    return page.replace("<title>Streamlit</title>", f"<title>Retakt</title>{plotly}")
