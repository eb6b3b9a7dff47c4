"""The plan as spreadsheets."""

import csv
import io
from typing import Any

Document = dict[str, Any]


def table_csv(rows: list[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def schedule_csv(doc: Document) -> bytes:
    return table_csv([{k: op[k] for k in ("order", "step", "machine", "start", "end")} for op in doc["operations"]])


def promises_csv(doc: Document) -> bytes:
    return table_csv([{k: order.get(k) for k in ("order", "status", "promise", "end")} for order in doc["orders"]])


def schedule_xlsx(doc: Document) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet("Schedule")
        for row, op in enumerate(doc["operations"]):
            sheet.write_row(row, 0, [op[key] for key in ("order", "step", "machine", "start", "end")])
    return file.getvalue()
