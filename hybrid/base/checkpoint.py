"""Lets the time limit and Ctrl-C stop work that has no pauses of its own, such as a pass over a large model.

The running solve's clock is ambient. Every walk of an expression is a checkpoint, so most passes need no more.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from .clock import Clock

_T = TypeVar("_T")

GRACE = 0.2  # seconds past the limit, in which a short step reaches its own end
_ALWAYS_PASSED = 50_000  # steps: a small model is always prepared, so that its starting point is tried
_STEPS_BETWEEN_LOOKS = 4
_SECONDS_BETWEEN_LOOKS = 0.01


class OutOfTimeError(BaseException):
    """The clock has expired. Like `KeyboardInterrupt`, it passes through `except Exception`."""


@dataclass(slots=True)
class Watch:
    clock: Clock
    grace: float
    steps_to_go: int  # until the next look at the clock


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(clock: Clock, grace: float = GRACE) -> Iterator[None]:
    """In here, checkpoints raise `OutOfTimeError` once the clock is overdue by more than `grace`."""
    outer = _watch.get()
    watch = Watch(clock, grace, outer.steps_to_go if outer and outer.clock is clock else _ALWAYS_PASSED)
    token = _watch.set(watch)
    try:
        yield
    finally:
        _watch.reset(token)
        if outer and outer.clock is clock:
            outer.steps_to_go = watch.steps_to_go


def unwatched(function: Callable[[_T], object], argument: _T) -> None:
    """Calls a user's function, which a checkpoint must not cut short."""
    token = _watch.set(None)
    try:
        function(argument)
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


def look_now() -> None:
    """A checkpoint after so much work that the model is not a small one."""
    checkpoint(max(_ALWAYS_PASSED, _STEPS_BETWEEN_LOOKS))


def paced(items: Iterable[_T], steps: int = 1) -> Iterator[_T]:
    """The items, with a checkpoint before each."""
    for item in items:
        checkpoint(steps)
        yield item


def has_expired() -> bool:
    """The kernel asks this during a long call, which also gives Python a turn to handle Ctrl-C."""
    return (watch := _watch.get()) is not None and watch.clock.expired


class Aside(threading.Thread):
    """A thread inside an outside library. It may outlive its solve, and Python waits for it at exit."""


def interruptible(call: Callable[[], _T], stop: Callable[[], object] = lambda: None) -> _T:
    """For a long call into a library that releases the GIL. Python handles Ctrl-C only between its own instructions.

    `stop` asks the call to return, and is repeated. A call that goes on past the grace is left behind, with
    `OutOfTimeError`.
    """
    if (watch := _watch.get()) is None:
        return call()
    outcome: Future[_T] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    thread = Aside(target=run, name="hybrid-aside")
    thread.start()
    try:
        thread.join(_SECONDS_BETWEEN_LOOKS)
        while not outcome.done():
            if watch.clock.expired:
                stop()
                look_now()
            thread.join(_SECONDS_BETWEEN_LOOKS)
    except KeyboardInterrupt:
        stop()
        raise
    return outcome.result()
