"""The routes beside the page. Those under /api/ are for scripts, and stay; those under /page/ are its own."""

from collections.abc import Callable
from functools import partial

from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from ...daemon.document import Document
from ...daemon.outbox import sheets
from ...daemon.service import queries
from ...daemon.site import SiteError
from ..data.site_cache import SiteCache
from ..data.status_line import status_line
from .bundles import PLOTLY, plotly_script, shell
from .metrics import metrics

STATUS_LINE = "/page/status"
SCHEDULE_CSV, SCHEDULE_XLSX = "/page/schedule.csv", "/page/schedule.xlsx"


def routes(source: SiteCache) -> list[Route]:
    answers: dict[str, Callable[[SiteCache], Response]] = {"/": _shell, STATUS_LINE: _status_line, PLOTLY: _plotly}
    answers |= {"/api/health": _health, "/api/schedule": _schedule, "/api/metrics": _metrics}
    answers[SCHEDULE_CSV] = partial(_sheet, "schedule.csv", sheets.schedule_csv)
    answers[SCHEDULE_XLSX] = partial(_sheet, "schedule.xlsx", sheets.schedule_xlsx)
    return [_route(path, answer, source) for path, answer in answers.items()]


def _route(path: str, answer: Callable[[SiteCache], Response], source: SiteCache) -> Route:
    def endpoint(_: Request) -> Response:
        try:
            response = answer(source)
        except SiteError as error:
            response = JSONResponse({"error": str(error)}, 503)
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return Route(path, endpoint)


def _health(source: SiteCache) -> Response:
    status = queries.status(source.site)
    health = {"alive": status.alive, "version": status.version, "searching": status.searching}
    return JSONResponse(health | {"troubles": status.troubles}, 200 if status.alive else 503)


def _schedule(source: SiteCache) -> Response:
    document = queries.plan_json(source.site)
    if document is None:
        return JSONResponse({"error": "There is no plan yet."}, 404)
    return Response(document, media_type="application/json")


def _sheet(name: str, make: Callable[[Document], bytes], source: SiteCache) -> Response:
    plan = source.latest()
    if plan is None:
        return JSONResponse({"error": "There is no plan yet."}, 404)
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(make(plan.document), media_type="application/octet-stream", headers=headers)


def _metrics(source: SiteCache) -> Response:
    latest = next(iter(queries.history(source.site, 1)), None)
    text = metrics(queries.status(source.site), latest, len(queries.refusals(source.site)))
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")


def _shell(_: SiteCache) -> Response:
    return HTMLResponse(shell())


def _status_line(source: SiteCache) -> Response:
    return JSONResponse(status_line(source.status(), source.time))


def _plotly(_: SiteCache) -> Response:
    # Sent as it is: compressing five megabytes for each new browser would take longer than sending them.
    headers = {"Cache-Control": "private, max-age=31536000, immutable", "Content-Encoding": "identity"}
    return Response(plotly_script(), media_type="text/javascript", headers=headers)
