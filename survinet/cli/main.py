"""The entry point."""

import io
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import nullcontext, suppress

from survinet.cli.arguments import parser
from survinet.cli.commands import COMMANDS
from survinet.cli.console import BAD_INPUT, INTERRUPTED, showing_the_log, warn
from survinet.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    try:
        options = parser().parse_args(arguments)
        with showing_the_log() if options.verbose else nullcontext():
            return COMMANDS[options.command].run(options)
    except InputError as error:
        warn(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        warn("interrupted")
        return INTERRUPTED


def run() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = main()
    if threading.active_count() > 1:  # a solver that was left behind must not run on while Python is torn down
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
