"""From a file's bytes to its text."""

import codecs
import gzip
import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

from survinet.data.examples import example_path
from survinet.data.limits import MOST_FILE_BYTES
from survinet.errors import InputError, hint

FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08]")


@dataclass(frozen=True)
class Text:
    """A file's content, with ``\\n`` for every line end, and anything that the user should know of its reading."""

    source: str
    content: str
    notes: tuple[str, ...] = ()

    def place(self, line: int) -> str:
        return f"{self.source}, line {line}"


def decoded(source: str, data: bytes) -> Text:
    """A file's text, in any encoding that it marks, else in UTF-8, else in the Western Windows code page."""
    content, notes = _decode(source, data)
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


def _decode(source: str, data: bytes) -> tuple[str, tuple[str, ...]]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), ()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        # More letters that are good UTF-8 than bytes that are not: a damaged file, which a code page would garble.
        beyond_ascii = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
        if encoding or 2 * beyond_ascii.count("\ufffd") <= len(beyond_ascii):
            raise InputError(
                f"{source}, line {line}: the text is not valid {encoding or 'utf-8'}; mend that line, or save it again."
            ) from None
    note = f"{source}, line {line}: not UTF-8, so read as Windows-1252; if names look wrong, save the file as UTF-8."
    # Five bytes have no letter in that code page. Keeping them as Latin-1 keeps different names different.
    letters = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
    return data.decode("latin-1").translate(letters), (note,)
