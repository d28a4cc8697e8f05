"""Results as files, of the kind that their ending names."""

import csv
import io
import json
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Protocol

from survinet.data.csv_file import guarded
from survinet.data.text import FilePath
from survinet.errors import InputError, listing
from survinet.report.atomic import check_writable, write_whole


class Storable(Protocol):
    def to_dict(self) -> dict[str, Any]:
        """All of it, for JSON."""

    def to_rows(self) -> list[list[Any]]:
        """Its main table, header first."""


def as_json(thing: Storable) -> str:
    return json.dumps(thing.to_dict(), indent=1, allow_nan=False)


def _json_bytes(thing: Storable) -> bytes:
    return f"{as_json(thing)}\n".encode()


def _csv_bytes(thing: Storable) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in thing.to_rows()
    )
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace")  # Excel needs the mark


_WRITERS: dict[str, Callable[[Storable], bytes]] = {".json": _json_bytes, ".csv": _csv_bytes}


def check_output(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(
            f"{os.fspath(path)}: the ending doesn't say what to write; use {listing(_WRITERS, last='or')}."
        )
    check_writable(path, inputs)


def save(result: Storable, path: FilePath) -> None:
    """Write all of a result as ``.json``, or its table as ``.csv``. The file is written whole or not at all."""
    check_output(path)
    write_whole(path, _WRITERS[Path(path).suffix.lower()](result))
