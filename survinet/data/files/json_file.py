"""JSON, with errors that name their place."""

import json
import re
from typing import Any

from survinet.data.files.text import Text
from survinet.errors import InputError

_SIGNATURE = re.compile(r"\s*\{")


def is_json(text: Text) -> bool:
    return bool(_SIGNATURE.match(text.content))


def parse_json(text: Text) -> dict[str, Any]:
    what = "GeoJSON" if text.source.lower().endswith(".geojson") or '"Feature' in text.content[:1000] else "JSON"
    try:
        data = json.loads(text.content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{text.place(error.lineno)}: this is not valid {what} ({error.msg}); save it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{text.source}: it is nested too deeply, or has an endless number; check the file.") from None
    if not isinstance(data, dict):
        raise InputError(f"{text.source}: this {what} is no object in braces; export the whole network or map.")
    return data


def objects(source: str, data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    found = data.get(key)
    if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
        raise InputError(f"{source}: there is no list of {key} in it; check that this is the right file, and whole.")
    return found
