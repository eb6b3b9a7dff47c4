"""Exports in other languages, and under the names of a system's fields."""

import json

import pytest
from support.files import at, read, rows

from retakt.config.rows import OrderRow

ORDER = OrderRow(order="A1", product="flange", quantity=30, due=at("2027-01-16T00:00+01:00"))
DONE = OrderRow(order="A2", status="done")


@pytest.mark.parametrize(
    ("headings", "due", "states"),
    [
        ("N° OF;Article;Quantité;Date d'échéance;Statut", "15 janv. 2027", "Lancé;Terminé"),
        ("ORDRE;PRODUIT;QUANTITE;DELAI;ETAT", "15/01/2027", "EN COURS;SOLDE"),
        ("Orden;Artículo;Cantidad;Fecha de entrega;Estado", "15 de enero de 2027", "Abierta;Cerrada"),
        ("Ordine;Articolo;Qtà;Data consegna;Stato", "15-gen-27", "Aperto;Chiuso"),
        ("Nr zlecenia;Indeks;Ilość;Termin realizacji;Status", "15.01.2027 r.", "W toku;Zakończone"),
        ("製造指図番号;品番;数量;納期;状態", "2027/1/15(金)", "未着手;完了"),
        ("작업지시번호;품번;수량;납기일;status", "2027.01.15.", "open;done"),
        ("生产任务单号;产品代码;计划生产数量;交期;是否结案", "2027年1月15日 星期五", "否;是"),
        ("AUFNR;MATNR;GAMNG;GLTRP;Systemstatus", "20270115", "FREI;TABG"),
        (
            "JobHead_JobNum;JobHead_PartNum;JobHead_ProdQty;JobHead_ReqDueDate;JobHead_JobClosed",
            "1/15/27",
            "False;True",
        ),
        ("Document Number;Item;Quantity;End Date;Status", "1/15/2027", "Released;Built"),
    ],
)
def test_orders(headings, due, states):
    first, second = states.split(";")
    reading = read(f"{headings}\nA1;flange;30;{due};{first}\nA2;flange;5;{due};{second}\n")
    assert (reading.rows, reading.warnings) == ([ORDER, DONE], [])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Article;Opération;Poste de charge;Temps de réglage (heures);Cadence (pièces/h)", "0,5;80"),
        ("Artículo;Operación;Centro de trabajo;Preparación (horas);Tiempo de ciclo (segundos)", "0,5;45"),
        ("Indeks;Nr operacji;Stanowisko;Tpz [godz];Tj [min]", "0,5;0,75"),
        ("品番;工程;設備;段取時間(時間);加工時間(秒/個)", "0.5;45"),
        ("Item;Oper Num;WC;Setup Hours;Mach Hrs per Pc", "0.5;0.0125"),
        ("Item number;Oper. No.;Resource;Setup time;Run time;Process qty.;Hours/time", "0.5;1.25;100;1"),
        ("Artikel;AG;Arbeitsplatz;Rüstzeit;Stückzeit;Zeit pro", "30;75;100"),
        ("Artikel;AG;Maschine;Rüstzeit;Leistung (Stk/Std)", "30;80"),
        ("Part;Op;Machine;C/O (min);C/T (sec)", "30;45"),
        ("Part;Op;Machine;Setup;Run", "30;0.75"),
    ],
)
def test_routes(headings, cells):
    reading = read(f"{headings}\npin;10;press;{cells}\n")
    assert [(row.machine, row.setup, row.time) for row in reading.rows] == [("press", 1800, 45)]
    assert reading.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "Machine;État;Début;Fin\npress;Entretien;13/01/2027 8h00;13/01/2027 12h",
        "Máquina;Estado;Desde;Hasta\npress;Mantenimiento;13/01/2027 08:00;13/01/2027 12:00",
        "設備,状態,開始日時,終了日時\npress,点検,2027年1月13日 8時,2027/1/13 12:00",
    ],
)
def test_stops(text):
    [row] = rows(text + "\n")
    assert (row.state, row.since, row.until) == (
        "maintenance",
        at("2027-01-13T08:00+01:00"),
        at("2027-01-13T12:00+01:00"),
    )


@pytest.mark.parametrize("label", ["合計", "小計", "Sous-total", "Suma", "Ogółem", "Übertrag", "*", "**"])
def test_totals(label):
    assert [row.order for row in rows(f"order,product,quantity\nA1,flange,5\n{label},,5\nA2,flange,1\n")] == [
        "A1",
        "A2",
    ]


def test_rows_deep_in_an_answer_of_odata():
    record = {"ManufacturingOrder": "A1", "Material": "flange", "TotalQuantity": "30"}
    record["MfgOrderPlannedEndDate"] = "/Date(1799971200000)/"
    assert rows(json.dumps({"d": {"results": [record]}})) == [ORDER]
