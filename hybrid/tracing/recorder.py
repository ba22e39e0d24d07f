"""The one stream of a solve's events, up to its cap."""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

from ..base.checkpoint import unwatched
from ..base.clock import Clock
from ..interfaces.events import Bounded, Event, Finished, Found, Listener, Omitted
from ..interfaces.options import Options
from ..interfaces.result import Result
from ..model.model import Model
from .outline import Legend, Outline, outline_of
from .tracer import EventTracer

if TYPE_CHECKING:
    from ..search.component import Component

_DOMAINS_PER_EVENT = 5  # on average; so that a model with many variables cannot fill the memory within the cap
_SPARSENESS = 1.05  # after the cut, a bound is recorded only when the time has grown by this factor


class EventRecorder:
    """Only the thread that holds the solve's lock calls it, so the listener hears one event at a time."""

    outline: Outline

    def __init__(self, listener: Listener, clock: Clock, max_events: float = math.inf) -> None:
        self.is_on = True
        self.components: Sequence[Component] = ()
        self.nodes = count()
        self.own_seconds = 0.0  # spent on reading the kernel's journals
        self.clock = clock
        self._listener: Listener = partial(unwatched, listener)
        self._max_events = max_events
        self._events = self._domains = 0
        self._legends: list[Legend] = []
        self._busy = threading.local()
        self._sense = ""
        self._bound: float | None = None
        self._bound_is_due = 0.0

    @property
    def room(self) -> float:
        """For events."""
        return self._max_events - self._events

    @property
    def seconds(self) -> float:
        return max(0.0, self.clock.seconds - self.own_seconds)

    def begin(self, model: Model, components: Sequence[Component]) -> None:
        self.outline, self._legends = outline_of(model, components)
        self.components, self._sense = components, model.sense or ""

    def tracer(self, component: Component) -> EventTracer:
        return EventTracer(self, self._legends[self.components.index(component)], component)

    def attend(self, tracer: EventTracer) -> None:
        """What this thread finds from now on belongs to that tracer's search."""
        self._busy.tracer = tracer

    def emit(self, event: Event, domains: int = 0) -> None:
        if not self.is_on:
            return
        self._domains += domains
        if self._events >= self._max_events:
            self.cut(f"it has reached its cap of {self._max_events:,} events")
        elif self._domains > _DOMAINS_PER_EVENT * max(self._max_events, 10_000):
            self.cut(f"its events hold more domains than a cap of {self._max_events:,} events allows")
        else:
            self._events += 1
            self._listener(event)

    def cut(self, reason: str) -> None:
        if self.is_on:
            self.is_on = False
            self._listener(Omitted(None, reason))

    def found(self, values: Mapping[str, int | float], objective: float | None, found_by: str) -> None:
        tracer: EventTracer | None = getattr(self._busy, "tracer", None)
        if tracer:
            tracer.catch_up(until=values)
        self.emit(Found(tracer.node if tracer else None, values, objective, self.seconds, found_by), len(values))
        if not self.is_on and objective is not None:
            self._listener(Found(None, values, objective, self.seconds, found_by))

    def bounded(self, bound: float | None) -> None:
        if bound is None or bound == self._bound:
            return
        event = Bounded(None, bound, self._sense, self.seconds)
        self.emit(event)
        if not self.is_on:
            if event.seconds < self._bound_is_due:
                return
            self._listener(event)
        self._bound, self._bound_is_due = bound, event.seconds * _SPARSENESS

    def finish(self, model: Model, options: Options, result: Result) -> None:
        if not self.components:
            self.outline = Outline(model.name, options.discrete, options.continuous, [], [])
            self.cut("the solve was stopped before its model was prepared")
        self._bound_is_due = 0.0
        self.bounded(result.bound)
        answer = (str(result.status), result.objective, result.bound, len(result.solutions), result.stopped)
        search = (result.strategy, result.reason, result.nodes, self.seconds, result.backends)
        self._listener(Finished(None, *answer, *search))
