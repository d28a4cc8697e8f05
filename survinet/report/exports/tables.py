"""An answer as JSON, CSV or a workbook."""

import csv
import io
import json

from survinet.data.files.csv_file import guarded
from survinet.report.text.wording import xml_safe
from survinet.report.view import Storable, View


def as_json(thing: Storable) -> str:
    return json.dumps(thing.to_dict(), indent=1, allow_nan=False)


def json_bytes(thing: Storable) -> bytes:
    return f"{as_json(thing)}\n".encode()


def csv_bytes(thing: Storable) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in thing.to_rows()
    )
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace")  # Excel needs the mark


def workbook_bytes(view: View[Storable]) -> bytes:
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    table = book.active
    table.title, table.freeze_panes = view.sheet, "A2"
    lines: list[list[object]] = [[line] for line in view.summary().lines]
    others = [(book.create_sheet(name), rows) for name, rows in {"summary": lines, **view.tables()}.items()]
    for sheet, rows in ((table, view.answer.to_rows()), *others):
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str):  # a cell of text needs no apostrophe, unless it has one to keep
                    sheet.cell(
                        number, column, xml_safe(guarded(value) if value.startswith("'") else value)
                    ).data_type = "s"
                else:
                    sheet.cell(number, column, value)
    for column in table.columns:
        table.column_dimensions[column[0].column_letter].width = min(
            40, 2 + max(len(str(cell.value)) for cell in column)
        )
    book.save(file)
    return file.getvalue()
