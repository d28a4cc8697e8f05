"""From a file's bytes to its text."""

import gzip
import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

from survinet.data.examples import example_path
from survinet.data.files.encodings import decode
from survinet.data.limits import MOST_FILE_BYTES
from survinet.errors import InputError, hint

FilePath = str | os.PathLike[str]

_CONTROL = re.compile(r"[\x00-\x08]")


@dataclass(frozen=True)
class Text:
    """A file's content, with ``\\n`` for every line end, and anything that the user should know of its reading."""

    source: str
    content: str
    notes: tuple[str, ...] = ()

    def place(self, line: int) -> str:
        return f"{self.source}, line {line}"


def decoded(source: str, data: bytes, encoding: str | None = None) -> Text:
    content, notes = decode(source, data, encoding)
    if _CONTROL.search(content):
        raise InputError(f"{source}: this is not a text file; save the table as CSV or .xlsx.")
    content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if not content.strip():
        raise InputError(f"{source}: the file is empty; check that it was saved.")
    return Text(source, content, notes)


def read_bytes(path: FilePath) -> bytes:
    """A file's content, unpacked where it is gzipped."""
    source = os.fspath(path)
    name = example_path(source)
    try:
        with open(name, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            data = b""
            while size <= MOST_FILE_BYTES and (piece := stream.read(max(len(data), 2**20))):
                data += piece
                size = max(size, len(data))
    except FileNotFoundError:
        folder = Path(source).parent
        beside = os.listdir(folder) if os.access(folder, os.R_OK) and folder.is_dir() else []
        raise InputError(f"{source}: there is no such file{hint(Path(source).name, beside)}; check the path.") from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{source}: the file can't be read ({cause}); check the path and the file.") from None
    if size > MOST_FILE_BYTES:
        raise InputError(f"{source}: the file is past the limit of {MOST_FILE_BYTES >> 20:,} MiB; split the task.")
    return data
