"""Excel workbooks, whose sheets are tables."""

import io
import warnings
import zipfile
from typing import Any

from survinet.data.files.csv_file import IsHeader, Row, header_among, table_of
from survinet.data.limits import MOST_FILE_BYTES, check_size
from survinet.data.table import Table
from survinet.errors import InputError, listing, quoted

Sheets = dict[str, list[Row]]

_SHEET_NAMES = {"links": ("links", "edges", "spans", "branches", "lines"), "sites": ("sites", "nodes", "buses")}
_OTHER_TABLES = ("requirements", "demands", "faults", "routes", "connections")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(source: str, data: bytes) -> Sheets:
    """Each sheet's rows that hold anything, as text. A formula that was saved without its value stays a formula."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(source, "unpacked bytes", sum(part.file_size for part in archive.infolist()), MOST_FILE_BYTES)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            return {
                values.title: _rows(values, formulas)
                for values, formulas in zip(*(b.worksheets for b in books), strict=True)
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(
            f"{source}: this is no workbook that can be read ({error}); save it as .xlsx or CSV."
        ) from None


def fitting_sheets(sheets: Sheets, what: str, *kinds: IsHeader) -> list[str]:
    """The sheets with such a header. One named after the table goes first, and one named after another is out."""
    fitting = [name for name, rows in sheets.items() if header_among(rows, kinds)]
    named = [name for name in fitting if name.strip().casefold() in _SHEET_NAMES.get(what, (what,))]
    taken = {*_OTHER_TABLES, *(name for names in _SHEET_NAMES.values() for name in names)}
    return named or [name for name in fitting if name.strip().casefold() not in taken]


def choose_sheet(source: str, sheets: Sheets, what: str, *kinds: IsHeader) -> Table:
    names = fitting_sheets(sheets, what, *kinds) or [name for name, rows in sheets.items() if rows and len(sheets) == 1]
    if len(names) != 1:
        found = f"{listing(map(quoted, names))} could each be" if names else "no sheet has the header of"
        raise InputError(
            f"{source}: {found} the table of {what}; give it its header, and call its sheet {quoted(what)}."
        )
    rows = sheets[names[0]]
    line, headers = header_among(rows, kinds) or rows[0]
    return table_of(f"{source}, sheet {names[0]}", "row", headers, (row for row in rows if row[0] > line), None)


def _rows(values: Any, formulas: Any) -> list[Row]:
    rows = []
    values.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    for number, both in enumerate(zip(values.values, formulas.values, strict=True), 1):
        cells = [_text(formula if value is None else value) for value, formula in zip(*both, strict=True)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else str(value).strip()
