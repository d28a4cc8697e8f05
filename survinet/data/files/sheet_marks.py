"""What calamine passes over in silence: error values, formulas with no saved value and, in ODS, merged cells.

It also keeps a sheet as a full rectangle, so the size of that is checked here first.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple

from survinet.data.files.archive import Archive
from survinet.data.files.xml_file import scan_xml
from survinet.data.limits import MOST_CELLS, check_size
from survinet.data.table import ErrorValue

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")


class Marks(NamedTuple):
    """``cells`` has texts by row and column, from 0. A ``merged`` cell is its first row, column and last row."""

    cells: dict[tuple[int, int], str]
    merged: list[tuple[int, int, int]]


def xlsx_marks(archive: Archive) -> dict[str, Marks]:
    parts, marks = dict(_xlsx_sheets(archive)), {}
    for member in archive.names:
        content = archive.read(member)  # each, since calamine does not hold a member to the size that it declares
        if member in parts:
            cells = _FILLED_CELL.findall(content)
            height = max((int(row) for _, row in cells), default=0)
            width = max((_column(letters.decode()) + 1 for letters in {one for one, _ in cells}), default=0)
            check_size(f"{archive.source}, sheet {parts[member]}", "cells up to its last", height * width, MOST_CELLS)
            if _ERROR_OR_FORMULA.search(content):
                marks[parts[member]] = Marks(dict(_xlsx_cells(archive.source, content)), [])
    return marks


def xls_marks(data: bytes) -> dict[str, Marks]:
    import xlrd

    def errors(sheet: "xlrd.sheet.Sheet") -> dict[tuple[int, int], str]:
        return {
            (row, column): ErrorValue(xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A"))
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    return {sheet.name: Marks(errors(sheet), []) for sheet in book.sheets()}


def ods_marks(archive: Archive) -> dict[str, Marks]:
    marks, own, place = {}, Marks({}, []), archive.source
    row = column = width = repeats = 0
    for name, attributes, text in scan_xml(archive.source, archive.read("content.xml"), ("table-cell",)):
        if name == "table":
            own = marks[attributes.get("name", "")] = Marks({}, [])
            place, row, width, repeats = f"{archive.source}, sheet {attributes.get('name')}", 0, 0, 0
        elif name == "table-row":
            row, column, repeats = row + repeats, 0, int(attributes.get("number-rows-repeated", 1))
        elif name in ("table-cell", "covered-table-cell"):
            count = int(attributes.get("number-columns-repeated", 1))
            if text or "value-type" in attributes:
                width = max(width, column + count)
                check_size(place, "cells up to its last", (row + repeats) * width, MOST_CELLS)
            if attributes.get("value-type") == "error" or ("formula" in attributes and text.startswith(("#", "Err:"))):
                own.cells[row, column] = ErrorValue(text or "#N/A")
            if (rows := int(attributes.get("number-rows-spanned", 1))) > 1:
                own.merged.append((row, column, row + rows - 1))
            column += count
    return marks


def _xlsx_sheets(archive: Archive) -> Iterator[tuple[str, str]]:
    """The member that holds each sheet, and its name."""
    if "xl/workbook.xml" in archive.names:
        relations = scan_xml(archive.source, archive.read("xl/_rels/workbook.xml.rels"))
        targets = {own.get("Id"): own.get("Target", "") for _, own, _ in relations}
        for name, own, _ in scan_xml(archive.source, archive.read("xl/workbook.xml")):
            if name == "sheet":
                path = posixpath.normpath(posixpath.join("/xl", targets.get(own.get("id"), "")))
                yield path.lstrip("/"), own.get("name", "")


def _xlsx_cells(source: str, content: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    """A formula with no value stays a formula, which then is no number."""
    row = column = -1
    kind, formula, unsaved = "", "", {}
    for name, attributes, text in scan_xml(source, content, ("f", "v")):
        if name == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif name == "c":
            reference = _REFERENCE.fullmatch(attributes.get("r", ""))
            column, kind = _column(reference[1]) if reference else column + 1, attributes.get("t", "n")
        elif name == "f" and kind not in ("str", "inlineStr"):
            unsaved[row, column] = formula = f"={text or formula[1:]}"
        elif name == "v" and text:
            unsaved.pop((row, column), None)
            if kind == "e":
                yield (row, column), ErrorValue(text)
    yield from unsaved.items()


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
