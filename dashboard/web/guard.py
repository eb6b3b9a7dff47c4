"""Stands before every request and WebSocket: checks the Host, the Origin and the login."""

import asyncio
import base64
import math
import re
import time
from collections.abc import Collection
from string import Template
from urllib.parse import parse_qsl, urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...config.language import current, speaking, tr
from ..style.addresses import ASSETS, LANGUAGE, STATION
from ..style.markup import asset
from .languages import language_of
from .passwords import TICKET_SECONDS, Brake, Passwords, Role

# How the page learns the role, which is "open" where no password is set, and the language. A client's own are dropped.
ROLE_HEADER, LANGUAGE_HEADER = "x-retakt-role", "x-retakt-language"
FOR_OPERATORS = (STATION, ASSETS, LANGUAGE)
LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::\d{1,5})?")
# The browser itself then refuses any outside address. Streamlit needs inline styles, and loads components as blobs.
POLICY = (
    "default-src 'self' data: blob: ws://{host} wss://{host} 'unsafe-inline' 'wasm-unsafe-eval'; "
    "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'"
)
WRONG_GUESS_PAUSE = 0.5
LONGEST_FORM = 4096


class Guard:
    def __init__(self, app: ASGIApp, hosts: Collection[str], passwords: Passwords | None) -> None:
        self.app, self.passwords, self.brake = app, passwords, Brake()
        self.hosts = {host.lower() for host in (*LOOPBACK_NAMES, *hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        asker = Request(scope, receive) if scope["type"] == "http" else HTTPConnection(scope)
        language = language_of(asker)
        with speaking(language):
            verdict = self._refuse_stranger(asker) or await self._role(asker)
        if isinstance(verdict, str):
            MutableHeaders(scope=scope).update({ROLE_HEADER: verdict, LANGUAGE_HEADER: language})
            return await self.app(scope, receive, _with_policy(send, asker.headers["host"]))
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        return await verdict(scope, receive, _with_policy(send, "localhost"))

    def _refuse_stranger(self, asker: HTTPConnection) -> Response | None:
        host = asker.headers.get("host", "").lower()
        match = HOST.fullmatch(host)
        if not match or (match["v6"] or match["name"]) not in {*self.hosts, asker.scope["server"][0]}:
            return PlainTextResponse("Retakt does not answer to this name. If it should, add it to RETAKT_HOSTS.", 403)
        origin = asker.headers.get("origin")
        if origin is not None and origin.lower().partition("://")[2] != host:
            return PlainTextResponse("Retakt does not answer pages of other sites.", 403)
        return None

    async def _role(self, asker: HTTPConnection) -> str | Response:
        """The asker's role, or what to answer instead."""
        if self.passwords is None:
            return "open"
        path = asker.scope["path"]
        if isinstance(asker, Request) and path == "/login":
            return await self._log_in(asker, self.passwords)
        if path == "/logout":
            farewell = RedirectResponse("/", 303)
            farewell.delete_cookie(_cookie_name(asker))
            return farewell
        role = self.passwords.role_of_ticket(asker.cookies.get(_cookie_name(asker), ""), time.time())
        if role is None and "authorization" in asker.headers:
            if wait := self.brake.wait(_address(asker)):
                return PlainTextResponse(_too_many(wait), 429, {"Retry-After": str(math.ceil(wait))})
            role = await self._try(_password_in(asker.headers["authorization"]), asker, self.passwords)
        if role is None and (path == "/" or _is_under(path, STATION)):
            return _login_page("", 401)
        if role is None:
            challenge = {"WWW-Authenticate": 'Basic realm="Retakt"'} if path.startswith("/api/") else None
            return PlainTextResponse("This needs Retakt's password.", 401, challenge)
        if role == "viewer" and asker.scope.get("method", "GET") not in ("GET", "HEAD"):
            return PlainTextResponse("This login is read-only.", 403)
        if role == "operator" and not any(_is_under(path, allowed) for allowed in FOR_OPERATORS):
            return (
                RedirectResponse(STATION, 303)
                if path == "/"
                else PlainTextResponse("This login is for the station.", 403)
            )
        return role

    async def _log_in(self, request: Request, passwords: Passwords) -> Response:
        if request.method != "POST":
            return _login_page("", 200)
        form = b""
        async for chunk in request.stream():
            form += chunk
            if len(form) > LONGEST_FORM:
                return _login_page(tr("That is too long for a password."), 413)
        if wait := self.brake.wait(_address(request)):
            return _login_page(_too_many(wait), 429)
        fields = dict(parse_qsl(form.decode(errors="replace")))
        role = await self._try(fields.get("password", ""), request, passwords)
        if role is None:
            return _login_page(tr("That is not the password."), 401)
        # Back to the address that was asked for, so that a wall screen keeps its view and a tablet its machine.
        path = request.query_params.get("at", "")
        query = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "at"])
        welcome = RedirectResponse(f"{path if _is_under(path, STATION) else '/'}?{query}".rstrip("?"), 303)
        ticket = passwords.ticket(role, time.time())
        welcome.set_cookie(_cookie_name(request), ticket, TICKET_SECONDS[role], httponly=True)
        return welcome

    async def _try(self, guess: str, asker: HTTPConnection, passwords: Passwords) -> Role | None:
        role = passwords.role_of_password(guess)
        if role is None:
            self.brake.note_wrong_guess(_address(asker))  # before the pause, so that guesses sent together all count
            await asyncio.sleep(WRONG_GUESS_PAUSE)
        return role


def _with_policy(send: Send, host: str) -> Send:
    async def send_with_policy(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers["Content-Security-Policy"] = POLICY.format(host=host)
            headers["X-Content-Type-Options"] = "nosniff"
        await send(message)

    return send_with_policy


def _is_under(path: str, folder: str) -> bool:
    return path == folder or path.startswith(f"{folder}/")


def _password_in(authorization: str) -> str:
    """Scripts send the password as a bearer token, or with any user name."""
    scheme, _, value = authorization.partition(" ")
    if scheme.lower() != "basic":
        return value.encode("latin-1").decode(errors="replace")
    try:
        return base64.b64decode(value).decode().partition(":")[2]
    except ValueError:
        return ""


def _cookie_name(asker: HTTPConnection) -> str:
    """Browsers share cookies between ports, and two sites may run on one computer."""
    return f"retakt_{asker.scope['server'][1]}"


def _address(asker: HTTPConnection) -> str:
    return asker.client.host if asker.client else ""


def _too_many(wait: float) -> str:
    return tr("Too many wrong passwords. Try again in {n} s.", n=math.ceil(wait))


def _login_page(message: str, status: int) -> Response:
    words = {"language": current(), "password": tr("Password"), "log_in": tr("Log in"), "message": message}
    page = Template(asset("login.html")).substitute(words, logo=asset("logo.svg"))
    return HTMLResponse(page, status, {"Cache-Control": "no-store"})
