"""The time limit, Ctrl-C, and the seconds that a result reports."""

import math
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class _Imports(threading.local):
    """The time that this thread has spent in `importing`."""

    seconds = 0.0
    depth = 0


_imports = _Imports()


@contextmanager
def importing() -> Iterator[None]:
    """Around the lazy import of a library, so that no clock of this thread counts it in its `seconds`."""
    start = time.perf_counter()
    _imports.depth += 1
    try:
        yield
    finally:
        _imports.depth -= 1
        if not _imports.depth:
            _imports.seconds += time.perf_counter() - start


def is_importing() -> bool:
    return _imports.depth > 0


class Clock:
    """The time limit is wall time. `seconds` leaves out the imports, which only a process's first solve pays for."""

    def __init__(self, time_limit: float | None = None) -> None:
        self._start = time.perf_counter()
        self._deadline = self._start + (math.inf if time_limit is None else time_limit)
        self._imports = vars(_imports)  # this thread's, whichever reads the clock
        self._imports_before = _imports.seconds
        self._paused_at: float | None = None
        self.reserve = 0.0  # seconds kept back for writing the answer
        self._interrupted_at = math.inf
        self._cancelled: set[threading.Thread] = set()  # for which it has expired early; an ident may be reused

    def restart(self, time_limit: float) -> None:
        self._deadline = time.perf_counter() + time_limit

    @property
    def seconds(self) -> float:
        imports: float = self._imports.get("seconds", 0.0) - self._imports_before
        return (self._paused_at or time.perf_counter()) - self._start - imports

    @property
    def interrupted(self) -> bool:
        return self._interrupted_at < math.inf

    @interrupted.setter
    def interrupted(self, is_interrupted: bool) -> None:
        now = self._paused_at or time.perf_counter()
        self._interrupted_at = min(self._interrupted_at, now) if is_interrupted else math.inf

    @property
    def overdue(self) -> float:
        """The seconds since the time limit or Ctrl-C; negative before."""
        return (self._paused_at or time.perf_counter()) - min(self._deadline, self._interrupted_at)

    @property
    def remaining(self) -> float:
        if self.interrupted or (self._cancelled and threading.current_thread() in self._cancelled):
            return 0.0
        return max(0.0, self._deadline - self.reserve - (self._paused_at or time.perf_counter()))

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._paused_at = start = time.perf_counter()
        try:
            yield
        finally:
            lost = time.perf_counter() - start
            self._start, self._deadline, self._paused_at = self._start + lost, self._deadline + lost, None

    @contextmanager
    def expired_for(self, threads: Iterable[threading.Thread]) -> Iterator[None]:
        """Makes these threads wind up, as at the time limit."""
        chosen = set(threads)
        self._cancelled |= chosen
        try:
            yield
        finally:
            self._cancelled -= chosen

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Turn the first Ctrl-C into an expired clock, so that the search stops where its bound is still whole.

        SIGTERM is caught only in a program that has made it raise `KeyboardInterrupt`, as our commands do.
        """
        in_main_thread = threading.current_thread() is threading.main_thread()
        numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
        caught = [number for number in numbers if signal.getsignal(number) is signal.default_int_handler]

        def on_interrupt(number: int, _: object) -> None:
            if self.interrupted and number == signal.SIGINT:  # `timeout` sends its SIGTERM twice
                raise KeyboardInterrupt
            self.interrupted = True

        for number in caught:
            signal.signal(number, on_interrupt)
        try:
            yield
        finally:
            for number in caught:
                signal.signal(number, signal.default_int_handler)
