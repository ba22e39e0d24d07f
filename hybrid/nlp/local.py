"""The list of local solvers. Each only proposes points."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..base.clock import Clock
from ..interfaces.lp import Floats
from .functions import Functions
from .slsqp import Slsqp


class LocalSolver(Protocol):
    def takes(self, columns: int, rows: int) -> bool:
        """Whether a problem of this size is for it."""

    def solve(
        self,
        functions: Functions,
        start: Floats,
        bounds: Floats,
        free: NDArray[np.intp],
        rows: NDArray[np.intp],
        clock: Clock,
    ) -> Floats:
        """A point near a local minimum, under these rows, that differs from `start` only in the `free` variables."""


LOCAL_SOLVERS: list[LocalSolver] = [
    Slsqp(),
]


def descend(functions: Functions, start: Floats, bounds: Floats, clock: Clock) -> Floats:
    """By the first solver that takes the problem; just `start` if there is nothing to move, or none does."""
    start = np.clip(start, bounds[:, 0], bounds[:, 1])
    free = np.flatnonzero(bounds[:, 1] - bounds[:, 0] > 1e-8 * (1 + np.abs(start)))
    rows = np.unique(functions.rows[np.isin(functions.columns, free) & (functions.rows < functions.row_count)])
    functions.choose(start)
    rows = rows[~functions.is_off[rows]]
    solver = next((solver for solver in LOCAL_SOLVERS if len(free) and solver.takes(len(free), len(rows))), None)
    return start if solver is None else solver.solve(functions, start, bounds, free, rows, clock)
