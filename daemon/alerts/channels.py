"""Sends one alert. Servers and their passwords come from the environment: a plant is shown, copied and uploaded."""

import json
import os
import smtplib
import ssl
import urllib.error
import urllib.request
from collections.abc import Callable
from datetime import datetime
from email.message import EmailMessage
from email.utils import format_datetime
from http.client import HTTPException
from typing import NamedTuple
from urllib.parse import SplitResult, unquote, urlsplit

from ...config.names import listed
from ...config.plant import Plant
from .ledger import Alert

TIMEOUT = 10.0  # seconds


class NotSent(Exception):
    """The message holds no secret. With `is_refusal`, the server is there but may never take this one alert."""

    def __init__(self, why: str, is_refusal: bool = False) -> None:
        super().__init__(why)
        self.is_refusal = is_refusal


class Channel(NamedTuple):
    variable: str
    example: str
    schemes: tuple[str, ...]
    deliver: Callable[[SplitResult, Plant, Alert], list[str]]

    def server(self) -> SplitResult:
        """Raises NotSent."""
        try:
            url = urlsplit(os.environ.get(self.variable, "").strip())
            if url.scheme in self.schemes and url.hostname and url.port != 0:
                return url
        except ValueError:
            pass
        verb = "correct" if os.environ.get(self.variable) else "set"
        raise NotSent(f"{verb} {self.variable}, like {self.example}, and start Retakt again")

    def send(self, plant: Plant, alert: Alert) -> list[str]:
        """Returns the recipients whom the server refused, though it took others. Raises NotSent."""
        try:
            return self.deliver(self.server(), plant, alert)
        except urllib.error.HTTPError as error:
            error.close()
            raise NotSent(f"the server answers with status {error.code}", error.code < 500) from None
        except smtplib.SMTPRecipientsRefused as error:
            raise NotSent(f"the server refuses {listed(list(error.recipients))}") from None
        except smtplib.SMTPResponseException as error:
            raise NotSent(f"the server answers with code {error.smtp_code}", error.smtp_code >= 500) from None
        except ssl.SSLCertVerificationError as error:
            raise NotSent(str(error)) from None
        except ssl.SSLError as error:
            raise NotSent(f"the server speaks no TLS there ({error.reason}); check {self.variable}") from None
        except OSError as error:
            raise NotSent(str(getattr(error, "reason", None) or error).rstrip(".")) from None
        except (HTTPException, ValueError):  # their messages may quote the address
            raise NotSent(f"{self.variable} names no server that Retakt can talk to") from None


def switched_on(plant: Plant) -> dict[str, Channel]:
    wanted = {"webhook": plant.alerts.webhook, "e-mail": plant.alerts.email}
    return {name: channel for name, channel in CHANNELS.items() if wanted[name]}


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirected POST would arrive as an empty GET, and count as sent."""

    def redirect_request(self, *_: object) -> None:
        return None


def _post(url: SplitResult, plant: Plant, alert: Alert) -> list[str]:
    body = {"id": alert.id, "kind": alert.kind, "plant": plant.name, "text": alert.text, "about": alert.about}
    data = json.dumps(body | {"at": datetime.fromtimestamp(alert.at, plant.zone).isoformat()}).encode()
    request = urllib.request.Request(url.geturl(), data, {"Content-Type": "application/json"})
    urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT).close()
    return []


def _mail(url: SplitResult, plant: Plant, alert: Alert) -> list[str]:
    message = EmailMessage()
    message["Subject"] = " ".join(f"{plant.name or 'Retakt'}: {alert.text.splitlines()[0]}".split())
    message["From"], message["To"] = plant.alerts.sender or plant.alerts.email[0], ", ".join(plant.alerts.email)
    message["Date"] = format_datetime(datetime.fromtimestamp(alert.at, plant.zone))
    message["Message-ID"] = f"<{alert.id}@retakt.invalid>"
    message.set_content(alert.text, cte="quoted-printable")
    host, port, trust = url.hostname or "", url.port or 0, ssl.create_default_context()
    if url.scheme == "smtps":
        server: smtplib.SMTP = smtplib.SMTP_SSL(host, port, "localhost", timeout=TIMEOUT, context=trust)
    else:
        server = smtplib.SMTP(host, port, "localhost", timeout=TIMEOUT)
    try:
        if url.username:
            if url.scheme == "smtp":
                server.starttls(context=trust)  # fails rather than send the password in the clear
            server.login(unquote(url.username), unquote(url.password or ""))
        return list(server.send_message(message))
    finally:
        server.close()


CHANNELS = {
    "webhook": Channel("RETAKT_WEBHOOK_URL", "https://chat.example.com/hook", ("http", "https"), _post),
    "e-mail": Channel("RETAKT_SMTP_URL", "smtp://user:password@mail.example.com:587", ("smtp", "smtps"), _mail),
}
