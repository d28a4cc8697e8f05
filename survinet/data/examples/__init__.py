"""Small networks, and the plans of the papers' studies, that come with the package."""

from pathlib import Path

from survinet.errors import InputError, listing

EXAMPLE = "example:"


def example_path(path: str, endings: tuple[str, ...] = (".csv", ".geojson")) -> str:
    """The file that ``example:NAME`` stands for. Any other path stays as it is."""
    if not path.startswith(EXAMPLE):
        return path
    files = sorted(Path(__file__).parent.iterdir())
    examples = {EXAMPLE + file.stem: str(file) for file in files if file.suffix in endings}
    if path not in examples:
        raise InputError(f"{path}: there is no such example; choose {listing(examples, last='or')}.")
    return examples[path]
