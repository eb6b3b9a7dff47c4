"""What cells say, in the languages of columns/: our word, and its other spellings.

Letter case, accents, spaces and punctuation do not count. Entries are separated by commas.
"""

YES_NO = {
    "yes": "y, true, 1, x, ja, j, wahr, 是, oui, vrai, sí, sim, verdadero, tak, prawda, はい",
    "no": "n, false, 0, nein, falsch, 否, non, faux, não, falso, nie, fałsz, いいえ",
}
STATUSES = {
    "open": """new, draft, planned, firm, firm planned, confirmed, released, submitted, scheduled, ready, pending,
        active, fest geplant,
        not started, started, in progress, in process, progress, running, offen, neu, Entwurf, geplant, bestätigt,
        eröffnet, freigegeben, in Arbeit, in Bearbeitung, 暂存, 创建, 新建, 开立, 锁定, 审核, 审核中, 已审核,
        重新审核, 计划,
        计划确认, 下达, 已下达, 开工, 已开工, 未开工, 未开始, 待生产, 生产中, 进行中, created, estimated,
        brouillon, ouvert, planifié,
        confirmé, lancé, en cours, abierta, abierto, borrador, planificada, confirmado, confirmada, liberada, lanzada,
        en proceso, en curso, en progreso, aberta, aperto, rilasciato, in corso, nowe, otwarte, zaplanowane, w toku,
        w realizacji, 未着手, 着手, 仕掛, 作業中, 計画, 確定""",
    "cancelled": """canceled, cancel, void, deleted, stopped, storniert, abgebrochen, gelöscht, 取消, 已取消, 作废,
        已作废, annulé,
        cancelada, cancelado, anulada, annullato, anulowane, 中止, キャンセル""",
    "done": """finished, complete, completed, closed, to close, delivered, shipped, erledigt, fertig, abgeschlossen,
        beendet, geliefert, 完工, 已完工, 完成, 已完成, 结案, 已结案, 结算, 关闭, 已关闭, built,
        ended, reported as finished,
        terminé, fait, soldé, clôturé, terminada, terminado, cerrada, cerrado, finalizada, hecho, concluída, chiuso,
        completato, zakończone, zamknięte, zrealizowane, 完了""",
}
# SAP lists several codes in one cell, such as "REL CNF DLV". The first line here with one of them decides.
SAP_STATUSES = {
    "cancelled": "DLFL, DLID, DLT, LÖVM, LÖKZ",
    "done": "TECO, CLSD, DLV, CNF, TABG, ABGS, GLFT, RÜCK",
    "open": "CRTD, REL, PREL, EROF, FREI, TFRE",
}
MACHINE_STATES = {
    "down": """broken, breakdown, failure, fault, defekt, Störung, gestört, Ausfall, 故障, 停机, away, absent, sick,
        krank, abwesend, 请假, panne, en panne, avería, guasto, awaria, 停止""",
    "maintenance": """Wartung, Instandhaltung, 维护, 保养, 检修, preventive maintenance, planned maintenance,
        entretien, mantenimiento, manutenção, manutenzione, konserwacja, przegląd, 保全, 点検, メンテナンス""",
    "up": """ok, running, repaired, available, läuft, repariert, verfügbar, in Betrieb, 正常, 运行, 恢复,
        réparé, en marche, reparada, disponible, sprawna, 稼働, 復旧""",
    "slow": "slowed, langsam, 降速, 慢速",
    "open": "extra shift, overtime, Zusatzschicht, Sonderschicht, geöffnet, 加班",
    "closed": "holiday, shutdown, geschlossen, Feiertag, Betriebsferien, 放假",
}
PROGRESS_STATES = {
    "started": """start, running, in progress, in process, progress, work in progress, resumed, resume, partial,
        partially confirmed, begonnen, gestartet, in Arbeit, in Bearbeitung, läuft, teilrückgemeldet, 开始, 开工,
        已开工, 进行中, 生产中, démarré, en cours, begin, partial confirmation, Beginn, angefangen, angemeldet,
        fortgesetzt, Teilrückmeldung, Teilmeldung, teilfertig,
        iniciada, en curso, in corso, rozpoczęta, w toku, 開始, 着手, 作業中""",
    "paused": "pause, on hold, hold, interrupted, suspended, pausiert, unterbrochen, Unterbrechung, 暂停",
    "finished": """finish, done, complete, completed, fertig, beendet, erledigt, abgeschlossen, 完成, 已完成, 完工,
        已完工, closed, rückgemeldet, endrückgemeldet, terminé, terminée, terminada, finalizada, completata,
        zakończona, 完了, 終了, end, ended, final confirmation, Ende, Endrückmeldung, Fertigmeldung, fertiggemeldet""",
    "scrapped": "scrap, Ausschuss, verschrottet, 报废",
    "cancelled": "canceled, deleted, storniert, gelöscht, 取消, 已取消",
    "waiting": """open, new, draft, planned, firm planned, created, released, scheduled, ready, pending, queued, to do,
        not started, blocked, waiting for components, waiting for another WO, offen, geplant, eröffnet, freigegeben,
        wartend, 未开工, 未开始, 待生产, 计划, 下达, 已下达""",
}
SAP_PROGRESS_STATES = {
    "cancelled": SAP_STATUSES["cancelled"],
    "finished": SAP_STATUSES["done"],
    "started": "PCNF, TRÜC",
    "waiting": SAP_STATUSES["open"],
}
RUNS = {
    "pausable": "unterbrechbar, 可中断",
    "whole": "am Stück, 不可中断",
    "unattended": "mannlos, unbeaufsichtigt, 无人值守",
}
ACTIONS = {"pin": "", "release": "unpin", "accept": "", "reject": "", "promise": "", "reschedule": "replan"}
ACTIONS |= dict.fromkeys(("confirm", "call_off", "requote", "undo", "unlink"), "")
ACTIONS |= dict.fromkeys(("change", "rush", "first", "normal", "hold", "resume"), "")
# Units of time, by their seconds.
TIME_UNITS = {
    0.001: "ms, msec",
    0.6: "cmin",
    1: "s, sec, secs, second, seconds, Sek, Sekunde, Sekunden, 秒, seconde, secondes, seg, segundos, secondi, sekundy",
    36: "Industrieminuten",
    60: "m, min, mins, minute, minutes, Minuten, 分, 分钟, minutos, minuti, minuty, 분",
    3600: "h, hr, hrs, hour, hours, hur, Std, Stunde, Stunden, 时, 小时, heure, heures, hora, horas, godz, godziny",
    86400: "d, day, days, Tag, Tage, Tagen, 天, jour, jours, días, giorni, dni",
}
# These have no length that we could know.
VAGUE_TIMES = "week, weeks, wk, wks, month, months, shift, shifts, TMU, Woche, Wochen, Schicht, Schichten, 周, 班, 月"
# Units of quantity, by their pieces.
PIECES = {
    1: """pc, pcs, pce, piece, pieces, part, parts, unit, units, ea, each, nos, St, Stk, Stck, Stück, Teile, 件, 个, 只,
        pza, pzas, piezas, ud, uds, un, unidades, pz, pezzi, szt, sztuk, 個, 개""",
    12: "dozen, dozens, doz, dz, dzn, Dutzend, Dtz, 打",
    100: "hundred, hundreds, 百件",
    1000: "k, thousand, thousands, kpcs, 000, 000s, Tsd, Tausend, TStk, 千, 千件, 千个",
    10000: "万, 万件, 万个",
}
# A product may be counted in one of these instead. Its times are then for one of them.
MEASURES = "kg, g, t, to, ton, tons, tonne, lb, lbs, l, ltr, m, mtr, ft, m2, m3, qm, 千克, 公斤, 吨, 米, 台, 套"
# What a time may be for, other than pieces.
WHOLE_ORDER = "order, job, operation, op, step, setup, run, Auftrag, Vorgang, 单"
LOT = "lot, batch, Los, Charge, 批"
# What exports write in a cell that has no value. These are compared as they stand.
NO_VALUE = frozenset(
    ("", "-", "--", "–", "—", "n/a", "N/A", "n/e", "null", "NULL", "None", "00.00.0000", "00000000", "0000-00-00")
) | {"0001-01-01", "0001-01-01T00:00:00Z", "1753-01-01"}
