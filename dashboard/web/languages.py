"""Which language a browser is answered in: the one in the address, the one chosen before, or its own."""

from urllib.parse import parse_qsl, urlencode, urlsplit

from starlette.requests import HTTPConnection, Request
from starlette.responses import RedirectResponse, Response

from ...config.language import LANGUAGES

COOKIE, PARAMETER = "retakt_language", "lang"
OF_THE_PAGE = "retakt_page_language"  # for its WebSocket, which need not name the same languages
KEPT_SECONDS = 400 * 86400


def language_of(asker: HTTPConnection) -> str:
    """Browsers list their languages by preference."""
    spoken = (part.strip()[:2].lower() for part in asker.headers.get("accept-language", "").split(","))
    of_the_page = asker.cookies.get(OF_THE_PAGE) if asker.scope["type"] == "websocket" else None
    wishes = asker.query_params.get(PARAMETER), asker.cookies.get(COOKIE), of_the_page, *spoken
    return next((wish for wish in wishes if wish in LANGUAGES), "en")


def remember(language: str | None, response: Response) -> Response:
    if language in LANGUAGES:
        response.set_cookie(COOKIE, language or "", KEPT_SECONDS)
    return response


def switch(request: Request) -> Response:
    """Back to the page that it was chosen on."""
    came_from = urlsplit(request.headers.get("referer", ""))
    query = urlencode([pair for pair in parse_qsl(came_from.query) if pair[0] != PARAMETER])
    path = came_from.path.lstrip("/\\")
    back = RedirectResponse(f"/{path}?{query}".rstrip("?"), 303)
    return remember(request.query_params.get("to"), back)
