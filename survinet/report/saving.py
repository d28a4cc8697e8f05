"""Results as files, of the kind that their ending names."""

import csv
import importlib
import io
import json
import os
from collections.abc import Callable, Iterable
from typing import Any, Protocol

from survinet.data.atomic import check_writable, write_whole
from survinet.data.csv_file import guarded
from survinet.data.network import Network
from survinet.data.text import FilePath
from survinet.errors import InputError, listing
from survinet.report.layout import has_places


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


def _lazily(module: str, function: str, *more: str) -> Callable[[Storable], bytes]:
    """Most solves write no picture, and should not wait for matplotlib."""
    return lambda thing: getattr(importlib.import_module(f"survinet.report.{module}"), function)(thing, *more)


_PICTURES, _MODELS = ("png", "svg", "pdf"), ("lp", "mps")
_WRITERS: dict[str, Callable[[Storable], bytes]] = {
    ".json": _json_bytes,
    ".csv": _csv_bytes,
    ".xlsx": _lazily("exports", "workbook_bytes"),
    ".graphml": _lazily("exports", "graphml_bytes"),
    ".geojson": _lazily("exports", "geojson_bytes"),
    **{f".{one}": _lazily("model_files", "model_bytes", one) for one in _MODELS},
    ".html": _lazily("page", "page_bytes"),
    **{f".{one}": _lazily("pictures", "picture_bytes", one) for one in _PICTURES},
    **{f".progress.{one}": _lazily("pictures", "picture_bytes", one, "progress") for one in _PICTURES},
}


def _ending(path: FilePath) -> str:
    ending = max((one for one in _WRITERS if os.fspath(path).lower().endswith(one)), key=len, default=None)
    if ending is None:
        endings = listing([one for one in _WRITERS if one.count(".") == 1], most=len(_WRITERS), last="or")
        raise InputError(f"{os.fspath(path)}: the ending doesn't say what to write; use {endings}.")
    return ending


def is_model_file(path: FilePath) -> bool:
    return _ending(path)[1:] in _MODELS


def check_output(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    _ending(path)
    check_writable(path, inputs)


def check_fit(path: FilePath, network: Network | None, *, is_solve: bool, has_model: bool = True) -> None:
    """Refuse a kind of file that an answer on this network, or a comparison for None, can't fill."""
    ending, name = _ending(path), os.fspath(path)
    if ending.startswith(".progress") and not is_solve:
        raise InputError(f"{name}: only one solve has a progress to draw; take .progress out of the name.")
    if ending[1:] in _MODELS and not has_model:
        raise InputError(f"{name}: there is no one model to write here; use design, capacity or protect.")
    if ending in (".graphml", ".geojson") and network is None:
        raise InputError(f"{name}: many solves have no one network to write; choose a table, a picture or a page.")
    if ending == ".geojson" and network is not None and not has_places(network):
        raise InputError(f"{name}: the nodes have no places to map; give them with --sites, or write .graphml.")


def save(answer: Any, path: FilePath) -> None:
    """Write a result, inspection, comparison or study as the kind of file that the ending names, whole or not at all.

    The endings are .json, .csv, .xlsx, .graphml, .geojson, .html, .png, .svg and .pdf. A picture whose name ends as
    in ``.progress.png`` shows objective and bound over time. The endings .lp and .mps write the complete model of a
    problem, of a result, or of a Pyomo model with your own rules.
    """
    check_output(path)
    if not is_model_file(path) and not hasattr(answer, "to_rows"):
        raise InputError(f"{os.fspath(path)}: this kind of file holds an answer; solve first, or write .lp or .mps.")
    network = getattr(getattr(answer, "posed", answer), "network", None)
    check_fit(path, network, is_solve=hasattr(answer, "history"))
    write_whole(path, _WRITERS[_ending(path)](answer))
