"""What goes to the terminal, and the exit codes."""

import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from survinet.report.text.wording import printable

SOLVED, UNSOLVED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def warn(message: str) -> None:
    print(f"survinet: {printable(message)}", file=sys.stderr, flush=True)


def show(text: str) -> None:
    """Print on standard output. A reader that has gone, as `head` does, is no error."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _SolverLog(logging.Formatter):
    def __init__(self) -> None:
        super().__init__()
        self._started = time.time()

    def format(self, record: logging.LogRecord) -> str:
        return f"{record.created - self._started:8.2f} s  {printable(record.getMessage())}"


@contextmanager
def showing_the_log() -> Iterator[None]:
    """Within this block, survinet's log goes to standard error."""
    logger, handler = logging.getLogger("survinet"), logging.StreamHandler(sys.stderr)
    level = logger.level
    handler.setFormatter(_SolverLog())
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
