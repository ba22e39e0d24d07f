"""Moves the reals of a rough point onto the constraints, and off the brinks of jumps."""

import math

import numpy as np

from ..interfaces.lp import Floats
from ..model.expression import Variable
from ..model.numbers import nearest_double
from .brinks import Brinks
from .points import Points
from .polish import polish


class Polisher:
    def __init__(self, points: Points, brinks: Brinks) -> None:
        self._points = points
        self._brinks = brinks
        self._declared = np.array([_nearest_bounds(variable) for variable in points.problem.variables]).reshape(-1, 2)

    def polished(self, start: Floats, within: Floats | None = None) -> tuple[Floats, bool]:
        """The moved point, and whether it now meets the constraints up to the slack."""
        points = self._points
        if not points.reals:
            return start, True
        bounds, own = np.repeat(start[:, None], 2, axis=1), self._declared[points.movable]
        bounds[points.movable] = own if within is None else np.clip(within[points.movable], own[:, :1], own[:, 1:])
        # What the slack let drift off a bound goes back on it, so that a 0 is reported as 0.
        tidy, unit = start, np.minimum(1, np.abs(self._declared).max(axis=1))  # a tiny domain has its own scale
        for edge in bounds.T if within is None else ():
            tidy = np.where(np.abs(start - edge) <= 1e-9 * np.maximum(unit, np.abs(start)), edge, tidy)
        point, is_close = polish(points.functions, tidy, bounds, points.slack, points.clock)
        if not is_close and not np.array_equal(tidy, start):
            point, is_close = polish(points.functions, start, bounds, points.slack, points.clock)
        if is_close and self._brinks.edges:
            crossed, point = self._brinks.crossed(points.exact(points.values(point))), point.copy()
            point[points.reals] = [float(crossed[points.problem.variables[k]]) for k in points.reals]
        return point, is_close


def _nearest_bounds(variable: Variable) -> tuple[float, float]:
    lo = -math.inf if variable.lo is None else nearest_double(variable.lo)
    return lo, math.inf if variable.hi is None else nearest_double(variable.hi)
