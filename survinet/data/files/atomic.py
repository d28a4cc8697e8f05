"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from survinet.data.files.text import FilePath
from survinet.errors import InputError


def check_writable(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse an output that can't be written or that is an input, so that no solve is spent on it."""
    name = os.fspath(path)
    if any(os.path.exists(name) and os.path.exists(other) and os.path.samefile(name, other) for other in inputs):
        raise InputError(f"{name}: this is an input, and would be overwritten; choose another name.")
    if os.path.isdir(name):
        raise InputError(f"{name}: this is a folder; name a file in it.")
    if os.path.exists(name) and not os.access(name, os.W_OK):
        raise InputError(f"{name}: the file is read-only; choose another name.")
    _draft(name, b"").unlink()


def write_whole(path: FilePath, content: bytes) -> None:
    name = os.fspath(path)
    solution, target = _draft(name, content), os.path.realpath(name)
    try:
        if os.path.exists(target):
            shutil.copymode(target, solution)
        solution.replace(target)
    except OSError as error:
        raise _refusal(name, error) from None
    finally:
        solution.unlink(missing_ok=True)


def _draft(name: str, content: bytes) -> Path:
    """A new file beside the target, since only a rename within one file system is atomic."""
    solution = Path(os.path.realpath(name)).with_name(f".survinet-{secrets.token_hex(6)}.tmp")
    try:
        with solution.open("xb") as file:
            try:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            except BaseException:
                solution.unlink()
                raise
    except OSError as error:
        raise _refusal(name, error) from None
    return solution


def _refusal(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: the file can't be written ({error.strerror}); check its folder, or choose another.")
