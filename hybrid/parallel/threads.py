"""Runs searches on threads of their own, and stops them."""

import threading
import time
from contextlib import closing
from contextvars import copy_context
from typing import Self

import numpy as np

from ..base.checkpoint import OutOfTimeError
from ..search.context import Context
from ..search.strategy import Steps

_SECONDS_BETWEEN_LOOKS = 0.05


class Threads:
    """The caller holds the solve's lock. Leaving the block stops the threads, and raises what any of them raised."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._threads: list[threading.Thread] = []
        self._errors: list[BaseException] = []
        self._has_news = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._context.clock.expired_for(self._threads), self._context.lock.waiting():
            for thread in self._threads:
                thread.join()
        # The caller has its last pause to go by, and may have ended.
        self._errors = [error for error in self._errors if not isinstance(error, OutOfTimeError)]
        self._raise_errors()

    def start(self, steps: Steps) -> None:
        run = copy_context().run  # so that its checkpoints watch the solve's clock
        self._threads.append(threading.Thread(target=run, args=(self._run, steps), name="hybrid-search", daemon=True))
        self._threads[-1].start()

    def wait(self) -> None:
        """Let the threads work for a moment, or until one of them ends."""
        with self._context.lock.waiting():
            self._has_news.wait(min(_SECONDS_BETWEEN_LOOKS, self._context.clock.remaining))
        self._has_news.clear()
        self._raise_errors()

    def _raise_errors(self) -> None:
        if self._errors:
            raise self._errors.pop()

    def _run(self, steps: Steps) -> None:
        context = self._context
        try:
            with context.lock.holding(), np.errstate(all="ignore"), closing(steps):
                for _ in steps:
                    if context.clock.expired:
                        break
                    with context.lock.waiting():
                        time.sleep(0)  # a search that never leaves Python must not keep the lock
        except BaseException as error:
            self._errors.append(error)
        finally:
            self._has_news.set()
