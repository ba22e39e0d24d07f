"""A plane below a convex quadratic objective, which touches it at a point p.

With d = x - p, a square w s(x)**2 exceeds its tangent by exactly w (s(x) - s(p))**2. So the objective's convex form is
its value at p, plus the gradient times d, plus the sum of those excesses.
"""

import math
from functools import cached_property

import numpy as np

from .._kernel import Interval, interval
from ..base.checkpoint import paced
from ..interfaces.lp import Floats
from ..model.numbers import double_below, nearest_double
from .compiler import Compiled

_EPSILON = 2.0**-52
_OUTWARD = 1.001  # pays for the rounding of a bound on a norm
_LEAST_DENSITY = 1 / 8  # of the squares' matrix, for a dense inverse to cost no more than reading it did
_MODERATE = 1e50


def size_of_squares(compiled: Compiled) -> int:
    """The terms inside the squares of the objective's convex form. 0 if it has none, or has other nonlinear terms."""
    graph, size = compiled.expansions.graph, 0
    for node in () if compiled.estimate is None else graph.terms_of(compiled.estimate).weights:
        name, base, exponent = graph.operation_of(node)
        if name != "variable":
            if (name, exponent) != ("power", 2) or not graph.is_linear(base):
                return 0
            size += len(graph.terms_of(base).weights)
    return size


class Tangent:
    """For an objective whose `size_of_squares` is not 0."""

    def __init__(self, compiled: Compiled, point: Floats) -> None:
        assert compiled.estimate is not None
        graph, self._point = compiled.expansions.graph, [Interval(x) for x in point.tolist()]
        value, gradient = compiled.system.enclose(compiled.estimate, [(x.lo, x.hi) for x in self._point])
        self._value, self._gradient = Interval(*value), [Interval(*ends) for ends in gradient]
        weights = graph.terms_of(compiled.estimate).weights
        self._squares = [(w, factors[0].weights) for k, w in weights.items() if w and (factors := graph.factors_of(k))]
        self.slopes = [slope.mid for slope in self._gradient]

    def offset(self, box: Floats) -> float:
        """All over the box, the objective is at least this plus `sum(slope * variable)`."""
        steps, rest = self._steps(box), self._value
        for enclosure, slope, at, step in zip(
            self._gradient, map(Interval, self.slopes), self._point, steps, strict=True
        ):
            rest += (enclosure - slope) * step - slope * at
        for weight, form in self._squares:
            if weight < 0:
                rest += Interval(weight) * sum((Interval(w) * steps[k] for k, w in form.items()), Interval(0)) ** 2
        return rest.lo

    def near(self, box: Floats, least: float, most: float) -> Floats:
        """The part of the box where the objective can be at most `most`, given that the plane is at least `least`.

        At a distance r from p in some variable of the squares, their excess is at least (r / spread)**2.
        """
        scope, spread = self._spread
        if math.isinf(spread) or math.isinf(most):
            return box
        inside, steps = set(scope), self._steps(box)
        if math.isfinite(least):
            radius = spread * interval.sqrt(abs(Interval(most) - Interval(least)))
        else:  # (r / spread)**2 <= room + r * steepness
            others = (self._gradient[k] * step for k, step in enumerate(steps) if k not in inside)
            room = interval.max(Interval(most) - sum(others, self._value), Interval(0))
            steepness = sum((abs(self._gradient[k]) for k in scope), Interval(0))
            radius = Interval(spread) ** 2 * steepness + spread * interval.sqrt(room)
        narrowed = box.copy()
        for k in scope:
            around = self._point[k] + Interval(-radius.hi, radius.hi)
            narrowed[k] = max(box[k, 0], around.lo), min(box[k, 1], around.hi)
        return narrowed

    def _steps(self, box: Floats) -> list[Interval]:
        return [Interval(lo, hi) - at for (lo, hi), at in zip(box.tolist(), self._point, strict=True)]

    @cached_property
    def _spread(self) -> tuple[list[int], float]:
        """The variables of the squares, and a number that bounds max |d| over the root of the excess; or inf.

        The excess is at least |R d|**2. For any X, d = X R d + (I - X R) d, and so max |d| is at most |R d| times the
        longest row of X, over 1 - a, where a bounds the sums of the rows of |I - X R|. In any order of summation, the
        computed X R is within (rows + 2) u |X| |R| of the true one to first order, the rounding of R included.
        """
        scope = sorted({k for _, form in self._squares for k in form})
        rows, size = len(self._squares), sum(len(form) for _, form in self._squares)
        if rows < len(scope) or size < _LEAST_DENSITY * rows * len(scope) or any(w < 0 for w, _ in self._squares):
            return scope, math.inf
        matrix = np.zeros((rows, len(self._point)))
        for row, (weight, form) in zip(matrix, paced(self._squares, len(scope)), strict=True):
            root = interval.sqrt(Interval(double_below(weight))).lo
            row[list(form)] = root * np.array(list(map(nearest_double, form.values())))
        if not np.abs(matrix := matrix[:, scope]).max() < _MODERATE:
            return scope, math.inf
        try:
            inverse = np.linalg.solve(matrix.T @ matrix, matrix.T)
        except np.linalg.LinAlgError:
            return scope, math.inf
        error = (rows + 2) * _EPSILON * (np.abs(inverse) @ np.abs(matrix).sum(axis=1))
        miss = (np.abs(np.eye(len(scope)) - inverse @ matrix).sum(axis=1) + error).max()
        longest = np.sqrt((inverse * inverse).sum(axis=1).max())
        return scope, float(_OUTWARD * longest / (1 - miss)) if miss < 0.5 and longest < _MODERATE else math.inf
