"""HiGHS as the LP solver of the relaxation."""

import math
from typing import ClassVar

import highspy
import numpy as np

from ..base.checkpoint import interruptible
from ..interfaces.lp import Floats, Indices, LpAnswer, LpStatus

_STATUSES = {
    highspy.HighsModelStatus.kOptimal: LpStatus.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: LpStatus.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: LpStatus.UNBOUNDED,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: LpStatus.UNBOUNDED,
}
_HUGE = 1e15  # HiGHS does better with no bound than with one beyond this
_LARGEST_QUICK = 5000  # columns and entries of an LP that ends before Ctrl-C could be missed


class Highs:
    name: ClassVar[str] = "highs"

    def __init__(self, columns: int, seed: int) -> None:
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")  # it would lose the basis and the ray
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex: steepest edge restarts at each change
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        highs.setOptionValue("simplex_iteration_limit", 20 * columns + 5000)
        highs.setOptionValue("random_seed", seed)
        self._bounds = np.zeros((columns, 2))
        highs.addVars(columns, self._bounds[:, 0], self._bounds[:, 1])

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), np.clip(costs, -_HUGE, _HUGE))

    def set_bounds(self, bounds: Floats) -> None:
        changed = np.flatnonzero((bounds != self._bounds).any(axis=1)).astype(np.int32)
        if len(changed):
            self._bounds = bounds
            self._highs.changeColsBounds(len(changed), changed, *_loosened(bounds[changed]))

    def change_rows(self, removed: Indices, sides: Floats, starts: Indices, columns: Indices, weights: Floats) -> None:
        if len(removed):
            self._highs.deleteRows(len(removed), removed)
        if len(sides):
            status = self._highs.addRows(len(sides), *_loosened(sides), len(columns), starts, columns, weights)
            if status == highspy.HighsStatus.kError:
                raise RuntimeError("HiGHS refused the rows of the relaxation")

    def solve(self, seconds: float) -> LpAnswer:
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # its clock adds up all runs
        self._run()
        status = _STATUSES.get(highs.getModelStatus(), LpStatus.FAILED)
        validity, count = highs.getInfoValue("simplex_iteration_count")
        iterations = int(count) if validity == highspy.HighsStatus.kOk else 0
        if status is LpStatus.OPTIMAL:
            solution = highs.getSolution()
            point = solution.col_value
            if math.isfinite(sum(point)):
                return LpAnswer(status, point, solution.row_dual, iterations)
        elif status is LpStatus.INFEASIBLE:
            _, has_ray, ray = highs.getDualRay()  # type: ignore[attr-defined]  # missing from the stubs
            if has_ray:
                return LpAnswer(status, [], ray.tolist(), iterations)
        highs.clearSolver()  # the basis that failed would fail again
        return LpAnswer(status if status is LpStatus.UNBOUNDED else LpStatus.FAILED, [], [], iterations)

    def _run(self) -> None:
        highs = self._highs
        if len(self._bounds) + highs.getNumNz() <= _LARGEST_QUICK:
            highs.run()
            return
        asked = highs.cbSimplexInterrupt

        def stop() -> None:
            if not asked.callbacks:  # only now, since it takes the GIL at each iteration
                asked.subscribe(lambda event: event.interrupt())

        interruptible(highs.run, stop)
        if asked.callbacks:
            asked.clear()


def _loosened(bounds: Floats) -> tuple[Floats, Floats]:
    lo, hi = bounds[:, 0], bounds[:, 1]
    if np.abs(bounds).max() < _HUGE:
        return lo, hi
    return np.where(np.abs(lo) < _HUGE, lo, -np.inf), np.where(np.abs(hi) < _HUGE, hi, np.inf)
