"""Moves a nearly feasible point onto its constraints, by Gauss-Newton steps of least length."""

import numpy as np

from ..base.clock import Clock
from ..interfaces.lp import Floats
from .functions import Functions
from .least_step import least_step
from .refinement import refined

_MOST_STEPS = 25
_LARGE = 1000  # slopes
_NEAR = 1e-4
_LATE = 0.05  # seconds past the limit, in which the point of a solve that was stopped may still be saved
_ROUNDING = 8 * np.finfo(float).eps


def polish(functions: Functions, start: Floats, bounds: Floats, slack: float, clock: Clock) -> tuple[Floats, bool]:
    """The best point found within `bounds`, and whether it misses no row by more than the slack and rounding.

    The checker's wider tolerance is not room to use: a point that used it could beat the true optimum.
    """
    functions.choose(start)
    allowed = np.where(functions.is_strict, functions.margin, max(slack, 1e-13) * functions.scale)
    point, error = _gauss_newton(functions, start, bounds, allowed, clock)
    # A search can afford to lose a point of a small model, and meets many that are just infeasible.
    if error > 1 and len(functions.columns) > _LARGE and not clock.expired:
        point = np.clip(start, bounds[:, 0], bounds[:, 1]) if _is_near(functions, start) else point
        aim = np.where(functions.is_strict, 0, allowed / 4)
        if _is_near(functions, point) and (moved := refined(functions, point, bounds, aim, clock)) is not None:
            point, error = _gauss_newton(functions, moved, bounds, allowed, clock)
    return point, error <= 1


def _is_near(functions: Functions, point: Floats) -> bool:
    values = functions.evaluate(point)[0]
    if not np.isfinite(values).all():
        return False
    return bool(0 < np.max(np.abs(functions.excess(values)) / functions.scale, initial=0) < _NEAR)


def _gauss_newton(
    functions: Functions, start: Floats, bounds: Floats, allowed: Floats, clock: Clock
) -> tuple[Floats, float]:
    """The best point, and its largest miss as a multiple of what is allowed."""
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
            if not len(rows) or not len(columns):
                break
            # Small variables move less, since most of them sit at a bound of 0.
            scales = 1e-3 + np.abs(point[columns])
            step, work = least_step(functions.entries(slopes, rows, columns), -excess[rows], scales)
            functions.work += work
            moved = point.copy()
            moved[columns] += step
            point = np.clip(moved, lo, hi)
            is_free = is_free & (point == moved)  # a variable that hit its bound stays there
            if clock.overdue > _LATE:
                break
    return best, float(least_error)
