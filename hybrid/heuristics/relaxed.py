"""The continuous relaxation, as the local solver sees it."""

import copy
import math

import numpy as np

from .. import _kernel
from ..compile.compiler import Compiled, Limit
from ..interfaces.lp import Floats
from ..model.numbers import nearest_double
from ..nlp.functions import Functions
from ..nlp.local import descend
from ..nlp.points import Points
from ..nlp.polish import polish

_FEASIBILITY = 1e-5
_WORK_OF_A_ROW = 1000  # to set it up


class Relaxed:
    def __init__(self, points: Points) -> None:
        self._clock = points.clock
        self._functions = Functions(_with_discrete_rows(points.compiled))
        self._functions.work += _WORK_OF_A_ROW * self._functions.row_count
        self._moving = np.array([*points.movable, *points.compiled.decisions], dtype=np.intp)

    @property
    def work(self) -> float:
        return self._functions.work

    def minimum(self, start: Floats, box: Floats, work: float, cutoff: float = math.inf) -> Floats | None:
        """A local one, if the local solver reaches a feasible point within the cutoff."""
        functions = self._functions
        point = descend(functions, *self._within(start, box), self._clock, work)
        values, slopes = functions.evaluate(point)
        with np.errstate(all="ignore"):
            allowed = _FEASIBILITY * (functions.scale + 0.01 * functions.magnitudes(slopes, point))
            is_feasible = np.all(np.abs(functions.excess(values)) <= allowed) and np.isfinite(point).all()
        return point if is_feasible and not (functions.has_objective and values[-1] > cutoff) else None

    def project(self, start: Floats, box: Floats) -> Floats:
        """A point close by that meets the rows, or at least misses them by no more."""
        return polish(self._functions, *self._within(start, box), _FEASIBILITY, self._clock)[0]

    def locks(self, point: Floats) -> tuple[Floats, Floats]:
        """For each variable, how many rows lowering it could break at this point, and how many raising it could."""
        functions = self._functions
        slopes = functions.evaluate(point)[1]
        functions.work += 5 * len(slopes)
        has_lo, has_hi = (np.append(np.isfinite(side), False)[functions.rows] for side in (functions.lo, functions.hi))
        down, up = (
            np.bincount(functions.columns, (has_lo & (sign * slopes < 0)) | (has_hi & (sign * slopes > 0)), len(point))
            for sign in (-1, 1)
        )
        return down.astype(float), up.astype(float)

    def _within(self, start: Floats, box: Floats) -> tuple[Floats, Floats]:
        start = np.clip(start, box[:, 0], box[:, 1])
        bounds = np.repeat(start[:, None], 2, axis=1)
        bounds[self._moving] = box[self._moving]
        return start, bounds


def _with_discrete_rows(compiled: Compiled) -> Compiled:
    """The local solver otherwise has no use for the rows on discrete variables alone."""
    known = {limit.node for limit in compiled.limits}
    others = [s for s in compiled.statements if s.variable is None and s.op != "!=" and s.node not in known]
    pattern = _kernel.PointFunctions(compiled.system, [statement.node for statement in others])
    rows = np.repeat(np.arange(len(others)), np.diff(pattern.starts))
    undecided = np.bincount(rows, ~np.isin(pattern.columns, compiled.decisions), len(others))
    relaxed = copy.copy(compiled)
    relaxed.limits = compiled.limits + [
        Limit(s.node, s.op, nearest_double(s.value), 1.0, s.when)
        for s, count in zip(others, undecided.tolist(), strict=True)
        if not count
    ]
    return relaxed
