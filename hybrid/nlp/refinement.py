"""A step onto the rows by an LP, in which what they miss by is magnified (as in Gleixner, Steffy and Wolter, 2016).

At a degenerate vertex, Gauss-Newton steps guess wrongly which bounds and rows should stay tight. An LP finds out.
"""

from functools import partial

import numpy as np

from ..base.checkpoint import interruptible
from ..base.clock import Clock, importing
from ..interfaces.lp import Floats, linprog_options
from .functions import Functions

_REACH = 1e4  # of a step, in largest misses
_MOST_ITERATIONS = 5000


def refined(functions: Functions, point: Floats, bounds: Floats, allowed: Floats, clock: Clock) -> Floats | None:
    """The nearest point at which each linearised row misses by at most `allowed`, if the LP finds one."""
    with importing():
        from scipy.optimize import linprog
        from scipy.sparse import csr_array, hstack, vstack
    values, slopes = functions.evaluate(point)
    unit = np.abs(functions.excess(values)).max()
    rows, free = np.arange(functions.row_count), np.flatnonzero(bounds[:, 0] < bounds[:, 1])
    entries = functions.entries(slopes, rows, free)
    matrix = csr_array((entries.values, (entries.rows, entries.columns)), shape=(len(rows), len(free)))
    room = np.concatenate([functions.hi - values[rows] + allowed, values[rows] - functions.lo + allowed]) / unit
    sides = vstack([matrix, -matrix], format="csr")
    is_near = room < _REACH * (abs(sides) @ np.ones(len(free)))
    # The step is a rise less a fall, so that its length is their sum.
    limits = np.concatenate([bounds[free, 1] - point[free], point[free] - bounds[free, 0]]) / unit
    options = linprog_options(clock.remaining) | {"maxiter": _MOST_ITERATIONS}
    ranges = np.column_stack([np.zeros(len(limits)), np.minimum(limits, _REACH)])
    both = hstack([sides[is_near], -sides[is_near]])
    answer = interruptible(partial(linprog, np.ones(len(limits)), both, room[is_near], bounds=ranges, options=options))
    functions.work += 3e5 + both.nnz * (30 + answer.nit / 20)
    if not answer.success or answer.x is None:
        return None
    moved = point.copy()
    moved[free] += unit * (answer.x[: len(free)] - answer.x[len(free) :])
    return moved
