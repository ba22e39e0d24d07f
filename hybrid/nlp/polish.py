"""Moves a nearly feasible point onto its constraints, by Gauss-Newton steps of least length."""

from functools import partial

import numpy as np

from ..base.checkpoint import interruptible
from ..base.clock import Clock
from ..interfaces.lp import Floats
from .blas import on_one_thread
from .functions import Functions

_MOST_STEPS = 25
_LARGEST_BLOCK = 1_000_000  # entries of a dense matrix
_LARGEST_QUICK_BLOCK = 200_000  # whose step ends before Ctrl-C could be missed
_ROUNDING = 8 * np.finfo(float).eps


def polish(functions: Functions, start: Floats, bounds: Floats, slack: float, clock: Clock) -> tuple[Floats, bool]:
    """The best point found within `bounds`, and whether it misses no row by more than the slack and rounding.

    The checker's wider tolerance is not room to use: a point that used it could beat the true optimum.
    """
    functions.choose(start)
    lo, hi = bounds[:, 0], bounds[:, 1]
    point = best = np.clip(start, lo, hi)
    least_error, stalls = np.inf, 0
    is_active = functions.lo == functions.hi
    is_free = lo < hi
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            values, slopes = functions.evaluate(point)
            if not np.isfinite(values).all():
                if point is best:
                    break
                point = (point + best) / 2  # back toward where everything was defined
                continue
            excess = functions.excess(values)
            allowed = np.where(functions.is_strict, functions.margin, max(slack, 1e-13) * functions.scale)
            noise = _ROUNDING * functions.magnitudes(slopes, point)
            # The margin inside a strict limit is only an aim. In a tiny domain, reaching it would undo the search.
            excess[functions.is_strict & (np.abs(excess) + noise < 0.999 * functions.margin)] = 0
            error = np.max(np.abs(excess) / (allowed + noise), initial=0.0)
            stalls = 0 if error < 0.7 * least_error else stalls + 1
            if error < least_error:
                best, least_error = point, error
            is_exact = bool(np.all(np.abs(excess) <= noise))
            if is_exact or stalls >= (1 if least_error <= 1 else 4) or (clock.expired and least_error <= 1):
                break
            is_active = is_active | (excess != 0)
            rows, columns = np.flatnonzero(is_active), np.flatnonzero(is_free)
            if not 0 < len(rows) * len(columns) <= _LARGEST_BLOCK:
                break
            functions.work += 15_000 + len(rows) * len(columns) * (2 + min(len(rows), len(columns)) / 20)
            moved = point.copy()
            moved[columns] += _step(functions.jacobian(slopes, rows, columns), -excess[rows], point[columns])
            point = np.clip(moved, lo, hi)
            is_free = is_free & (point == moved)  # a variable that hit its bound stays there
            if clock.expired:
                break
    return best, bool(least_error <= 1)


def _step(jacobian: Floats, wanted: Floats, point: Floats) -> Floats:
    """The least-squares step. Small variables move less, since most of them sit at a bound of 0."""
    column_scale = 1e-3 + np.abs(point)
    scaled = jacobian * column_scale
    row_scale = np.abs(scaled).max(axis=1)
    row_scale[row_scale == 0] = 1
    solve = partial(np.linalg.lstsq, scaled / row_scale[:, None], wanted / row_scale, rcond=1e-12)
    try:
        with on_one_thread():
            step: Floats = (solve() if scaled.size <= _LARGEST_QUICK_BLOCK else interruptible(solve))[0] * column_scale
    except np.linalg.LinAlgError:
        return np.zeros(len(point))
    return np.nan_to_num(step, posinf=0.0, neginf=0.0)
