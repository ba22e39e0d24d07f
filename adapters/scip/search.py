"""One run of SCIP on a program, read back in the model's terms."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...base.clock import Clock
from ...interfaces.options import Options
from ...model.check import check, exact_point, value_at
from ...model.expression import Variable
from ...model.model import Model, sets_of
from ...model.numbers import nearest_double
from ...model.sets import fold, members
from .loading import INFINITY, Loaded
from .program import Program
from .sieve import Sieve

Values: TypeAlias = dict[str, Any]

_FLATTERY = 1e-4  # relative; more than SCIP's tolerances explain
_FINE_TOLERANCE = 1e-8  # well within the margin


@dataclass(frozen=True)
class Outcome:
    status: str  # SCIP's own word
    points: list[Values]  # the best first
    bound: float  # from below, on what the program minimises
    nodes: int
    is_spoilt: bool = False  # SCIP's best point was no solution of the model, or is worse than SCIP takes it to be


class Search:
    def __init__(self, model: Model, program: Program, options: Options, clock: Clock) -> None:
        self._model, self._program, self._options, self._clock = model, program, options, clock
        loaded = Loaded(program)
        self._scip, self._columns = loaded.scip, loaded.columns
        self._scip.setParam("limits/gap", options.gap)
        self._scip.setParam("limits/absgap", options.abs_gap)
        self._scip.setParam("randomization/randomseedshift", options.seed)
        self._scip.setParam("lp/threads", 1)
        if program.margin:
            self._scip.setParam("numerics/feastol", _FINE_TOLERANCE)

    def best(self) -> Outcome:
        self._run(self._options.workers)
        is_spoilt = False
        for solution in self._scip.getSols():
            if self._passes(values := self._values(solution)):
                return self._outcome([values], is_spoilt or self._is_flattered(values, solution))
            is_spoilt = True
        return self._outcome([], is_spoilt)

    def best_exactly(self) -> Outcome:
        """For a discrete model: SCIP searches on past the points that are no solutions."""
        Sieve(self._scip, self._decisions(), lambda solution: self._passes(self._values(solution)))
        self._run()
        return self._outcome([self._values(solution) for solution in self._scip.getSols()[:1]])

    def every(self) -> Outcome:
        """For a discrete model. Each point is noted and turned down, so a finished search ends as infeasible."""
        seen: set[tuple[float, ...]] = set()
        points: list[Values] = []

        def note(solution: Any) -> bool:
            if solution is None and (numbers := self._numbers(None)) not in seen:
                seen.add(numbers)
                if self._passes(values := self._named(numbers)):
                    points.append(values)
            return False

        self._scip.setParamsCountsols()
        Sieve(self._scip, self._decisions(), note)
        self._run()
        return self._outcome(points)

    def _run(self, threads: int = 1) -> None:
        self._scip.setParam("limits/time", min(self._clock.remaining, INFINITY))
        if threads > 1:
            self._scip.setParam("parallel/maxnthreads", threads)
            self._scip.solveConcurrent()
        else:
            self._scip.optimize()
        if self._scip.getStatus() == "userinterrupt":  # SCIP catches Ctrl-C
            raise KeyboardInterrupt

    def _outcome(self, points: list[Values], is_spoilt: bool = False) -> Outcome:
        bound = self._scip.getDualbound()
        bound = bound if abs(bound) < INFINITY else -math.inf
        return Outcome(self._scip.getStatus(), points, bound, self._scip.getNTotalNodes(), is_spoilt)

    def _passes(self, values: Values) -> bool:
        """SCIP answers for its own points, but not for those that the translation let in."""
        return not (self._program.is_relaxed and check(self._model, values))

    def _is_flattered(self, values: Values, solution: Any) -> bool:
        """Where the objective jumps, a closed comparison lets SCIP count the value from the other side."""
        model, goal = self._model, self._model.objective
        if goal is None or not self._program.is_relaxed:
            return False
        value = nearest_double(value_at(goal, exact_point(model, values), model.constraints, goal) or 0)
        excess: float = (-value if model.sense == "maximize" else value) - self._scip.getSolObjVal(solution)
        return excess > _FLATTERY * max(1, abs(value))

    def _decisions(self) -> list[Any]:
        groups = ([v] if v.is_integer else self._program.flags[v].values() for v in self._model.variables)
        return [self._columns[variable] for group in groups for variable in group]

    def _values(self, solution: Any) -> Values:
        return self._named(self._numbers(solution))

    def _numbers(self, solution: Any) -> tuple[float, ...]:
        return tuple(self._number(solution, variable) for variable in self._model.variables)

    def _number(self, solution: Any, variable: Variable) -> float:
        if variable.is_discrete and not variable.is_integer:
            flags = self._program.flags[variable]
            return nearest_double(max(flags, key=lambda value: self._number(solution, flags[value])))
        number: float = self._scip.getSolVal(solution, self._columns[variable])
        return round(number) if variable.is_integer else number

    def _named(self, numbers: tuple[float, ...]) -> Values:
        entries = {variable.name: number for variable, number in zip(self._model.variables, numbers, strict=True)}
        return fold(sets_of(self._model), entries, members)
