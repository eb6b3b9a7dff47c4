"""`retakt demo`: the daemon and its dashboard in a scratch site, with a simulated shop floor on a fast clock."""

import logging
import os
import socket
import sys
import tempfile
import threading
import webbrowser
from datetime import date, datetime, time, timedelta
from pathlib import Path

from ...config.examples import sample_orders, write_example
from ...config.load import load_plant
from ..planning.options import Options
from ..service.clock import Clock
from ..service.loop import serve
from ..site import Site
from .story import Story, typical_seconds

SEARCH_SECONDS = 3
# A typical operation passes in this many real seconds. During a search the clock slows, so as not to leave it behind.
OPERATION_SECONDS, SEARCH_SLOWDOWN = 6, 10

log = logging.getLogger(__name__)


def run_demo(example: str, port: int, host: str) -> None:
    """Runs until Ctrl-C, and leaves nothing behind."""
    monday = datetime.combine(date.today() - timedelta(days=date.today().weekday()), time(6))
    with tempfile.TemporaryDirectory(prefix="retakt-demo-", ignore_cleanup_errors=True) as folder:
        site, stop = Site(Path(folder)), threading.Event()
        write_example(example, site.root, monday)
        site.pace.write_bytes(b"1")
        plant, samples = load_plant(site.plant), sample_orders(example, monday)
        typical = typical_seconds(plant, samples)
        _track_by_reports(site, grace=2 * typical / plant.seconds(1))
        speed = max(2.0, typical / OPERATION_SECONDS)
        clock = Clock(monday.replace(tzinfo=plant.zone).timestamp(), speed, max(2.0, speed / SEARCH_SLOWDOWN))
        floor = threading.Thread(target=Story(site, plant, samples, clock).run, args=(stop,), daemon=True)
        floor.start()
        threading.Thread(target=_open_page, args=(host, port, stop), daemon=True).start()
        log.info("Demo of %s, at %.0f times real speed. Ctrl-C ends it.", plant.name, speed)
        log.info("You can drop files of your own in %s", site.inbox)
        try:
            serve(site, Options(seconds=SEARCH_SECONDS), clock, dashboard=(host, port))
        finally:
            stop.set()
            floor.join(timeout=1)


def _track_by_reports(site: Site, grace: float) -> None:
    """The usual grace would pass in a moment on the demo's clock."""
    text = site.plant.read_text(encoding="utf-8")
    text = text.replace('tracking = "assumed" ', f'grace = {grace:.3g}\ntracking = "reported"', 1)
    site.plant.write_text(text.replace("# snapshot = ", "snapshot = ", 1), encoding="utf-8")


def _open_page(host: str, port: int, stop: threading.Event) -> None:
    """Without a screen, `webbrowser` would start a text browser in the demo's terminal."""
    if sys.platform == "linux" and not os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        return
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while not stop.wait(0.3):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            continue
        webbrowser.open(f"http://{f'[{host}]' if ':' in host else host}:{port}")
        return
