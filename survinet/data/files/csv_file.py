"""Tables in delimited text."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from survinet.data.files.text import Text
from survinet.data.limits import MOST_LINKS, check_size
from survinet.data.numerals import decimal_mark, number
from survinet.data.table import Places, Table
from survinet.errors import InputError, counted

_DELIMITERS = ",;\t|"
_MOST_TITLE_ROWS = 30
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_FORMULA = re.compile(r"(?![+-][\d.]*\Z)'*\s*[=+\-@]")

IsHeader = Callable[[Sequence[str]], bool]
Row = tuple[int, list[str]]
"""A line's number and its cells."""


def parse_table(text: Text, *kinds: IsHeader) -> Table:
    """Read a table whose header is the first row that one of the ``kinds`` accepts, trying them in order.

    Rows above the header are titles. The delimiter is the one under which that header appears. Where no row is
    accepted, the first serves, so that the caller can say what it lacks.
    """
    declared = _DECLARED.match(text.content)
    delimiters = declared[1] if declared else _DELIMITERS
    skipped = declared[0].count("\n") if declared else 0
    openings = {one: list(islice(_rows(text, one, skipped, strict=False), _MOST_TITLE_ROWS)) for one in delimiters}
    rows = [(line, -len(cells), one, cells) for one, opening in openings.items() for line, cells in opening]
    if not rows:
        raise InputError(f"{text.source}: the table is empty; check that it was saved.")
    rows.sort(key=lambda row: row[:2])
    line, _, delimiter, headers = next((row for kind in kinds for row in rows if kind(row[3])), rows[0])

    return table_of(text.source, "line", headers, _rows(text, delimiter, line, strict=True), delimiter)


def header_among(rows: Sequence[Row], kinds: Sequence[IsHeader]) -> Row | None:
    return next((row for kind in kinds for row in rows[:_MOST_TITLE_ROWS] if kind(row[1])), None)


def table_of(source: str, unit: str, headers: list[str], rows: Iterable[Row], delimiter: str | None) -> Table:
    """The table of the rows below a header. In a sheet, which has no delimiter, cells beside the table are remarks."""
    lines, body = [], []
    for line, cells in rows:
        if len(cells) > len(headers) and delimiter:
            raise InputError(
                f"{source}, {unit} {line}: the row has {counted(len(cells), 'cell')} and the header {len(headers)}; "
                f"give each column a header, and put quotes round a cell that contains {delimiter!r}."
            )
        cells = cells[: len(headers)]
        if cells != headers and any(cells):  # tables pasted together repeat their header
            lines.append(line)
            # The garbage collector stops tracking tuples of text, so it doesn't go over a long table again and again.
            body.append((*[_unguarded(cell) or None for cell in cells], *[None] * (len(headers) - len(cells))))
    check_size(source, "rows", len(body), MOST_LINKS)
    if len(body) > 2 and _is_total(body):
        raise InputError(f"{source}, {unit} {lines[-1]}: this row adds up those above it; delete it.")
    return Table(headers, body, Places(source, unit, lines), None if delimiter == ";" else ".")


def _is_total(rows: list[tuple[str | None, ...]]) -> bool:
    """Whether the last row is called a total and is one, which would otherwise pass for a site."""
    if not any((cell or "").casefold().rstrip(":") in ("total", "totals", "sum") for cell in rows[-1]):
        return False
    for column in zip(*rows, strict=True):
        mark = decimal_mark(column) or "."
        *parts, last = (number(cell or "", mark) for cell in column)
        if last and math.isclose(last, sum(part or 0.0 for part in parts), rel_tol=1e-3):
            return True
    return False


def guarded(cell: str) -> str:
    """The cell with an apostrophe in front where a spreadsheet would take it for a formula. Reading takes that off.

    >>> guarded("=1+1"), guarded("-5"), _unguarded(guarded("'=1"))
    ("'=1+1", '-5', "'=1")
    """
    return f"'{cell}" if _FORMULA.match(cell) else cell


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _rows(text: Text, delimiter: str, after: int, *, strict: bool) -> Iterator[Row]:
    """The rows after a line that hold anything, each with its first line, and without empty cells at the end."""
    # The extra line shows an unclosed quote, which would otherwise swallow the rest of the file without a word.
    end = "\0"
    reader = csv.reader(io.StringIO(f"{text.content}\n{end}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip().strip("\u200b\ufeff") for cell in row]
            if cells and cells[-1].endswith(end):
                if cells != [end]:
                    raise csv.Error("a quote is never closed")
                return
            while cells and not cells[-1]:
                cells.pop()
            if cells and line > after:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"{text.place(line)}: {error}; check the quotes from this line on.") from None
