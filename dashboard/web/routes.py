"""The routes beside the page. Those under /api/ are for scripts, and stay; those under /page/ are its own."""

from collections.abc import Callable
from pathlib import PurePosixPath
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from ...config.language import current, speaking, tr
from ...daemon.outbox import sheets
from ...daemon.service import queries
from ...daemon.site import SiteError
from ..data.site_cache import SiteCache
from ..data.status_line import status_line
from ..data.visit import Visit
from ..figures import board, work_lists
from ..style import addresses
from ..style.markup import tag
from . import languages, pages, station
from .asking import Asking, NoPlan
from .bundles import MEDIA_TYPES, plotly_script, served
from .guard import LANGUAGE_HEADER, LONGEST_FORM, ROLE_HEADER
from .metrics import metrics

Answer = Callable[[Asking], Response]
# Compressing megabytes for each browser would take longer than sending them.
AS_IT_IS = {"Content-Encoding": "identity"}


def routes(source: SiteCache) -> list[Route]:
    answers: dict[str, Answer] = {
        "/": _shell,
        "/api/health": _health,
        "/api/schedule": _schedule,
        "/api/metrics": _metrics,
        addresses.STATUS_LINE: lambda _: JSONResponse(status_line(source.status(), source.time)),
        addresses.BOARD: _board,
        addresses.PLOTLY: _plotly,
        addresses.ASSETS + "/{name:path}": _asset,
        addresses.LANGUAGE: lambda asking: languages.switch(asking.request),
        addresses.SCHEDULE_CSV: _csv,
        addresses.SCHEDULE_XLSX: _workbook,
        addresses.WORK_LIST: _work_list,
        addresses.STATION: station.machines,
        addresses.STATION + "/{machine:path}": station.show,
    }
    report = _route(addresses.STATION + "/{machine:path}", station.report, source, "POST")
    return [*(_route(path, answer, source) for path, answer in answers.items()), report]


def _route(path: str, answer: Answer, source: SiteCache, method: str = "GET") -> Route:
    def respond(asking: Asking) -> Response:
        with speaking(asking.request.headers[LANGUAGE_HEADER]):
            try:
                return answer(asking)
            except SiteError as error:
                return JSONResponse({"error": str(error)}, 503)
            except NoPlan:
                return JSONResponse({"error": "There is no plan yet."}, 404)

    async def endpoint(request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > LONGEST_FORM:
                return PlainTextResponse("That is too long.", 413)
        form = dict(parse_qsl(body.decode(errors="replace")))
        response = await run_in_threadpool(respond, Asking(source, request, request.headers[ROLE_HEADER], form))
        response.headers.setdefault("Cache-Control", "no-store")
        return languages.remember(request.query_params.get(languages.PARAMETER), response)

    return Route(path, endpoint, methods=[method])


def _health(asking: Asking) -> Response:
    status = queries.status(asking.source.site)
    health = {"alive": status.alive, "version": status.version, "searching": status.searching}
    return JSONResponse(health | {"troubles": status.troubles}, 200 if status.alive else 503)


def _schedule(asking: Asking) -> Response:
    if (document := queries.plan_json(asking.source.site)) is None:
        raise NoPlan
    return Response(document, media_type="application/json")


def _metrics(asking: Asking) -> Response:
    site = asking.source.site
    text = metrics(queries.status(site), next(iter(queries.history(site, 1)), None), len(queries.refusals(site)))
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")


def _shell(asking: Asking) -> Response:
    try:
        visit = Visit.of(asking.source, asking.role)
    except SiteError:  # the page itself tells of it
        visit = None
    response = HTMLResponse(pages.shell(visit, asking.request.query_params.get("view")), headers=AS_IT_IS)
    response.set_cookie(languages.OF_THE_PAGE, current())
    return response


def _board(asking: Asking) -> Response:
    """The latest, which may be newer than the one asked for: the page is then about to follow."""
    return Response(asking.visit.schedule.remember(board.plan_json), media_type="application/json", headers=AS_IT_IS)


def _csv(asking: Asking) -> Response:
    export = queries.plant(asking.source.site).export
    return _download("schedule.csv", sheets.schedule_csv(asking.visit.schedule.document, export))


def _workbook(asking: Asking) -> Response:
    return _download("schedule.xlsx", sheets.schedule_xlsx(asking.visit.schedule.document, current()))


def _download(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=headers)


def _work_list(asking: Asking) -> Response:
    visit, asked = asking.visit, asking.request.query_params
    names = [name for name in work_lists.names(visit.schedule) if asked.get("of") in (None, "", name)]
    days = min(366, max(1, int(asked["days"]))) if asked.get("days", "").isdecimal() else 1
    lists = work_lists.work_lists(visit.schedule, names, visit.now, days)
    top = tag("div.actions", tag("div.brand", visit.source.name), tag("button.button.primary", tr("Print"), id="print"))
    return HTMLResponse(pages.plain(f"{tr('Work list')} · {visit.source.name}", "print", top, *lists))


def _asset(asking: Asking) -> Response:
    name = asking.request.path_params["name"]
    if name not in served():
        return PlainTextResponse("There is no such file.", 404)
    kept = {"Cache-Control": "private, max-age=86400"} if name.endswith(".woff2") else {}
    return Response(served()[name], media_type=MEDIA_TYPES[PurePosixPath(name).suffix], headers=kept)


def _plotly(_: Asking) -> Response:
    kept = {"Cache-Control": "private, max-age=31536000, immutable"}
    return Response(plotly_script(), media_type="text/javascript", headers=kept | AS_IT_IS)
