"""A local solver: SciPy's SLSQP on the free variables, with exact derivatives."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.clock import Clock, importing
from ..interfaces.lp import Floats
from .blas import on_one_thread
from .functions import Functions

_MOST_ITERATIONS = 80
_LARGEST_STEP_COST = 1.5e8  # columns² * (rows + columns): SLSQP is dense, and a step of up to 0.6 s holds the GIL
_FARTHEST = 1e9  # an unbounded problem must not carry the point out of the range of doubles


class Slsqp:
    def takes(self, columns: int, rows: int) -> bool:
        return _step_cost(columns, rows) <= _LARGEST_STEP_COST

    def solve(
        self,
        functions: Functions,
        start: Floats,
        bounds: Floats,
        free: NDArray[np.intp],
        rows: NDArray[np.intp],
        clock: Clock,
    ) -> Floats:
        with importing():
            from scipy.optimize import minimize
        with np.errstate(all="ignore"), warnings.catch_warnings(), on_one_thread():
            warnings.simplefilter("ignore")  # SLSQP reports each step that it had to clip
            scaled = _Scaled(functions, start, bounds, free, rows)

            def after_step(_: Floats) -> None:
                functions.work += 40_000 + _step_cost(len(free), len(rows)) / 2
                if clock.expired:
                    raise StopIteration

            reach = _FARTHEST + np.abs(start[free, None])
            limits = np.clip(bounds[free], -reach, reach) / scaled.unit[:, None]
            found = minimize(  # type: ignore[call-overload]  # the stubs want one-dimensional array types
                scaled.objective,
                start[free] / scaled.unit,
                jac=scaled.gradient,
                method="SLSQP",
                bounds=limits.tolist(),
                constraints=scaled.constraints(),
                callback=after_step,
                options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-11},
            )
        return scaled.point_at(found.x) if np.isfinite(found.x).all() else start


def _step_cost(columns: int, rows: int) -> int:
    return columns**2 * (rows + columns)


class _Scaled:
    """The problem in the free variables alone, with variables, rows and objective all of a size near 1."""

    def __init__(
        self, functions: Functions, start: Floats, bounds: Floats, free: NDArray[np.intp], rows: NDArray[np.intp]
    ) -> None:
        self._functions, self._start, self._free = functions, start, free
        self._rows = np.append(rows, functions.row_count) if functions.has_objective else rows
        self._lo, self._hi = functions.lo[rows], functions.hi[rows]
        width = bounds[free, 1] - bounds[free, 0]
        self.unit = np.maximum(np.abs(start[free]), np.where(width < 1e4, width / 4, 1.0))
        self._row_unit = np.ones(len(self._rows))
        self._at: Floats | None = None
        _, jacobian = self._evaluate(start[free] / self.unit)
        steepest = np.abs(jacobian).max(axis=1)
        self._row_unit = np.where(steepest > 1e-6, steepest, 1.0)
        self._equalities = _independent(jacobian / self._row_unit[:, None], np.flatnonzero(self._lo == self._hi))
        self._at = None

    def point_at(self, scaled: Floats) -> Floats:
        point = self._start.copy()
        point[self._free] = scaled * self.unit
        return point

    def objective(self, scaled: Floats) -> float:
        return float(self._evaluate(scaled)[0][-1]) if self._functions.has_objective else 0.0

    def gradient(self, scaled: Floats) -> Floats:
        return self._evaluate(scaled)[1][-1].copy() if self._functions.has_objective else np.zeros(len(scaled))

    def constraints(self) -> list[Any]:
        groups = [
            ("eq", self._equalities, 1.0, self._lo),
            ("ineq", np.flatnonzero(self._hi == np.inf), 1.0, self._lo),
            ("ineq", np.flatnonzero(self._lo == -np.inf), -1.0, self._hi),
        ]
        return [self._constraint(*group) for group in groups if len(group[1])]

    def _constraint(self, kind: str, rows: NDArray[np.intp], sign: float, limits: Floats) -> dict[str, Any]:
        limit = limits[rows] / self._row_unit[rows]
        return {
            "type": kind,
            "fun": lambda scaled: sign * (self._evaluate(scaled)[0][rows] - limit),
            "jac": lambda scaled: sign * self._evaluate(scaled)[1][rows],
        }

    def _evaluate(self, scaled: Floats) -> tuple[Floats, Floats]:
        if self._at is None or not np.array_equal(scaled, self._at):
            values, slopes = self._functions.evaluate(self.point_at(scaled))
            # An undefined value becomes a huge one, from which the line search backs away.
            self._values = np.nan_to_num(values[self._rows] / self._row_unit, nan=1e20, posinf=1e20, neginf=-1e20)
            block = self._functions.jacobian(slopes, self._rows, self._free)
            self._jacobian = np.clip(block * self.unit / self._row_unit[:, None], -1e20, 1e20)
            self._at = scaled.copy()
        return self._values, self._jacobian


def _independent(jacobian: Floats, rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """SLSQP gives up on equalities whose gradients depend on each other."""
    if not len(rows):
        return rows
    from scipy.linalg import qr  # the solver has loaded it

    triangle, order = qr(jacobian[rows].T, mode="r", pivoting=True)
    rank = int(np.sum(np.abs(np.diag(triangle)) > 1e-9))
    kept: NDArray[np.intp] = rows[np.sort(order[:rank])]
    return kept
