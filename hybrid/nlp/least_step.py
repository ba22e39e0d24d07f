"""The shortest step that best meets some linear equations: dense for a few, sparse for many."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.checkpoint import interruptible
from ..base.clock import importing
from ..interfaces.lp import Floats
from .blas import on_one_thread

_LARGEST_DENSE_BLOCK = 10_000  # entries
_DAMPING = 1e-11  # lets equations depend on each other
_REFINEMENTS = 4


class Entries(NamedTuple):
    """A sparse matrix."""

    values: Floats
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]


def least_step(matrix: Entries, wanted: Floats, scales: Floats) -> tuple[Floats, float]:
    """The step, and the work that it took. Its length is measured in units of `scales`."""
    values, steepest = matrix.values * scales[matrix.columns], np.zeros(len(wanted))
    np.maximum.at(steepest, matrix.rows, np.abs(values))
    steepest[steepest == 0] = 1
    scaled = matrix._replace(values=values / steepest[matrix.rows])
    solve = _dense if len(wanted) * len(scales) <= _LARGEST_DENSE_BLOCK else _sparse
    step, work = solve(scaled, wanted / steepest, len(scales))
    return np.nan_to_num(step * scales, posinf=0.0, neginf=0.0), work


def _dense(matrix: Entries, wanted: Floats, width: int) -> tuple[Floats, float]:
    block = np.zeros((len(wanted), width))
    block[matrix.rows, matrix.columns] = matrix.values
    work = 15_000 + block.size * (2 + min(block.shape) / 20)
    try:
        with on_one_thread():
            return np.linalg.lstsq(block, wanted, rcond=1e-12)[0].astype(np.float64), work
    except np.linalg.LinAlgError:
        return np.zeros(width), work


def _sparse(matrix: Entries, wanted: Floats, width: int) -> tuple[Floats, float]:
    """By [I A'; A -dI], which can be factorised in any symmetric order (Vanderbei, 1995), so in a sparse one."""
    with importing():
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu
    size = width + len(wanted)
    diagonal, rows = np.arange(size), matrix.rows + width
    values = np.concatenate([np.where(diagonal < width, 1.0, -_DAMPING), matrix.values, matrix.values])
    places = np.concatenate([diagonal, rows, matrix.columns]), np.concatenate([diagonal, matrix.columns, rows])
    system = csc_array((values, places), shape=(size, size))
    work = 100_000 + 40 * len(values)
    with on_one_thread():
        try:
            factors = interruptible(partial(splu, system, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}))
        except RuntimeError:  # a pivot was lost to rounding
            return np.zeros(width), work
        solution, right = np.zeros(size), np.concatenate([np.zeros(width), wanted])
        for _ in range(_REFINEMENTS):
            residual = right - system @ solution
            residual[width:] -= _DAMPING * solution[width:]  # toward the undamped equations
            solution += factors.solve(residual)
    return solution[:width], work + factors.nnz * (5 + factors.nnz / size / 100)
