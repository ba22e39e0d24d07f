"""Solving a model for its trace."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np

from ..base.clock import Clock
from ..base.errors import InputError
from ..interfaces.events import Event, Listener
from ..interfaces.options import Options
from ..interfaces.progress import OnProgress
from ..interfaces.result import Result
from ..model.model import Model
from ..solving import solver
from .fixpoints import fixpoints
from .recorder import EventRecorder
from .trace import Trace

MAX_EVENTS = 100_000

Solve = Callable[[Model, Options, Clock, OnProgress | None, EventRecorder], Result]


def trace(model: Model, *, max_events: int = MAX_EVENTS, **options: Any) -> Trace:
    """Solve as `solve` does, with its keywords, and record what happens. The answer is the trace's `result`."""
    checked = Options(**options)
    return Recording(Clock(checked.time_limit), checked_cap(max_events)).run(model, checked)


def checked_cap(max_events: int) -> int:
    if not isinstance(max_events, Integral) or max_events < 1:
        raise InputError(f"max_events must be a whole number of at least 1, not {max_events!r}")
    return max_events


class Recording:
    """Keeps each event, and then hands it to the listener."""

    def __init__(self, clock: Clock, max_events: int, listener: Listener | None = None) -> None:
        self.recorder = EventRecorder(self._keep, clock, max_events)
        self.trace: Trace | None = None  # from the first event on
        self._events: list[Event] = []
        self._listener = listener

    def run(
        self,
        model: Model,
        options: Options,
        on_progress: OnProgress | None = None,
        compares: bool = True,
        solve: Solve = solver.run,
    ) -> Trace:
        clock = self.recorder.clock
        result = solve(model, options, clock, on_progress, self.recorder)
        assert self.trace is not None
        self.trace.result = result
        if compares and not clock.interrupted:
            with np.errstate(all="ignore"):
                self.trace.fixpoints = fixpoints(self.recorder)
        return self.trace

    def _keep(self, event: Event) -> None:
        if self.trace is None:
            self.trace = Trace(self.recorder.outline, self._events, {})
        self._events.append(event)
        if self._listener:
            self._listener(event)
