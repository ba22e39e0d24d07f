"""The list of local solvers. Each only proposes points."""

from typing import Protocol

import numpy as np

from ..base.clock import Clock
from ..interfaces.lp import Floats
from .effort import Effort
from .elastic import Elastic
from .functions import Functions
from .interior import InteriorPoint
from .program import Program
from .slsqp import Slsqp

_USUAL_WORK = 1e8
_NEAR, _FAR = 1e-5, 1e-3  # misses
_GOLDEN = 0.6180339887498949  # its multiples spread evenly


class LocalSolver(Protocol):
    def takes(self, program: Program) -> bool:
        """Whether a program of this size and shape is for it."""

    def solve(self, program: Program, effort: Effort, is_warm: bool) -> Floats:
        """Values of the columns near a local minimum, or the best that it has when the effort is spent."""


LOCAL_SOLVERS: list[LocalSolver] = [
    Slsqp(),
    InteriorPoint(),
    Elastic(),
]


def descend(
    functions: Functions,
    start: Floats,
    bounds: Floats,
    clock: Clock,
    work: float = _USUAL_WORK,
    is_warm: bool = False,
    solver: LocalSolver | None = None,
) -> Floats:
    """A point within `bounds` near a local minimum, by the first solver that takes the program, `solver` before all.

    It stops after about `work`, which it adds to `functions.work`. A start that `is_warm` is taken to be nearly
    optimal, and is not first moved toward the middle. The point may be no solution: nothing is checked here.
    """
    effort = Effort(functions, work, clock)
    start = _defined(functions, np.clip(start, bounds[:, 0], bounds[:, 1]), bounds)
    if not isinstance(program := Program.of(functions, start, bounds), Program):
        return program
    solver = next(each for each in [solver, *LOCAL_SOLVERS] if each is not None and each.takes(program))
    first = program.start
    found = solver.solve(program, effort, is_warm)
    with np.errstate(all="ignore"):
        if not program.miss(program.values(found)) < _FAR and program.miss(program.values(first)) < _NEAR:
            found = first  # it lost its way from a solution
    return np.clip(program.point_at(found), bounds[:, 0], bounds[:, 1]) if np.isfinite(found).all() else start


def _defined(functions: Functions, start: Floats, bounds: Floats) -> Floats:
    """No solver can leave a start with an undefined row. So its variables move toward uneven values near 1."""
    functions.choose(start)
    point = start.copy()
    for share in (0.3, 1):
        is_undefined = ~np.isfinite(functions.evaluate(point)[0])
        if not len(blamed := np.unique(functions.columns[is_undefined[functions.rows]])):
            break
        lo, hi = bounds[blamed].T
        ones = np.clip(1.0, lo, hi)
        lo, hi = np.maximum(lo, ones - 1), np.minimum(hi, ones + 1)
        point[blamed] += share * (lo + (hi - lo) * (0.1 + 0.8 * (blamed * _GOLDEN % 1)) - point[blamed])
    return point
