"""A local solver whose rows may stretch, at a price that rises: algorithm NCL (Ma, Judd, Orban and Saunders, 2018).

Each stage is feasible and has independent rows, whatever the program. So it takes redundant equations, and passes
through walls that would hold an interior-point method in a corner.
"""

from dataclasses import dataclass

import numpy as np

from ..interfaces.lp import Floats
from .effort import Effort
from .interior import InteriorPoint, Options
from .program import Indices, Program, Smooth

_INNER = InteriorPoint()
_RISE = 100  # of the penalty, from one stage to the next
_LARGEST_PENALTY = 1e11
_MET, _NEAR = 1e-8, 1e-3  # misses
_ROUGHLY: Options = {"tol": 1e-3, "compl_inf_tol": 1e-2, "constr_viol_tol": 1e-4, "max_iter": 80}
_FINELY: Options = {"tol": 1e-8, "max_iter": 80}


@dataclass(frozen=True)
class Elastic:
    penalty: float = 1e3  # at first. A low one lets the objective lead, and a high one looks for any solution

    def takes(self, program: Program) -> bool:
        return True

    def solve(self, program: Program, effort: Effort, is_warm: bool) -> Floats:
        x, prices, penalty, miss = program.start, np.zeros(program.size[1]), self.penalty, np.inf
        while penalty <= _LARGEST_PENALTY and not effort.is_spent:
            is_fine, earlier = miss <= _NEAR, miss
            with np.errstate(all="ignore"):
                stage = _Stage(program, x, prices, penalty)
                found = _INNER.run(stage, effort, is_warm or miss < np.inf, _FINELY if is_fine else _ROUGHLY)
                x, stretches = np.split(found, [len(x)])
                miss = program.miss(program.values(x))
            is_stuck = not miss < earlier / 2 and (penalty > 1e4 or np.isnan(miss))
            if (is_fine and miss <= _MET) or (is_stuck and miss > _MET):
                break
            if miss <= _NEAR and _INNER.takes(program) and not effort.is_spent:
                program.start = x
                return _INNER.solve(program, effort, is_warm=True)
            prices, penalty = prices + penalty * stretches, penalty * _RISE
        return x


class _Stage(Smooth):
    """Each row gets a column of its own, its stretch r, which adds price * r + penalty * r² / 2 to the objective."""

    def __init__(self, program: Program, x: Floats, prices: Floats, penalty: float) -> None:
        self._program, self._prices, self._penalty = program, prices, penalty
        self._width, count = program.size
        self.lo, self.hi, self.hessian_cost = program.lo, program.hi, program.hessian_cost
        values = program.values(x)[:-1]
        self.start = np.append(x, np.nan_to_num(np.clip(values, self.lo, self.hi) - values, posinf=0, neginf=0))
        self.bounds = np.vstack([program.bounds, np.tile([-np.inf, np.inf], (count, 1))])
        each = np.arange(count, dtype=np.int32)
        self._own, self._ones = each + self._width, np.ones(count)
        self.rows = np.concatenate([each, program.rows, np.full_like(each, count)])
        self.columns = np.concatenate([self._own, program.columns, self._own])

    def miss(self, values: Floats) -> float:
        return np.inf  # only its last iterate is of use

    def values(self, x: Floats) -> Floats:
        values, stretches = self._program.values(x[: self._width]), x[self._width :]
        values[:-1] += stretches
        values[-1] += np.sum(stretches * (self._prices + self._penalty / 2 * stretches))
        return values

    def slopes(self, x: Floats) -> Floats:
        own = self._prices + self._penalty * x[self._width :]
        return np.concatenate([self._ones, self._program.slopes(x[: self._width]), own])

    def hessian(self, x: Floats, multipliers: Floats) -> Floats:
        own = multipliers[-1] * self._penalty * self._ones
        return np.append(self._program.hessian(x[: self._width], multipliers), own)

    def hessian_pattern(self) -> tuple[Indices, Indices]:
        rows, columns = self._program.hessian_pattern()
        return np.append(rows, self._own), np.append(columns, self._own)

    def spend(self, work: float) -> None:
        self._program.spend(work)
