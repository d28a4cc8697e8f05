"""Saved results, and tables that stand for a solution, as rows."""

import json
from typing import Any

from survinet.data.csv_file import parse_table
from survinet.data.headers import Headers
from survinet.data.table import Places, Table
from survinet.data.text import FilePath, Text, read_text
from survinet.errors import InputError, quoted

FORMAT = 1
"""The version of a result as stored."""


def read_stored_rows(path: FilePath, headers: Headers, problem: str, what: str = "links") -> Table:
    """The links or connections of a saved result, under their JSON keys, or the rows of a table."""
    text = read_text(path)
    if not text.content.lstrip().startswith("{"):
        return parse_table(text, lambda row: headers.has(row, "from", "to"), lambda row: headers.has(row, "id"))
    links = _stored_result(text, problem).get(what)
    if not isinstance(links, list) or not all(isinstance(link, dict) for link in links):
        raise InputError(f"{text.source}: there is no list of {what} in it; save the result again with -o FILE.json.")
    keys = list(dict.fromkeys(["from", "to", *(key for link in links for key in link)]))
    rows = [[link.get(key) for key in keys] for link in links]
    return Table(keys, rows, Places(text.source, what[:-1], range(1, len(rows) + 1)))


def _stored_result(text: Text, problem: str) -> dict[str, Any]:
    try:
        stored: dict[str, Any] = json.loads(text.content)
    except json.JSONDecodeError as error:
        raise InputError(f"{text.place(error.lineno)}: this is not valid JSON ({error.msg}); save it again.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{text.source}: this is no saved result; save one with -o FILE.json.") from None
    if stored.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{text.source}: it has format {quoted(stored['format'])}, and this survinet reads {FORMAT}; "
            "install a later version."
        )
    if stored.get("problem", problem) != problem:
        raise InputError(f"{text.source}: it is a result of {quoted(stored['problem'])}; give one of {problem}.")
    return stored
