"""A table from wherever users keep one: delimited text, a sheet of a workbook, or a pandas frame."""

import os
from typing import Any, TypeAlias, TypeGuard

from survinet.data.files.csv_file import parse_table
from survinet.data.files.encodings import is_utf8
from survinet.data.files.header_rows import IsHeader
from survinet.data.files.text import FilePath, Text, decoded, read_bytes
from survinet.data.files.workbook import is_workbook, read_workbook
from survinet.data.table import Places, Table

Frame: TypeAlias = Any  # pandas has no types
TableSource: TypeAlias = FilePath | Frame


def is_frame(thing: object) -> bool:
    """Whether it is a pandas frame, found out without importing pandas."""
    return any(kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas") for kind in type(thing).__mro__)


def holds_table(thing: object) -> TypeGuard[TableSource]:
    return isinstance(thing, str | os.PathLike) or is_frame(thing)


def read_table(source: TableSource, what: str, *kinds: IsHeader, encoding: str | None, notes: list[str]) -> Table:
    """The table whose header one of the ``kinds`` accepts. In a workbook, a sheet called ``what`` goes first."""
    found = table_or_text(source, what, *kinds, encoding=encoding)
    if isinstance(found, Table):
        return found
    notes += found.notes
    return parse_table(found, *kinds)


def table_or_text(source: TableSource, what: str, *kinds: IsHeader, encoding: str | None = None) -> Table | Text:
    """The table of a frame or a workbook, as for :func:`read_table`, or the text of any other file."""
    if is_frame(source):
        return frame_table(source, what)
    name, data = os.fspath(source), read_bytes(source)
    if is_workbook(name, data):
        return read_workbook(name, data).table(what, *kinds)
    return text_beside(name, data, encoding)


def text_beside(source: str, data: bytes, encoding: str | None) -> Text:
    """The ``encoding`` is that of the network's file. Another file beside it may still be in UTF-8."""
    return decoded(source, data, None if encoding is None or is_utf8(data) else encoding)


def frame_table(frame: Frame, what: str) -> Table:
    """An index that has a name, or that holds the columns' own labels as in a matrix, is the first column."""
    labels = list(frame.index)
    if any(frame.index.names) or set(labels) == set(frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Table([str(header) for header in frame.columns], rows, Places(f"the frame of {what}", "row", labels))
