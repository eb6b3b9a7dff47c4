"""Guesses at headings that the reader does not know. A draft may guess, as it says what it took each column for."""

import re
from collections.abc import Callable, Iterable, Iterator

from ..reading.columns.headings import spaced
from ..reading.columns.layout import Column, Layout
from ..reading.table import Cell
from ..reading.values.shapes import is_clock, is_date, is_duration, is_moment, is_number
from ..reading.values.words import bare

# The first that fits a heading and its cells is what the column is taken for.
TELLTALES = {
    "rework": r"rework|nacharbeit|返工",
    "state": r"lifecycle|transition|^event( type)?$",
    "work_type": r"\b(report\w*|booking|labou?r|time|entry|activity|transaction) type|(buchungs"
    r"|zeit|melde)art|报工类型",
    "scrap": r"scrap|reject|\bbad\b|\bnok\b|\bng\b|defect|ausschuss|报废|不良|不合格|rebut|scart",
    "setup": r"\bset ?up|\bchange ?over|\bmake ?ready|\bprep|ruest|准备|换型|调机|réglage|attrezz",
    "started": r"\b(start\w*|begin\w*|began|from|von|clock(ed)? ?in|(time|log\w*) (in|on)|début|debut|ini[cz]io)\b|^in$"
    r"|beginn|anfang|start|开始|开工|上机",
    "finished": r"\b(end\w*|finish\w*|complet\w*|stop\w*|until|bis|clock(ed)? ?out|(time|log\w*) (out|off)|fine?|fim)\b"
    r"|^(out|to)$|ende\b|fertig|结束|完工|完成|下机",
    "due": r"\b(due|ship\w*|deliver\w*|promised?|need\w*|req\w*|want\w*|délai|entrega|consegna)\b"
    r"|termin|liefer|交期|交货",
    "at": r"\b(date|day|time|timestamp|when|fecha|data)\b|datum|\btag\b|zeit|日期|时间",
    "done": r"\b(good|ok|done|complet\w*|produced|made|yield|output|finished)\b|\bgut|istmenge|合格"
    r"|良品|完工|完成|产量",
    "time": r"\b(time|run\w*|cycle|hours?|hrs?|min|mins|minutes|secs?|seconds|duration|elapsed"
    r"|temps|durée|tiempo|tempo)\b"
    r"|zeit|dauer|stunden|minuten|工时|时间|时长",
    "quantity": r"\b(qty|quantit\w+|count|units|pieces|pcs|parts|lot size|batch size|qté"
    r"|cantidad)\b|menge|anzahl|stueck|数量",
    "number": r"\b(op|oper\w*|opr|step|seq\w*|phase|fase)\b|vorgang|\bavo\b|工序号",
    "machine": r"\b(mach\w*|m / c|resource|work ?(cent\w+|ctr|station)|station|equip\w*|asset|cell"
    r"|wc|wkctr|device|poste)\b"
    r"|^(line|cent(er|re))\b|maschine|arbeitsplatz|anlage|m[aá]quina|macchina|设备|机台|机床|工位|工作中心",
    "order": r"\b(case|order|job|wo|mo|lot|batch|ticket|travell?er|ordre|of|orden|ordine"
    r"|commessa)\b|auftrag|^fa\b|工单|订单",
    "product": r"\b(part|product|item|article|material|sku|model|drawing|pn|p / n|produit|pièce"
    r"|pieza|producto|art\w*o)\b"
    r"|artikel|teil|produkt|产品|零件|物料|品名|图号",
    "step": r"\b(activit\w+|op[eé]ra\w*|op|opr|step|task|process|stage|phase|fase|concept name)\b"
    r"|arbeitsgang|vorgang|schritt|taetigkeit|工序|工艺",
}
# Neither work nor what it is done on.
ASIDES = (
    r"worker|operator|employee|person|\buser|customer|\bcost|price|wait|queue|\bdown|idle|creat"
    r"|werker|mitarbeiter|kunde|员|客户"
)
NOT_WHAT_HAPPENED = r"\b(plan\w*|sched\w*|est|estimated|std|standard|target|expected)\b|soll|geplant|vorgabe|计划|标准"


def is_stamp(cell: Cell) -> bool:
    """Numbers are durations or quantities unless they can only be Excel's, SAP's or a program's way to write a date."""
    return is_date(cell) or is_clock(cell) or (is_moment(cell) and bool(re.match(r"(4\d{4}|\d{8,})(\D|$)", str(cell))))


def _is_name(cell: Cell) -> bool:
    return isinstance(cell, str | int | float) and not is_clock(cell) and not re.search(r"\d:\d\d", str(cell))


SHAPES: dict[str, Callable[[Cell], bool]] = {
    **dict.fromkeys(("started", "finished", "at", "due"), is_stamp),
    **dict.fromkeys(("setup", "time"), lambda cell: is_duration(cell) and not is_date(cell)),
    **dict.fromkeys(("scrap", "done", "quantity", "number"), is_number),
    "rework": lambda cell: not is_number(cell) or bare(str(cell)) in ("0", "1", "00", "10"),
}


def fits(layout: Layout, column: Column, name: str) -> bool:
    return layout.holds(column, SHAPES.get(name, _is_name))


def guesses(layout: Layout, column: Column, among: Iterable[str]) -> Iterator[str]:
    """What a column may be, the likeliest first."""
    heading = spaced(column.heading)
    if not re.search(ASIDES, heading):
        for name in (name for name in TELLTALES if name in among):
            if re.search(TELLTALES[name], heading) and fits(layout, column, name):
                yield name
