"""The entry point, and the exit codes."""

import importlib
import io
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

from survinet.cli.arguments import parser
from survinet.errors import InputError
from survinet.report.wording import printable

SOLVED, UNSOLVED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    try:
        options = parser().parse_args(arguments)
        return int(importlib.import_module(f"survinet.cli.{options.command}").run(options))
    except InputError as error:
        warn(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        warn("interrupted")
        return INTERRUPTED


def warn(message: str) -> None:
    print(f"survinet: {printable(message)}", file=sys.stderr, flush=True)


def show(text: str) -> None:
    """Print on standard output. A reader that has gone, as `head` does, is no error."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = main()
    if threading.active_count() > 1:  # a solver that was left behind must not run on while Python is torn down
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
