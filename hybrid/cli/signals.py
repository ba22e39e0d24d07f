"""What a command may do and the library may not, since it owns the process: signals, and leaving early."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..base.checkpoint import GRACE, Aside, OutOfTimeError
from ..base.clock import Clock, is_importing

_SECONDS_BETWEEN_LOOKS = 0.05
_ALWAYS_READ = 0.5  # seconds: a small model is always read, so that its starting point is tried


@contextmanager
def terminating_as_ctrl_c() -> Iterator[None]:
    """Batch schedulers send SIGTERM. With this handler, `Clock.catching_interrupt` catches it too."""
    if not _is_free(signal.SIGTERM):
        yield
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def reading_within(clock: Clock) -> Iterator[None]:
    """Raises `OutOfTimeError` wherever the reader is, as Ctrl-C would. Half a model is of no use, so none is kept."""
    if not hasattr(signal, "setitimer") or not _is_free(signal.SIGALRM) or clock.remaining == float("inf"):
        yield
        return
    is_reading = True

    def look(*_: object) -> None:
        nonlocal is_reading
        if is_reading and clock.overdue > GRACE and clock.seconds > _ALWAYS_READ and not is_importing():
            is_reading = False
            raise OutOfTimeError

    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_LOOKS, _SECONDS_BETWEEN_LOOKS)
    try:
        yield
    finally:
        is_reading = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def leave_stragglers(code: object) -> None:
    """Exits at once if an outside solver has not heeded its stop, which Python would wait for."""
    if any(isinstance(thread, Aside) for thread in threading.enumerate()):
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                stream.flush()
        os._exit(code if isinstance(code, int) else 0)


def _is_free(number: signal.Signals) -> bool:
    return threading.current_thread() is threading.main_thread() and signal.getsignal(number) == signal.SIG_DFL
