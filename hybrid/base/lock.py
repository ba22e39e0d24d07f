"""Lets threads share a solve's Python objects, by running Python one at a time."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

_current: ContextVar["SolveLock | None"] = ContextVar("lock", default=None)


def computing() -> AbstractContextManager[None]:
    """For code that is not handed the running solve's lock."""
    return nullcontext() if (lock := _current.get()) is None else lock.computing()


class SolveLock:
    """A thread holds the lock all the time, except while it waits or is inside the kernel or an outside solver.

    So the store and the counts change under a thread only at those few places. With one worker it does nothing.
    """

    def __init__(self) -> None:
        self._lock: threading.Lock | None = None
        self._cores = threading.Semaphore()

    @contextmanager
    def taking(self, workers: int) -> Iterator[None]:
        """For the thread that runs the solve."""
        if workers > 1:
            self._lock, self._cores = threading.Lock(), threading.Semaphore(workers)
        token = _current.set(self)
        try:
            with self.holding():
                yield
        finally:
            _current.reset(token)

    def holding(self) -> AbstractContextManager[object]:
        return self._lock or nullcontext()

    def computing(self) -> AbstractContextManager[None]:
        return self._computing() if self._lock else nullcontext()

    @contextmanager
    def waiting(self) -> Iterator[None]:
        assert self._lock is not None
        self._lock.release()
        try:
            yield
        finally:
            try:
                self._lock.acquire()
            except KeyboardInterrupt:
                self._lock.acquire()  # the way out releases it, and must not release another thread's hold
                raise

    @contextmanager
    def _computing(self) -> Iterator[None]:
        with self.waiting(), self._cores:
            yield
