"""Streamlit, with its outward-looking defaults switched off, behind the guard."""

import os
import socket
from pathlib import Path

import streamlit as st
import uvicorn
from streamlit import net_util
from streamlit.web import bootstrap

from ...daemon.reading import MAX_BYTES
from .. import page
from ..data.site_cache import SiteCache
from ..style import theme
from . import passwords
from .guard import Guard
from .routes import routes

SETTINGS = {
    "server.headless": True,
    "server.showEmailPrompt": False,
    "server.baseUrlPath": "",
    "server.fileWatcherType": "none",
    "server.enableAgentApi": False,
    "server.enableStaticServing": False,
    "server.maxUploadSize": MAX_BYTES // 1_000_000,
    "browser.gatherUsageStats": False,
    "client.allowedOrigins": [],
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "client.disableDataExport": True,  # its CSV would hand Excel an id such as =1+1 as a formula
    "global.developmentMode": False,
    "logger.level": "error",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after each run costs more than the run
    "runner.fastReruns": False,
}


def build(site: Path, host: str, port: int) -> uvicorn.Server:
    # Streamlit asks outside servers for this computer's addresses whenever it meets an Origin that it does not know.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    bootstrap.load_config_options(SETTINGS | theme.SETTINGS | {"server.address": host, "server.port": port})
    source = SiteCache.open(site)
    app = st.App(Path(page.__file__).parent / "assets" / "script.py", routes=routes(source))
    given = passwords.from_environment()
    lock = passwords.Passwords(given, passwords.signing_key(site / ".login-key")) if given else None
    config = uvicorn.Config(
        Guard(app, known_names(host), lock),
        interface="asgi3",
        ws="websockets-sansio",
        ws_per_message_deflate=False,
        log_level="error",
        server_header=False,
        proxy_headers=False,  # or a guesser could name a new address with each guess
        timeout_graceful_shutdown=1,
    )
    return uvicorn.Server(config)


def known_names(host: str) -> list[str]:
    """What people may call this computer, found without asking a name server."""
    name = socket.gethostname()
    return [host, name, f"{name}.local", *os.environ.get("RETAKT_HOSTS", "").replace(",", " ").split()]
