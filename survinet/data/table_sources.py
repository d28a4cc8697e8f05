"""A table from wherever users keep one: delimited text, a sheet of a workbook, or a pandas frame."""

import os
from typing import Any

from survinet.data.csv_file import IsHeader, parse_table
from survinet.data.table import Places, Table
from survinet.data.text import decoded, read_bytes
from survinet.data.workbook import choose_sheet, is_workbook, read_sheets


def is_frame(thing: object) -> bool:
    """Whether it is a pandas frame, found out without importing pandas."""
    return any(kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas") for kind in type(thing).__mro__)


def holds_table(thing: object) -> bool:
    return isinstance(thing, str | os.PathLike) or is_frame(thing)


def read_table(source: Any, what: str, *kinds: IsHeader) -> Table:
    """The table whose header one of the ``kinds`` accepts. In a workbook, a sheet called ``what`` goes first."""
    if is_frame(source):
        return frame_table(source, what)
    name, data = os.fspath(source), read_bytes(source)
    if is_workbook(data):
        return choose_sheet(name, read_sheets(name, data), what, *kinds)
    return parse_table(decoded(name, data), *kinds)


def frame_table(frame: Any, what: str) -> Table:
    """An index that has a name, or that holds the columns' own labels as in a matrix, is the first column."""
    labels = list(frame.index)
    if any(frame.index.names) or set(labels) == set(frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Table([str(header) for header in frame.columns], rows, Places(f"the frame of {what}", "row", labels))
