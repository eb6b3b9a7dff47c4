"""Chromium, as the tests and the page's benchmark drive it."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]


def launch(playwright: Playwright) -> Browser:
    """The browser named by RETAKT_CHROMIUM, or one on the PATH, or else Playwright's own."""
    installed = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("RETAKT_CHROMIUM") or next(filter(None, installed), None)
    return playwright.chromium.launch(executable_path=path, args=QUIET)
