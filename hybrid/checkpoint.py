"""Lets the time limit and Ctrl-C stop work that has no pauses of its own, such as a pass over a large model.

The running solve's clock is ambient. Every walk of an expression is a checkpoint, so most passes need no more.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from .clock import Clock

_T = TypeVar("_T")

GRACE = 0.2  # seconds past the limit, in which a short step reaches its own end
_ALWAYS_PASSED = 50_000  # steps: a small model is always prepared, so that its starting point is tried
_STEPS_BETWEEN_LOOKS = 32


class OutOfTimeError(BaseException):
    """The clock has expired. Like `KeyboardInterrupt`, it passes through `except Exception`."""


@dataclass(slots=True)
class _Watch:
    clock: Clock
    grace: float
    steps_to_go: int  # until the next look at the clock


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(clock: Clock | None, grace: float = GRACE) -> Iterator[None]:
    """In here, checkpoints raise `OutOfTimeError` once the clock is overdue. With no clock, they never do."""
    token = _watch.set(None if clock is None else _Watch(clock, grace, _ALWAYS_PASSED))
    try:
        yield
    finally:
        _watch.reset(token)


def checkpoint(steps: int = 1) -> None:
    """A place where the work may be given up. A step is a few microseconds of it."""
    if (watch := _watch.get()) is not None:
        watch.steps_to_go -= steps
        if watch.steps_to_go <= 0:
            watch.steps_to_go = _STEPS_BETWEEN_LOOKS
            if watch.clock.overdue > watch.grace:
                raise OutOfTimeError


def paced(items: Iterable[_T], steps: int = 1) -> Iterator[_T]:
    """The items, with a checkpoint before each."""
    for item in items:
        checkpoint(steps)
        yield item
