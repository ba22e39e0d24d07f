"""A solve that moves only when it is asked for its next event."""

import threading
import weakref
from collections.abc import Iterator
from queue import SimpleQueue
from typing import Any, Self

from ..base.clock import Clock
from ..interfaces.domain import Domain
from ..interfaces.events import Event, Finished
from ..interfaces.options import Options
from ..model.model import Model, require_model
from .recording import MAX_EVENTS, Recording, checked_cap
from .trace import Trace


def steps(model: Model, *, max_events: int = MAX_EVENTS, **options: Any) -> "Stepper":
    """Solve as `solve` does, with its keywords, one event at a time. The time limit stands still between them."""
    require_model(model)
    return Stepper(_Solve(model, Options(**options), checked_cap(max_events)))


class Stepper(Iterator[Event]):
    """Closing it, or dropping it, ends the solve as Ctrl-C would."""

    def __init__(self, solve: "_Solve") -> None:
        self._solve = solve
        # The solver's thread knows nothing of this object, which can therefore be collected.
        weakref.finalize(self, solve.abandon)

    def __next__(self) -> Event:
        return self._solve.advance()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._solve.stop()

    @property
    def trace(self) -> Trace:
        """The events so far. After the last one, or after `close`, its `result` is the answer."""
        recording = self._solve.recording
        if recording is None or recording.trace is None:
            raise LookupError("the solve has not started: take its first event with next()")
        return recording.trace

    @property
    def domains(self) -> dict[str, Domain]:
        """Just after the latest event."""
        return self.trace.domains()


class _Solve:
    """The solver runs on a thread of its own, which waits inside the listener."""

    def __init__(self, model: Model, options: Options, max_events: int) -> None:
        self.recording: Recording | None = None
        self._thread = threading.Thread(
            target=self._run, args=(model, options, max_events), name="hybrid-steps", daemon=True
        )
        self._replies: SimpleQueue[Event | BaseException] = SimpleQueue()
        self._permits: SimpleQueue[None] = SimpleQueue()
        self._is_asked = False  # still so if Ctrl-C ended the wait for the reply
        self._has_ended = False

    def advance(self) -> Event:
        if self._has_ended:
            raise StopIteration
        if not self._is_asked:
            self._is_asked = True
            self._thread.start() if self._thread.ident is None else self._permits.put(None)
        reply = self._replies.get()
        self._is_asked = False
        if isinstance(reply, BaseException | Finished):
            self.stop()
        if isinstance(reply, BaseException):
            raise reply
        return reply

    def stop(self, waits: bool = True) -> None:
        self._has_ended = True
        if self.recording:
            self.recording.recorder.clock.interrupted = True
        self._permits.put(None)
        if waits and self._thread.is_alive():
            self._thread.join()

    def abandon(self) -> None:
        """The garbage collector may call this on any thread, the solver's own among them."""
        self.stop(waits=threading.current_thread() is threading.main_thread())

    def _run(self, model: Model, options: Options, max_events: int) -> None:
        try:
            self.recording = Recording(Clock(options.time_limit), max_events, self._hand_over)
            self._replies.put(self.recording.run(model, options)[-1])
        except BaseException as error:
            self._replies.put(error)

    def _hand_over(self, event: Event) -> None:
        assert self.recording is not None
        recorder = self.recording.recorder
        if isinstance(event, Finished):
            return  # it goes out when the trace is whole
        if not self._has_ended:
            with recorder.clock.paused():
                self._replies.put(event)
                self._permits.get()
        if self._has_ended:
            recorder.clock.interrupted = True
            recorder.cut("the stepping was ended")
