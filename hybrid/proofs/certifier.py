"""What propagation can certify of a point or a small box, on a contractor of its own."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

import numpy as np

from .. import _kernel
from ..interfaces.lp import Floats
from ..model.numbers import Exact, enclose
from ..nlp.points import Point, Points, Values
from .checker import Checker

_BARELY = 1e-5  # of a limit's scale: what the widest slack could give, over a chain of rows


class Certifier:
    def __init__(self, points: Points, checker: Checker) -> None:
        self._points = points
        self._checker = checker
        self._compiled = points.compiled
        self._own = points.problem.written_positions

    @cached_property
    def _contractor(self) -> _kernel.Contractor:
        contractor = _kernel.Contractor(self._compiled.system)
        self._declared = contractor.save()
        return contractor

    def certified(self, values: Values) -> Point:
        """For values that passed the check: the smallest box around them, and whether it is proved."""
        ranges, is_one_point = [], True
        for variable, value in self._points.exact(values).items():
            inside = value if variable.lo is None else max(value, variable.lo)
            ranges.append(ends := enclose(inside if variable.hi is None else min(inside, variable.hi)))
            is_one_point = is_one_point and (ends[0] == ends[1] or variable.is_discrete)
        is_proved = self._is_entailed(ranges) or self._checker.was_exact(values)
        is_proved = is_proved and not self._checker.needs_noise(values)
        return Point(values, self._points.named(ranges), is_proved, is_proved and is_one_point)

    def worst_objective(self, box: Floats) -> Exact | float:
        """No solution in the box has a greater objective."""
        objective = self._points.problem.objective
        assert objective is not None
        if not self._settle(enumerate(box.tolist())):
            return -math.inf
        most = self._contractor.bounds(self._compiled.position[objective.variable])[1]
        return Fraction(most) * objective.unit + objective.offset if math.isfinite(most) else math.inf

    def assignment_at_a_strict_limit(self, point: Floats) -> Floats | None:
        """If the point barely meets a strict limit: the box of all that has its discrete values."""
        functions, compiled = self._points.functions, self._compiled
        if not functions.is_strict.any():
            return None
        functions.choose(point)
        values = functions.evaluate(point)[0][: functions.row_count]
        room = np.minimum(values - functions.lo, functions.hi - values)
        if not np.any(functions.is_strict & (room < _BARELY * functions.scale)):
            return None
        fixed = ((k, (round(point[k]),) * 2) for k in compiled.decisions if compiled.variables[k].is_integer)
        return self._contractor.box() if self._settle(fixed) else None

    def decides_logic(self, box: Floats) -> bool:
        """Whether the user's variables, within this box, leave one value to each decision that presolve added."""
        if not (added := self._points.added_decisions):
            return True
        is_alive = self._settle(zip(self._own, box[self._own].tolist(), strict=True))
        return is_alive and all(lo == hi for lo, hi in map(self._contractor.bounds, added))

    def _settle(self, ranges: Iterable[tuple[int, tuple[float, float]]]) -> bool:
        contractor = self._contractor
        contractor.restore(self._declared)
        contractor.wake_all()
        return all(contractor.narrow(k, (lo, hi)) for k, (lo, hi) in ranges) and contractor.propagate()

    def _is_entailed(self, ranges: list[tuple[float, float]]) -> bool:
        placed, contractor = list(zip(self._own, ranges, strict=True)), self._contractor
        # Had a range shrunk, what is left of it might miss the variable's true domain.
        return (
            self._settle(placed)
            and all(contractor.bounds(k) == ends for k, ends in placed)
            and contractor.is_entailed()
        )
