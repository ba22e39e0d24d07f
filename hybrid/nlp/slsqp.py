"""A local solver for tiny programs: SciPy's SLSQP, which is dense."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.clock import importing
from ..interfaces.lp import Floats
from .blas import on_one_thread
from .effort import Effort
from .program import Program

_MOST_ITERATIONS = 80
_LARGEST_STEP_COST = 2e5  # up to here a step is quicker than the interior-point method's
_FARTHEST = 1e9  # an unbounded problem must not carry the point out of the range of doubles


class Slsqp:
    def takes(self, program: Program) -> bool:
        return _step_cost(*program.size) <= _LARGEST_STEP_COST

    def solve(self, program: Program, effort: Effort, is_warm: bool) -> Floats:
        with importing():
            from scipy.optimize import minimize
        with np.errstate(all="ignore"), warnings.catch_warnings(), on_one_thread():
            warnings.simplefilter("ignore")  # SLSQP reports each step that it had to clip
            scaled = _Scaled(program)

            def after_step(_: Floats) -> None:
                program.spend(40_000 + _step_cost(*program.size) / 2)
                if effort.is_spent:
                    raise StopIteration

            reach = _FARTHEST / program.units[:, None] + np.abs(program.start[:, None])
            limits = np.clip(program.bounds, -reach, reach) / scaled.unit[:, None]
            found = minimize(  # type: ignore[call-overload]  # the stubs want one-dimensional array types
                scaled.objective,
                program.start / scaled.unit,
                jac=scaled.gradient,
                method="SLSQP",
                bounds=limits.tolist(),
                constraints=scaled.constraints(),
                callback=after_step,
                options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-11},
            )
            columns: Floats = found.x * scaled.unit
        return columns


def _step_cost(columns: int, rows: int) -> int:
    return columns**2 * (rows + columns)


class _Scaled:
    """The program with its columns, rows and objective all of a size near 1."""

    def __init__(self, program: Program) -> None:
        self._program, self._lo, self._hi = program, program.lo, program.hi
        width = program.bounds[:, 1] - program.bounds[:, 0]
        is_moderate = (width > 0) & (width * program.units < 1e4)
        self.unit = np.maximum(np.abs(program.start), np.where(is_moderate, width / 4, 1 / program.units))
        self._row_unit = np.ones(len(self._lo) + 1)
        jacobian = self._jacobian(program.start / self.unit)
        steepest = np.abs(jacobian).max(axis=1)
        self._row_unit = np.where(steepest > 1e-6, steepest, 1.0)
        self._equalities = _independent(jacobian / self._row_unit[:, None], np.flatnonzero(self._lo == self._hi))

    def objective(self, scaled: Floats) -> float:
        return float(self._values(scaled)[-1])

    def gradient(self, scaled: Floats) -> Floats:
        gradient: Floats = self._jacobian(scaled)[-1]
        return gradient

    def constraints(self) -> list[Any]:
        lo, hi = self._lo, self._hi
        above, below = (np.flatnonzero((lo < hi) & np.isfinite(side)) for side in (lo, hi))
        signs = np.repeat([1.0, -1.0], [len(above), len(below)])
        groups = [
            ("eq", self._equalities, np.ones(len(self._equalities)), lo[self._equalities]),
            ("ineq", np.concatenate([above, below]), signs, np.concatenate([lo[above], hi[below]])),
        ]
        return [self._constraint(*group) for group in groups if len(group[1])]

    def _constraint(self, kind: str, rows: NDArray[np.intp], signs: Floats, limits: Floats) -> dict[str, Any]:
        limit = limits / self._row_unit[rows]
        return {
            "type": kind,
            "fun": lambda scaled: signs * (self._values(scaled)[rows] - limit),
            "jac": lambda scaled: signs[:, None] * self._jacobian(scaled)[rows],
        }

    def _values(self, scaled: Floats) -> Floats:
        # An undefined value becomes a huge one, from which the line search backs away.
        values: Floats = np.fmax(np.fmin(self._program.values(scaled * self.unit) / self._row_unit, 1e20), -1e20)
        return values

    def _jacobian(self, scaled: Floats) -> Floats:
        program, block = self._program, np.zeros((len(self._row_unit), len(scaled)))
        block[program.rows, program.columns] = program.slopes(scaled * self.unit)
        jacobian: Floats = np.fmax(np.fmin(block * self.unit / self._row_unit[:, None], 1e20), -1e20)
        return jacobian


def _independent(jacobian: Floats, rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """SLSQP gives up on equalities whose gradients depend on each other."""
    if not len(rows):
        return rows
    from scipy.linalg import qr  # the solver has loaded it

    triangle, order = qr(jacobian[rows].T, mode="r", pivoting=True)
    rank = int(np.sum(np.abs(np.diag(triangle)) > 1e-9))
    kept: NDArray[np.intp] = rows[np.sort(order[:rank])]
    return kept
