"""A sparse local solver: POUNCE, a port of Ipopt's interior-point method (Wächter and Biegler, 2006)."""

import os
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np

from ..base.checkpoint import interruptible
from ..base.clock import importing
from ..base.lock import computing
from ..interfaces.lp import Floats
from .effort import Effort
from .program import Indices, Program, Smooth

Options: TypeAlias = dict[str, int | float | str]

_MOST_RESTORING_STEPS = 60  # few runs recover after more
_MOST_LEVEL_STEPS, _LEVEL = 6, 1e-6
_MOST_HESSIAN_COST = 2e7  # beyond it, the Hessian is estimated from the gradients
_LARGE = 10_000  # entries
_FEASIBLE = 1e-7  # a miss that polishing usually mends
_FLOPS_IN_A_UNIT = 25

_OPTIONS: Options = {
    "print_level": 0,
    "max_iter": 1000,
    "nlp_scaling_method": "none",  # the program is scaled
    "bound_relax_factor": 1e-11,
    "tol": 1e-9,
    "acceptable_tol": 1e-7,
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
_WARM: Options = {
    "mu_init": 1e-5,
    "bound_push": 1e-6,
    "bound_frac": 1e-6,
    "slack_bound_push": 1e-6,
    "slack_bound_frac": 1e-6,
}


class InteriorPoint:
    def takes(self, program: Program) -> bool:
        return not program.is_overdetermined

    def solve(self, program: Program, effort: Effort, is_warm: bool) -> Floats:
        return self.run(program, effort, is_warm, {})

    def run(self, program: Smooth, effort: Effort, is_warm: bool, options: Options) -> Floats:
        pace: Options = _WARM if is_warm else {"mu_strategy": "adaptive"}
        # It holds no lock of Python's while it factorises, so one long step cannot delay the time limit.
        run = partial(_run, _problem_class(), program, effort)
        with computing():  # the program has a tape of its own
            if effort.fill_work is None and len(program.rows) + program.hessian_cost / 20 > _LARGE:
                interruptible(partial(run, _OPTIONS | {"max_iter": 1}), effort.call_off)  # to learn what a step costs
            return interruptible(partial(run, _OPTIONS | pace | options), effort.call_off)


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


def _run(make: Callable[..., Any], program: Smooth, effort: Effort, options: Options) -> Floats:
    is_exact = program.hessian_cost <= _MOST_HESSIAN_COST
    with np.errstate(all="ignore"):
        callbacks = (_WithHessian if is_exact else _Callbacks)(program, effort)
        problem = make(*program.size, callbacks, *program.bounds.T.copy(), program.lo, program.hi)
        for option in options.items():
            problem.add_option(*option)
        last, report = problem.solve(program.start)
        factors = report.get("linear_solver") or {}
        flops = sum(part.get("total_factor_flops") or 0 for part in (factors, factors.get("restoration") or {}))
        callbacks.settle(flops / _FLOPS_IN_A_UNIT)
        return callbacks.better_of(last)


class _Callbacks:
    """The program as POUNCE calls it. None of these may raise, since it would print the error."""

    def __init__(self, program: Smooth, effort: Effort) -> None:
        self._program, self._effort = program, effort
        self._cut = int(np.count_nonzero(program.rows < program.size[1]))  # where the objective's slopes begin
        self._entries = len(program.rows) + sum(program.size)
        self._work_of_a_step = 35_000 + 80 * sum(program.size) + 20 * self._entries
        self._fill_work = (effort.fill_work or 0) * self._entries  # of a step, as it is expected
        self._steps = 0
        self._best: tuple[float, Floats] | None = None  # of the feasible iterates
        self._restoring_steps = self._level_steps = 0
        self._level = 0.0
        program.spend(4 * self._work_of_a_step)

    def better_of(self, last: Floats) -> Floats:
        """A run that was stopped, or went astray, may have passed a better point than its last."""
        self._note(last, leeway=1e-6)
        return last if self._best is None else self._best[1]

    def settle(self, fill_work: float) -> None:
        """Only at the end does POUNCE tell what its factorisations took."""
        self._program.spend(fill_work - self._steps * self._fill_work)
        self._effort.fill_work = fill_work / max(1, self._steps) / self._entries

    def objective(self, x: Floats) -> float:
        return float(self._program.values(x)[-1])

    def constraints(self, x: Floats) -> Floats:
        return self._program.values(x)[:-1]

    def gradient(self, x: Floats) -> Floats:
        gradient = np.zeros(len(x))
        gradient[self._program.columns[self._cut :]] = self._program.slopes(x)[self._cut :]
        return gradient

    def jacobianstructure(self) -> tuple[Indices, Indices]:
        return self._program.rows[: self._cut], self._program.columns[: self._cut]

    def jacobian(self, x: Floats) -> Floats:
        self._note(x)
        return self._program.slopes(x)[: self._cut]

    def intermediate(self, alg_mod: int, obj_value: float, inf_pr: float, mu: float, **_: float) -> bool:
        """Whether to go on. Where the multipliers have no limit, as at the tip of a cone, it would crawl for long."""
        self._program.spend(self._work_of_a_step + self._fill_work)
        self._steps += 1
        self._restoring_steps += alg_mod
        is_level = abs(obj_value - self._level) <= _LEVEL * abs(obj_value) and max(inf_pr, mu) <= _LEVEL
        self._level, self._level_steps = (self._level, self._level_steps + 1) if is_level else (obj_value, 0)
        is_stuck = self._restoring_steps > _MOST_RESTORING_STEPS or self._level_steps > _MOST_LEVEL_STEPS
        is_done = self._best is not None and not self._program.has_objective and inf_pr <= _FEASIBLE / 100
        return not is_done and not is_stuck and not self._effort.is_spent

    def _note(self, x: Floats, leeway: float = 0.0) -> None:
        values = self._program.values(x)
        is_better = self._best is None or values[-1] < self._best[0] + leeway * (1 + abs(values[-1]))
        if is_better and self._program.miss(values) <= _FEASIBLE:
            self._best = values[-1], x.copy()


class _WithHessian(_Callbacks):
    def __init__(self, program: Smooth, effort: Effort) -> None:
        super().__init__(program, effort)
        self._work_of_a_step += 20 * len(program.hessian_pattern()[0])

    def hessianstructure(self) -> tuple[Indices, Indices]:
        return self._program.hessian_pattern()

    def hessian(self, x: Floats, multipliers: Floats, weight: float) -> Floats:
        return self._program.hessian(x, np.append(multipliers, weight))
