"""Small networks that come with the package."""

from pathlib import Path

from survinet.errors import InputError, listing

_PREFIX = "example:"


def example_path(path: str) -> str:
    """The file that ``example:NAME`` stands for. Any other path stays as it is."""
    if not path.startswith(_PREFIX):
        return path
    examples = {_PREFIX + file.stem: str(file) for file in sorted(Path(__file__).parent.glob("*.csv"))}
    if path not in examples:
        raise InputError(f"{path}: there is no such example; choose {listing(examples, last='or')}.")
    return examples[path]
