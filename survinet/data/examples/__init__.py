"""Small networks that come with the package."""

import os
from pathlib import Path

from survinet.data.text import FilePath
from survinet.errors import InputError, listing

_PREFIX = "example:"


def example_path(path: FilePath) -> FilePath:
    """The file that ``example:NAME`` stands for. Any other path stays as it is."""
    if not os.fspath(path).startswith(_PREFIX):
        return path
    examples = {_PREFIX + file.stem: file for file in sorted(Path(__file__).parent.glob("*.csv"))}
    if os.fspath(path) not in examples:
        raise InputError(f"{os.fspath(path)}: there is no such example; choose {listing(examples, last='or')}.")
    return examples[os.fspath(path)]
