"""One search by CP-SAT, and what may be believed of its answer."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import (
    CpModelProto,
    CpSolverResponse,
    CpSolverStatus,
    SatParameters,
    SolutionCallback,
    SolveWrapper,
)

from hybrid.backend import Aside, Clock

_SECONDS_BETWEEN_POLLS = 0.005
_POLLS_AFTER_STOP = 5  # some steps of CP-SAT never look at the stop flag, and are not waited for

Values = tuple[int, ...]


class Outcome(NamedTuple):
    is_finished: bool  # it met every solution, or the best one; so if it met none, there is none
    bound: float  # on the objective of every solution that is better than those it met
    deterministic_time: float


def search(
    proto: CpModelProto,
    parameters: SatParameters,
    columns: Sequence[int],
    on_solution: Callable[[Values], bool],
    clock: Clock,
) -> Outcome:
    """Pass the values of `columns` in each solution to `on_solution`, until it returns False or the clock expires.

    The caller must not change `proto` or `parameters` afterwards, since CP-SAT may still be reading them.
    """
    run = _Run(parameters, columns, on_solution)
    # Python handles Ctrl-C in the main thread only, and only between its own instructions.
    thread = Aside(target=run.solve, args=(proto,), name="CP-SAT")
    thread.start()
    try:
        while thread.is_alive() and not clock.expired:
            thread.join(_SECONDS_BETWEEN_POLLS)
    finally:
        for _ in range(_POLLS_AFTER_STOP):
            if thread.is_alive():
                run.stop()  # again and again, since a stop that comes before the search has begun can be lost
                thread.join(_SECONDS_BETWEEN_POLLS)
    return run.outcome()


class _Listener(SolutionCallback):
    def __init__(self, columns: Sequence[int], receive: Callable[[Values], None]) -> None:
        super().__init__()
        self._columns, self._receive = columns, receive

    def OnSolutionCallback(self) -> None:
        self._receive(tuple(map(self.SolutionIntegerValue, self._columns)))


class _Run:
    def __init__(
        self, parameters: SatParameters, columns: Sequence[int], on_solution: Callable[[Values], bool]
    ) -> None:
        self._parameters, self._columns, self._on_solution = parameters, columns, on_solution
        self._solver: SolveWrapper | None = SolveWrapper()  # it keeps its clock and its stop flag, so it serves once
        self._lock = threading.Lock()  # once `stop` has returned, nothing more is passed on
        self._is_stopped = False
        self._has_solution = False
        self._bound = -math.inf
        self._response: CpSolverResponse | None = None
        self._error: Exception | None = None

    def solve(self, proto: CpModelProto) -> None:
        solver, listener = self._solver, _Listener(self._columns, self._receive)
        assert solver is not None
        try:
            solver.set_parameters(self._parameters)
            solver.add_solution_callback(listener)
            solver.add_best_bound_callback(self._raise_bound)  # the response's bound reads 0 after an early stop
            self._response = solver.solve(proto)
        except Exception as error:
            self._error = error
        finally:
            self._solver = None  # it refers back to this run from C++, where the garbage collector cannot see

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
        if (solver := self._solver) is not None:
            solver.stop_search()

    def outcome(self) -> Outcome:
        if self._error is not None:
            raise self._error
        if self._response is None:
            return Outcome(False, self._bound, 0.0)
        spent = self._response.deterministic_time
        # CP-SAT has been known to call a search that was cut short OPTIMAL.
        was_cut_short = self._is_stopped or spent >= self._parameters.max_deterministic_time
        ended = CpSolverStatus.OPTIMAL if self._has_solution else CpSolverStatus.INFEASIBLE
        is_finished = self._response.status == ended and not was_cut_short
        return Outcome(is_finished, math.inf if is_finished else self._bound, spent)

    def _receive(self, values: Values) -> None:
        with self._lock:
            self._has_solution = True
            goes_on = not self._is_stopped and self._on_solution(values)
        if not goes_on:
            self.stop()

    def _raise_bound(self, bound: float) -> None:
        # It stands for a whole number. Below 2**48, a few roundings cannot move a double as far as the next one.
        if not self._is_stopped and abs(bound) < 2**48:
            self._bound = max(self._bound, math.floor(bound))
