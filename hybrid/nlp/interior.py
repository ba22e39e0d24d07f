"""A sparse local solver: POUNCE, a port of Ipopt's interior-point method (Wächter and Biegler, 2006)."""

import os
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.checkpoint import interruptible
from ..base.clock import importing
from ..interfaces.lp import Floats
from .effort import Effort
from .program import Program

_MOST_HESSIAN_COST = 2e7  # beyond it, the Hessian is estimated from the gradients
_FEASIBLE = 1e-7  # a miss that polishing usually mends
_FLOPS_IN_A_UNIT = 25

_OPTIONS: dict[str, int | float | str] = {
    "print_level": 0,
    "max_iter": 1000,
    "nlp_scaling_method": "none",  # the program is scaled
    "bound_relax_factor": 1e-11,
    "constr_viol_tol": 1e-8,
    "acceptable_constr_viol_tol": 1e-7,
    "acceptable_iter": 5,
    "acceptable_progress_kappa": 0.0,
    "diverging_iterates_tol": 1e13,
    "feral_min_par_flops": 1e30,  # so it stays on one thread
    # Whether and where to try again is the caller's decision.
    "mu_strategy_fallback": "no",
    "feral_increase_quality_retry": "no",
    "feral_infeasibility_scaling_retry": "no",
    "infeasibility_mu_strategy_retry": "no",
    "infeasibility_perturbed_start_retry": "no",
}
_WARM = {"mu_init": 1e-5, "bound_push": 1e-6, "bound_frac": 1e-6, "slack_bound_push": 1e-6, "slack_bound_frac": 1e-6}


class InteriorPoint:
    def takes(self, columns: int, rows: int) -> bool:
        return True

    def solve(self, program: Program, effort: Effort, is_warm: bool) -> Floats:
        make = _problem_class()
        # It holds no lock of Python's while it factorises, so one long step cannot delay the time limit.
        return interruptible(lambda: _run(make, program, effort, is_warm), effort.call_off)


@cache
def _problem_class() -> Callable[..., Any]:
    """POUNCE logs to standard error, at a level that it reads from the environment once, when it is loaded."""
    level = os.environ.get("RUST_LOG")
    os.environ["RUST_LOG"] = "off"
    try:
        with importing():
            from pounce import Problem
    finally:
        if level is None:
            del os.environ["RUST_LOG"]
        else:
            os.environ["RUST_LOG"] = level
    make: Callable[..., Any] = Problem
    return make


def _run(make: Callable[..., Any], program: Program, effort: Effort, is_warm: bool) -> Floats:
    is_exact = program.hessian_cost <= _MOST_HESSIAN_COST
    with np.errstate(all="ignore"):
        callbacks = (_WithHessian if is_exact else _Callbacks)(program, effort)
        columns, rows = program.size
        lo, hi = program.lo, program.hi
        if np.count_nonzero(lo == hi) >= columns:  # it would refuse them, or ignore the objective
            room = 1e-11 * np.maximum(1, np.abs(lo)) * (lo == hi)
            lo, hi = np.where(lo == hi, lo - room, lo), np.where(lo == hi, hi + room, hi)
        problem = make(columns, rows, callbacks, *program.bounds.T.copy(), lo, hi)
        for option in (_OPTIONS | (_WARM if is_warm else {})).items():
            problem.add_option(*option)
        last, report = problem.solve(program.start)
        factors = report.get("linear_solver") or {}
        flops = sum(part.get("total_factor_flops") or 0 for part in (factors, factors.get("restoration") or {}))
        program.spend(flops / _FLOPS_IN_A_UNIT)
        return callbacks.better_of(last)


class _Callbacks:
    """The program as POUNCE calls it. None of these may raise, since it would print the error."""

    def __init__(self, program: Program, effort: Effort) -> None:
        self._program, self._effort = program, effort
        self._cut = int(np.searchsorted(program.rows, program.size[1]))  # where the objective's slopes begin
        self._work_of_a_step = 35_000 + 100 * sum(program.size) + 20 * len(program.rows)
        self._best: tuple[float, Floats] | None = None  # of the feasible iterates
        program.spend(4 * self._work_of_a_step)

    def better_of(self, last: Floats) -> Floats:
        """A run that was stopped, or went astray, may have passed a better point than its last."""
        self._note(last, leeway=1e-6)
        return last if self._best is None else self._best[1]

    def objective(self, x: Floats) -> float:
        return float(self._program.values(x)[-1])

    def constraints(self, x: Floats) -> Floats:
        return self._program.values(x)[:-1]

    def gradient(self, x: Floats) -> Floats:
        gradient = np.zeros(len(x))
        gradient[self._program.columns[self._cut :]] = self._program.slopes(x)[self._cut :]
        return gradient

    def jacobianstructure(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        return self._program.rows[: self._cut], self._program.columns[: self._cut]

    def jacobian(self, x: Floats) -> Floats:
        self._note(x)
        return self._program.slopes(x)[: self._cut]

    def intermediate(self, **_: float) -> bool:
        self._program.spend(self._work_of_a_step)
        return not self._effort.is_spent

    def _note(self, x: Floats, leeway: float = 0.0) -> None:
        values = self._program.values(x)
        is_better = self._best is None or values[-1] < self._best[0] + leeway * (1 + abs(values[-1]))
        if is_better and self._program.miss(values) <= _FEASIBLE:
            self._best = values[-1], x.copy()


class _WithHessian(_Callbacks):
    def __init__(self, program: Program, effort: Effort) -> None:
        super().__init__(program, effort)
        self._work_of_a_step += 20 * len(program.hessian_pattern[0])

    def hessianstructure(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        return self._program.hessian_pattern

    def hessian(self, x: Floats, multipliers: Floats, weight: float) -> Floats:
        return self._program.hessian(x, np.append(multipliers, weight))
