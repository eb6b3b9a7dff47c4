"""The words that planners and ERP systems use, in English, German and Chinese.

Letter case, accents, spaces and punctuation do not count. Entries are separated by commas.
"""

# Our column: its other headings. Those after a semicolon count only where the file has no better one.
HEADINGS = {
    "order": """order id, order no, order nr, order number, work order, work order no, work order number, work order id,
        production order, manufacturing order, shop order, job, job id, job no, job number, wo, mo, Auftrag,
        Auftragsnummer, Auftragsnr, Fertigungsauftrag, Produktionsauftrag, FA-Nr, 生产订单号, 生产订单, 工单号, 工单,
        工单编号, 单据编号; reference, id, Referenz, 订单号, 订单, 订单编号""",
    "product": """product id, product code, product no, product number, part no, part number, item code, item no,
        item number, production item, item to manufacture, material number, article number, sku, Produkt, Artikelnummer,
        Artikelnr, Materialnummer, Teilenummer, Sachnummer, 物料编码, 存货编码, 产品编码, 产品编号, 料号, 产品;
        part, item, article, material, product name, Artikel, Teil, 产品名称, 物料, 物料名称""",
    "quantity": """quantity to produce, produce qty, qty to manufacture, order quantity, order qty, work order qty,
        planned quantity, planned qty, Auftragsmenge, Sollmenge, Gesamtmenge, 生产订单数量, 计划数量, 生产数量,
        订单数量;
        qty, pieces, pcs, lot size, Menge, Stückzahl, Stück, Anzahl, Losgröße, 数量""",
    "release": """release date, release time, earliest start, Freigabe, Freigabedatum, frühester Start, 最早开工时间;
        start, start date, scheduled date, planned start date, planned start, basic start date, Eckstarttermin,
        Starttermin, Startdatum, 计划开工时间, 计划开工日期, 计划开始时间, 开工日期""",
    "due": """due date, due at, due by, due time, date due, need by, required date, Fälligkeit, Fälligkeitsdatum,
        fällig,
        fällig am, Liefertermin, Wunschtermin, Termin, 交期, 交货期, 交货日期, 交付日期; planned end date, planned end,
        basic finish date, finish date, end date, delivery date, expected delivery date, Eckendtermin, Endtermin,
        Enddatum, Lieferdatum, 计划完工时间, 计划完工日期, 计划完成时间, 完工日期""",
    "due_latest": "latest due, latest due date, spätester Liefertermin, spätester Termin, 最晚交期",
    "deadline": "hard deadline, Frist, 截止日期, 截止时间, 最后期限",
    "revenue": "order value, Umsatz, Erlös, Auftragswert, 收入, 订单金额, 销售额; 金额",
    "optional": "is optional, ablehnbar, 可选, 可拒绝",
    "late_cost": "lateness cost, late penalty, tardiness cost, Verspätungskosten, Verzugskosten, 延期成本",
    "early_cost": "earliness cost, Verfrühungskosten, 提前成本",
    "quote_cost": "quoting cost",
    "status": """order status, system status, Auftragsstatus, 业务状态, 订单状态, 工单状态;
        state, Zustand, 状态, 单据状态""",
    "machine": """machine id, machine name, Maschine, 机器, 设备, 设备编号, 设备名称, 机台; resource, work center,
        work centre, workstation, equipment, Arbeitsplatz, Anlage, Ressource, 工作中心""",
    "state": "machine state, machine status, Zustand, 设备状态; status, event, Ereignis, 状态",
    "from": """since, start, start time, start date, starts at, begin, valid from, von, ab, seit, Beginn, Anfang,
        Datum von, 开始, 开始时间, start timestamp, time start, period start, interval start, delivery start;
        at, time, date, timestamp, datetime, Zeit, Zeitpunkt, Datum, 时间, 日期""",
    "until": """to, till, end, end time, end date, ends at, valid to, valid until, bis, Ende, Datum bis, 结束, 结束时间,
        end timestamp, time end, period end, interval end, delivery end""",
    "speed": "speed factor, Geschwindigkeit, Tempo, Leistungsgrad, 速度",
    "step": "operation, step name, Arbeitsgang, Arbeitsschritt, Schritt, Vorgang, 工序, 工序名称; op, 工序号",
    "at": """timestamp, reported at, Zeitpunkt, Zeitstempel, 报工时间; time, date, datetime, when, Zeit, Datum, 时间,
        日期""",
    "time": """time per unit, time per piece, unit time, cycle time, run time, processing time, Stückzeit,
        Bearbeitungszeit, Zeit je Stück, 单件工时, 加工时间; duration, minutes, hours, seconds, Zeit, Dauer, Minuten,
        Stunden, 工时, 时间""",
    "fixed": "fixed time, setup, setup time, Rüstzeit, 准备时间, 准备工时",
    "run": "run mode, Laufart, 运行方式",
    "kw": "power, power kw, Leistung, 功率",
    "family": "product family, Familie, Produktfamilie, Rüstfamilie, 产品族",
    "price": "electricity price, Preis, Strompreis, 电价, 价格",
    "action": "Aktion",
    "unit": "time unit, Zeiteinheit, 时间单位; Einheit, 单位",
}
# A column with one of these words in its heading is too likely to matter for it to be ignored in silence.
TELLTALES = {
    "quantity": r"\b(qty|quantity)\b|menge|数量",
    "due": r"\bdue\b|termin\b|fällig|交期|交货",
}
# Headings that only price files have.
MARKET_PRICES = "market price, spot price, day-ahead price, RRP, LMP, SMP, Börsenpreis, Spotpreis"
MARKET_PERIODS = "MTU, period, interval, delivery period, unix seconds, hour, Zeitraum, Uhrzeit, 时段"
PERIOD_ENDS = "SETTLEMENTDATE, interval ending, period ending, hour ending"
MARKET_AREAS = "area, region, zone, bidding zone, price area, market, sequence, Gebiet"

# What a cell may say: our word, and its other spellings.
YES_NO = {
    "yes": "y, true, 1, x, ja, j, wahr, 是",
    "no": "n, false, 0, nein, falsch, 否",
}
STATUSES = {
    "open": """new, draft, planned, firm, firm planned, confirmed, released, submitted, scheduled, ready, pending,
        active,
        not started, started, in progress, in process, progress, running, offen, neu, Entwurf, geplant, bestätigt,
        eröffnet, freigegeben, in Arbeit, in Bearbeitung, 暂存, 创建, 新建, 开立, 锁定, 审核, 审核中, 已审核,
        重新审核, 计划,
        计划确认, 下达, 已下达, 开工, 已开工, 未开工, 未开始, 待生产, 生产中, 进行中""",
    "cancelled": """canceled, cancel, void, deleted, stopped, storniert, abgebrochen, gelöscht, 取消, 已取消, 作废,
        已作废""",
    "done": """finished, complete, completed, closed, to close, delivered, shipped, erledigt, fertig, abgeschlossen,
        beendet, geliefert, 完工, 已完工, 完成, 已完成, 结案, 已结案, 结算, 关闭, 已关闭""",
}
# SAP lists several codes in one cell, such as "REL CNF DLV". The first line here with one of them decides.
SAP_STATUSES = {
    "cancelled": "DLFL, DLID, DLT, LÖVM, LÖKZ",
    "done": "TECO, CLSD, DLV, CNF, TABG, ABGS, GLFT, RÜCK",
    "open": "CRTD, REL, PREL, EROF, FREI, TFRE",
}
MACHINE_STATES = {
    "down": "broken, breakdown, failure, fault, defekt, Störung, gestört, Ausfall, 故障, 停机",
    "maintenance": "Wartung, Instandhaltung, 维护, 保养, 检修",
    "up": "ok, running, repaired, available, läuft, repariert, verfügbar, in Betrieb, 正常, 运行, 恢复",
    "slow": "slowed, langsam, 降速, 慢速",
}
PROGRESS_STATES = {
    "started": "start, running, in progress, begonnen, gestartet, in Arbeit, 开始, 开工, 已开工",
    "finished": """finish, done, complete, completed, fertig, beendet, erledigt, abgeschlossen, 完成, 已完成, 完工,
        已完工""",
    "scrapped": "scrap, Ausschuss, verschrottet, 报废",
}
RUNS = {
    "pausable": "unterbrechbar, 可中断",
    "whole": "am Stück, 不可中断",
    "unattended": "mannlos, unbeaufsichtigt, 无人值守",
}
ACTIONS = {"pin": "", "release": "unpin", "accept": "", "reject": "", "promise": "", "reschedule": "replan"}
TIME_UNITS = {
    "1": "s, sec, secs, second, seconds, Sek, Sekunde, Sekunden, 秒",
    "60": "m, min, mins, minute, minutes, Minuten, 分, 分钟",
    "3600": "h, hr, hrs, hour, hours, Std, Stunde, Stunden, 时, 小时",
    "86400": "d, day, days, Tag, Tage, 天",
}
PIECES = "pc, pcs, piece, pieces, unit, units, ea, each, St, Stk, Stück, 件, 个"
TOTALS = frozenset(("total", "totals", "grand total", "sum", "summe", "gesamt", "gesamtsumme", "合计", "总计"))
# What exports write in a cell that has no value. These are compared as they stand.
NO_VALUE = frozenset(
    ("", "-", "--", "–", "—", "n/a", "N/A", "n/e", "null", "NULL", "None", "00.00.0000", "00000000", "0000-00-00")
)
