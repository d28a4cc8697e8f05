"""Ctrl-C while another library's code runs on the caller's thread."""

import signal
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType, ModuleType

_DELAY = 0.05


@contextmanager
def noticing_ctrl_c(*, not_within: ModuleType) -> Iterator[list[int]]:
    """Lists each press within the block, since some solvers catch the KeyboardInterrupt and say nothing.

    It is put off while the module ``not_within`` is at work, which an exception would leave with its pipes half set up.
    """
    presses: list[int] = []
    repeats: list[threading.Timer] = []
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield presses
        return

    def notice(number: int, frame: FrameType | None) -> None:
        presses.append(number)
        if any(one.f_code.co_filename == not_within.__file__ for one, _ in traceback.walk_stack(frame)):
            repeats.append(threading.Timer(_DELAY, signal.raise_signal, [number]))
            repeats[-1].start()
        else:
            handler(number, frame)

    signal.signal(signal.SIGINT, notice)
    try:
        yield presses
    finally:
        for timer in repeats:
            timer.cancel()
        signal.signal(signal.SIGINT, handler)
