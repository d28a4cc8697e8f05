"""Workbooks of Excel and LibreOffice, whose sheets are tables."""

import io
from collections.abc import Iterable
from typing import NamedTuple

from survinet.data.files.archive import Archive, is_archive
from survinet.data.files.csv_file import table_of
from survinet.data.files.header_rows import IsHeader, Row, find_header
from survinet.data.files.sheet_marks import Marks, ods_marks, xls_marks, xlsx_marks
from survinet.data.numerals import Stored
from survinet.data.table import Table
from survinet.errors import InputError, listing, quoted

_SHEET_NAMES = {"links": ("links", "edges", "spans", "branches", "lines"), "sites": ("sites", "nodes", "buses")}
_OTHER_TABLES = ("requirements", "demands", "faults", "routes", "connections")
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")


class Workbook(NamedTuple):
    """The visible ``sheets``, each as its rows that hold anything, and the names of the ``hidden`` ones."""

    source: str
    sheets: dict[str, list[Row]]
    hidden: list[str]

    def fitting(self, what: str, *kinds: IsHeader) -> list[str]:
        """The sheets with such a header. One named after the table goes first, and one named after another is out."""
        fitting = [name for name, rows in self.sheets.items() if any(find_header(rows, kind) for kind in kinds)]
        named = [name for name in fitting if name.strip().casefold() in _SHEET_NAMES.get(what, (what,))]
        taken = {*_OTHER_TABLES, *(name for names in _SHEET_NAMES.values() for name in names)}
        return named or [name for name in fitting if name.strip().casefold() not in taken]

    def table(self, what: str, *kinds: IsHeader) -> Table:
        filled = [name for name, rows in self.sheets.items() if rows]
        names = self.fitting(what, *kinds) or filled * (len(filled) == 1)
        if len(names) != 1:
            found = f"{listing(map(quoted, names))} could each be" if names else "no visible sheet has the header of"
            raise InputError(
                f"{self.source}: {found} the table of {what}; give it its header, and call its sheet {quoted(what)}."
            )
        rows = self.sheets[names[0]]
        line, headers = next(filter(None, (find_header(rows, kind) for kind in kinds)), rows[0])
        body = (row for row in rows if row[0] > line)
        return table_of(f"{self.source}, sheet {names[0]}", "row", list(map(str, headers)), body, None)


def is_workbook(source: str, data: bytes) -> bool:
    if not is_archive(data):
        return data.startswith(_COMPOUND_FILE)
    names = Archive(source, data).names
    return "content.xml" in names or any(name.startswith("xl/workbook.") for name in names)


def read_workbook(source: str, data: bytes) -> Workbook:
    """All cells are text. A merged cell's value is in each of its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        marks = _marks(source, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        hidden, sheets = [one.name for one in listed if one.visible != SheetVisibleEnum.Visible], {}
        for name in (one.name for one in listed if one.name not in hidden):
            sheet, own = book.get_sheet_by_name(name), marks.get(name) or Marks({}, [])
            own.merged.extend((top, left, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ())
            sheets[name] = _rows(sheet.to_python(skip_empty_area=False), own)
    except (InputError, ImportError):
        raise
    except BaseException as error:  # each reader has errors of its own, and a panic in Rust is no Exception
        if isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise InputError(
            f"{source}: this is no workbook that can be read ({error}); save it as .xlsx or CSV, with no password."
        ) from None
    return Workbook(source, sheets, hidden)


def _marks(source: str, data: bytes) -> dict[str, Marks]:
    if not is_archive(data):
        return xls_marks(data)
    archive = Archive(source, data)
    return ods_marks(archive) if "content.xml" in archive.names else xlsx_marks(archive)


def _rows(values: Iterable[Iterable[object]], marks: Marks) -> list[Row]:
    grid = {row: [_text(value) for value in own] for row, own in enumerate(values)}

    def put(row: int, column: int, text: str) -> None:
        cells = grid.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text

    for (row, column), text in marks.cells.items():
        put(row, column, text)
    for top, left, bottom in marks.merged:
        if left < len(grid.get(top, ())) and grid[top][left]:
            for row in (row for row in range(top + 1, min(bottom + 1, len(grid))) if any(grid.get(row, ()))):
                put(row, left, grid[top][left])
    for cells in grid.values():
        while cells and not cells[-1]:
            cells.pop()
    return [(row + 1, cells) for row, cells in sorted(grid.items()) if cells]


def _text(value: object) -> str:
    return Stored.of(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value).strip()
