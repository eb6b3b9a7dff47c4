"""Where the page finds what is served beside it. Those under /page/ are its own, and may change."""

from importlib.metadata import version
from urllib.parse import quote, urlencode

STATUS_LINE, BOARD, ASSETS, LANGUAGE = "/page/status", "/page/board.json", "/page/assets", "/page/language"
SCHEDULE_CSV, SCHEDULE_XLSX, WORK_LIST = "/page/schedule.csv", "/page/schedule.xlsx", "/page/work-list"
PLOTLY = f"/page/plotly-{version('plotly')}.js"
STATION = "/station"


def station(machine: str) -> str:
    return f"{STATION}/{quote(machine, safe='')}"


def work_list(name: str, days: int) -> str:
    return f"{WORK_LIST}?{urlencode({'of': name, 'days': days})}"
