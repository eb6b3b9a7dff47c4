"""The words that planners and ERP systems use, in English, German and Chinese. languages.py has more.

Letter case, accents, spaces and punctuation do not count. Entries are separated by commas.
"""

# Our column: its usual headings; after a semicolon loose ones; after another, those that must also fit their cells.
# Each count only where the file has no better one.
HEADINGS = {
    "order": """order id, order no, order nr, order number, work order, work order no, work order number, work order id,
        production order, manufacturing order, shop order, job, job id, job no, job number, wo, mo, Auftrag,
        Auftragsnummer, Auftragsnr, Fertigungsauftrag, Produktionsauftrag, FA-Nr, 生产订单号, 生产订单, 工单号, 工单,
        工单编号, 单据编号; reference, id, Referenz, 订单号, 订单, 订单编号; prod order no, prod order, job num,
        order num, production order no, production order number, wo no, wo number, mo no, mo number, works order,
        生产订单编号, 工單號, 製令單號""",
    "line": """line no, line number, order line, Auftragsposition, 行号; pos, position, Positionsnr, Zeile, Zeilennr,
        item line, 项次""",
    "product": """product id, product code, product no, product number, part no, part number, item code, item no,
        item number, production item, item to manufacture, material number, article number, sku, Produkt, Artikelnummer,
        Artikelnr, Materialnummer, Teilenummer, Sachnummer, 物料编码, 存货编码, 产品编码, 产品编号, 料号, 产品;
        part, item, article, material, product name, Artikel, Teil, 产品名称, 物料, 物料名称; source no, Herkunftsnr,
        part num, part id, item id, material no, material code, article no, stock code, 料號, 品號""",
    "quantity": """quantity to produce, produce qty, qty to manufacture, order quantity, order qty, work order qty,
        planned quantity, planned qty, Auftragsmenge, Sollmenge, Gesamtmenge, 生产订单数量, 计划数量, 生产数量,
        订单数量; qty, pieces, pcs, lot size, Menge, Stückzahl, Stück, Anzahl, Losgröße, 数量; operation quantity,
        op qty, prod qty, run qty, target quantity, target qty, total order quantity, qty ordered, quantity ordered,
        ordered qty, ordered quantity, required qty, qty required, required quantity, input quantity, for quantity,
        qty to produce, Vorgangsmenge, Bestellmenge, 數量""",
    "made": """finished quantity, finished qty, produced qty, produced quantity, qty produced, quantity produced,
        manufactured qty, completed qty, completed quantity, qty completed, delivered quantity, Gutmenge,
        gelieferte Menge, Fertig gestellte Menge, 完工数量, 入库数量""",
    "left": """remaining quantity, remaining qty, qty remaining, quantity remaining, pieces remaining, remaining pieces,
        open quantity, open qty, qty open, outstanding quantity, outstanding qty, balance qty, qty left, pieces left,
        quantity left, Restmenge, offene Menge, 剩余数量, 未完工数量, 未完成数量""",
    "release": """release date, release time, earliest start, Freigabe, Freigabedatum, frühester Start, 最早开工时间;
        start, start date, scheduled date, planned start date, planned start, basic start date, Eckstarttermin,
        Starttermin, Startdatum, 计划开工时间, 计划开工日期, 计划开始时间, 开工日期; bsc start, basic start, Eckstart,
        starting date, starting date time, not before""",
    "due": """due date, due at, due by, due time, date due, need by, required date, Fälligkeit, Fälligkeitsdatum,
        fällig, fällig am, Liefertermin, Wunschtermin, Termin, 交期, 交货期, 交货日期, 交付日期; planned end date,
        planned end, basic finish date, finish date, end date, delivery date, expected delivery date, Eckendtermin,
        Endtermin, Enddatum, Lieferdatum, 计划完工时间, 计划完工日期, 计划完成时间, 完工日期; ship date, ship by,
        shipment date, basic fin, basic finish, bsc finish, Eckende, req due date, need by date, required by, req by,
        promise date, promised date, requested delivery date, 交貨日期""",
    "week": """due week, due wk, Termin KW, Liefertermin KW, delivery week, calendar week, cw, wk,
        Kalenderwoche, Lieferwoche, Liefer-KW, Woche, 周; KW""",
    "year": "Jahr, 年, 年份",
    "due_latest": "latest due, latest due date, spätester Liefertermin, spätester Termin, 最晚交期",
    "deadline": "hard deadline, Frist, 截止日期, 截止时间, 最后期限",
    "revenue": "order value, Umsatz, Erlös, Auftragswert, 收入, 订单金额, 销售额; 金额",
    "optional": "is optional, ablehnbar, 可选, 可拒绝",
    "late_cost": "lateness cost, late penalty, tardiness cost, Verspätungskosten, Verzugskosten, 延期成本",
    "early_cost": "earliness cost, Verfrühungskosten, 提前成本",
    "quote_cost": "quoting cost",
    "status": """order status, system status, Auftragsstatus, 业务状态, 订单状态, 工单状态;
        state, Zustand, 状态, 单据状态; job status, wo status""",
    "closed": """; ; complete, completed, job complete, is closed, is complete, done, finished, op complete, erledigt,
        fertig, abgeschlossen, 是否完工, 是否结案, 是否关闭,
        完了, job closed""",
    "cancelled": "; ; canceled, is cancelled, deleted, deletion flag, storniert, Löschvormerkung, 是否作废",
    "customer": "customer name, client, Kunde, Kundenname, 客户, 客户名称; customer no, customer id, sold-to party",
    "priority": "prio, Priorität, 优先级; urgency, Dringlichkeit",
    "notes": "order notes, note, remarks, remark, Bemerkung, Bemerkungen, Notiz, 备注; comment, comments, Kommentar",
    "parent": "parent order, parent job, superior order, übergeordneter Auftrag, 上级订单",
    "after": "; ; predecessor, predecessors, waits for, depends on, Vorgänger",
    "machine": """machine id, machine name, Maschine, 机器, 设备, 设备编号, 设备名称, 机台; resource, work center,
        work centre, workstation, equipment, Arbeitsplatz, Anlage, Ressource, 工作中心; work center no, work centre no,
        work ctr, wc, machine no, machine center, machine group, resource id, resource group, resource grp id,
        Arbeitsplatznr, Maschinengruppe""",
    "calendar": "Kalender, 日历",
    "resource": "Ressource, 资源; crew, tool, Werkzeug",
    "count": "Anzahl, 人数",
    "state": """machine state, machine status, Zustand, 设备状态; status, event, Ereignis, 状态""",
    "step_state": "operation status, op status, step status, Vorgangsstatus, 工序状态; system status, Systemstatus",
    "from": """since, start, start time, start date, starts at, begin, valid from, von, ab, seit, Beginn, Anfang,
        Datum von, 开始, 开始时间, start timestamp, time start, period start, interval start, delivery start;
        at, time, date, timestamp, datetime, Zeit, Zeitpunkt, Datum, 时间, 日期; planned start, planned start date,
        scheduled start, from date, date from, from time, time from, start datetime, starting date time, Startdatum,
        Startzeit, datetime beginning, Zeitstempel, read date, 开始日期, 计划开始时间""",
    "until": """to, till, end, end time, end date, ends at, valid to, valid until, bis, Ende, Datum bis, 结束, 结束时间,
        end timestamp, time end, period end, interval end, delivery end; ; planned end, planned end date, scheduled end,
        to date, date to, to time, time to, end datetime, ending date time, finish, Enddatum, Endzeit, 结束日期,
        计划结束时间""",
    "duration": "Dauer, 时长, 持续时间; downtime, length, days, hours, minutes, Tage, Stunden, Minuten, Ausfallzeit",
    "speed": "speed factor, Geschwindigkeit, Tempo, Leistungsgrad, 速度",
    "step": """operation, step name, Arbeitsgang, Arbeitsschritt, Schritt, Vorgang, 工序, 工序名称; op, 工序号;
        operation name, op name, op code, operation description, operation short text, op description, op desc,
        Kurztext Vorgang, Arbeitsgangbezeichnung""",
    "number": """op no, op nr, op number, operation no, operation number, oper no, op seq, opr seq, operation seq,
        operation sequence, step no, step number, operation/activity, Vorgangsnummer, Vorgangsnr, Arbeitsgangnummer,
        Arbeitsgangnr, AG, AG-Nr, AFO, 工序号, 工序序号; operation, op, Vorgang, Arbeitsgang, activity;
        seq, seq no, sequence, sequence id, sequence no, idx, Folge, Reihenfolge, 序号""",
    "at": """timestamp, reported at, Zeitpunkt, Zeitstempel, 报工时间; time, date, datetime, when, Zeit, Datum, 时间,
        日期; posting date, confirmation date, Buchungsdatum, 报工日期""",
    "started": """started at, started on, actual start, actual start date, actual start time, act start, real start,
        Ist-Start, Ist-Beginn, Iststarttermin, 实际开工时间, 实际开始时间, 实际开工日期; start, start time, start date,
        start timestamp, begin, from, Beginn, von, 开始时间""",
    "finished": """finished at, finished on, completed at, completed on, actual end, actual finish, actual end date,
        actual finish date, actual end time, actual finish time, act finish, act end, real end, Ist-Ende, Istendtermin,
        实际完工时间, 实际结束时间, 实际完工日期; end, end time, end date, end timestamp, complete timestamp, finish,
        until, to, Ende, bis, 结束时间""",
    "done": """qty done, done qty, quantity done, pieces done, confirmed quantity, confirmed qty, confirmed yield,
        good quantity, good qty, good pieces, output quantity, finished quantity, finished qty, completed qty,
        completed quantity, qty completed, quantity completed, qty complete, produced qty, qty produced,
        quantity produced, Gutmenge, rückgemeldete Menge, Rückmeldemenge, Istmenge, 完工数量, 完成数量, 合格数量,
        报工数量; yield, good, produced, confirmed""",
    "scrap": """scrap qty, scrap quantity, qty scrapped, scrapped qty, scrapped quantity, confirmed scrap, qty rejected,
        rejected qty, Ausschuss, Ausschussmenge, 报废数量, 废品数量; scrapped, rejects, rejected""",
    "remaining": "remaining time, time remaining, time left, remaining work, Restzeit, Restdauer, 剩余时间",
    "time": """time per unit, time per piece, unit time, cycle time, run time, processing time, Stückzeit,
        Bearbeitungszeit, Zeit je Stück, 单件工时, 加工时间; duration, minutes, hours, seconds, Zeit, Dauer, Minuten,
        Stunden, 工时, 时间; machine time, operation time, standard time, std time, total time, planned time,
        expected duration, manual duration, default duration, prod standard, prod std, est prod time, te, Taktzeit,
        Zykluszeit, Maschinenzeit, Vorgabezeit, Gesamtzeit, Laufzeit, 标准工时, 节拍, run rate, uph, pph, 每小时产量,
        C/T, est time, est hours, est hrs, estimated time""",
    "fixed": "fixed time",
    "setup": "setup time, Rüstzeit, 准备时间, 准备工时; ; est set time, set time, tr, Rüsten, 换型时间, C/O",
    "per": """base quantity, base qty, Basismenge, Bezugsmenge, Zeitbasis, 基本批量, 基本数量, 基准数量;
        lot size, batch size, Losgröße""",
    "per_order": "",
    "run": "run mode, Laufart, 运行方式",
    "kw": "power, power kw, Leistung, 功率",
    "family": "product family, Familie, Produktfamilie, Rüstfamilie, 产品族",
    "transfer": "transfer batch, transfer quantity, Weitergabemenge",
    "cooling_reheat": "reheat",
    "cooling_hold_kw": "hold kw",
    **dict.fromkeys(("wait", "max_wait", "size", "needs", "setup_needs", "holds", "at_once", "cooling_after"), ""),
    "price": """electricity price, Preis, Strompreis, 电价, 价格, market price, spot price, day-ahead price, RRP, LMP,
        SMP, Börsenpreis, Spotpreis, total lmp da, total lmp rt, value exc vat, value inc vat""",
    "period": """MTU, interval, delivery period, unix seconds, hour, Zeitraum, Uhrzeit, 时段; ; Stunde, hours, he, hr,
        settlement period, quarter hour, Viertelstunde, 小时""",
    "period_end": "SETTLEMENTDATE, interval ending, period ending, hour ending, time ending, datetime ending, hr end",
    "base_kw": "base load, Grundlast, 基础负荷",
    "max_kw": "cap, power cap, power limit, limit, max power, max load, Maximale Leistung, Leistungsgrenze, 限电功率",
    "metered_kw": """metered, consumption, usage, demand, load, active power, active energy, import, Verbrauch, Bezug,
        Wirkleistung, Wirkarbeit, Lastgang, 用电量, 电量, 有功功率, 负荷; kw, kwh, mw, mwh, wh, power, energy, Leistung,
        功率""",
    "value": "values, reading, Wert, Messwert, valeur, valor, valore, wartość, 数值, 値",
    "action": "Aktion",
    "file": "",
    "version": "",
    "unit": """time unit, Zeiteinheit, 时间单位; Einheit, 单位; units, uom, unit of measure, unit of measure code,
        base unit, stock uom, ium, std format, ME, Mengeneinheit, 计量单位""",
}
# Words that suggest a column which matters, in a heading that we do not know.
TELLTALES = {
    "quantity": r"\b(qty|quantity|amount|count|units|pieces|pcs|volume|ordered|demand)\b|menge|anzahl|stueck"
    r"|数量|数$|quantit|cantidad|ilosc|\bqte\b",
    "due": r"\b(due|ship\w*|deliver\w*|dispatch|promised?|need\w*|req\w*|want\w*|target|finish|fin|end\w*|eta)\b"
    r"|\bcompletion|termin\b|faellig|liefer|versand|交期|交货|发货|需求日|納期|livraison|entrega|consegna|dostaw",
    "time": r"\b(time|run|cycle|hours?|hrs?|min\w*|sec\w*|rate|output|duration)\b|zeit|dauer|工时|时间",
    "setup": r"\bset ?up|\bchange ?over|\bmake ?ready|\bprep|ruest|准备|段取|reglage",
    "from": r"\b(start\w*|begin\w*|from|since|von|ab)\b|beginn|start|开始",
    "until": r"\b(end\w*|finish\w*|until|till|to|back|ready|bis)\b|ende\b|结束|恢复",
    "at": r"\b(report\w*|post\w*|book\w*|confirm\w*|scan\w*|log\w*)\b|melde|buchung|报工",
}
# Words that speak against such a guess.
ASIDES = (
    r"\b(actual|act|real|creat\w*|chang(e|ed) (on|at)|modif\w*|print\w*|last|shipped|delivered|made|done"
    r"|scrap\w*|stock|on hand|reserved|cost|price|value|net|tax|labou?r|queue|wait|move|lead|ist)\b|ausschuss|实际|创建"
)
# Words that make a start or an end a plan's.
PLANNED = r"plan|schedul|\b(basic|bsc|valid|earliest|latest|target|due)\b|^soll|^eck|计划"
# Words that make a number a label.
LABELS = r"\b(no|nr|id|num|number|code|badge|employee|operator|worker|shift|pos|seq)\b|nummer|nr$|personal|schicht|号$"
# Remarks in a heading that change nothing.
IDLE_REMARKS = """planned, plan, target, est, estimated, standard, std, avg, optional, required, local, local time,
    date, time, Soll, geplant, Ortszeit, 计划, GMEIN, MEINH, ISO"""
# A time under one of these is for one piece, for the whole order, or may be either.
TIMES_PER_PIECE = """unit time, cycle time, Stückzeit, te, Taktzeit, Zykluszeit, 单件工时, 节拍, temps unitaire,
    temps de cycle, tiempo unitario, tiempo de ciclo, Tj, サイクルタイム"""
TIMES_PER_ORDER = "total time, expected duration, est prod time, Gesamtzeit"
TIMES_EITHER_WAY = """processing time, duration, hours, minutes, operation time, planned time, Bearbeitungszeit, Dauer,
    Stunden, Minuten, 工时, est time, estimated time, est hours, est hrs, run hrs, run hours"""
# The units of headings that leave them unsaid.
IMPLIED_UNITS = {
    "uph": "pcs/h", "pph": "pcs/h", "每小时产量": "pcs/h",
    "expectedduration": "min", "manualduration": "min", "defaultduration": "min",
    "rrp": "AUD/MWh", "valueexcvat": "p/kWh", "valueincvat": "p/kWh",
}  # fmt: skip
MARKET_AREAS = """area, region, zone, bidding zone, price area, market, sequence, pnode name, settlement point, node,
    lmp type, Gebiet"""
DAY_HEADINGS = """date, day, delivery date, delivery day, trade date, read date, opr date, Datum, Tag, Liefertag, 日期,
    jour, fecha, día, data, doba, 日付, 年月日, 受渡日"""
