"""Rigorous bounds from a linear relaxation: the kernel draws the rows, an LP solver advises, the kernel concludes."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from .. import _kernel
from .._kernel import When
from ..base.clock import Clock
from ..compile.compiler import Compiled
from ..interfaces.lp import Floats, LpAnswer, LpStatus
from .lp_backends import KernelLp, LpBackend
from .separators import SEPARATORS

_ROUNDS_FOR_A_CUT = 12


class Bounder:
    """Works on a contractor's current box, which it narrows. The objective's lower bound is part of that box."""

    def __init__(
        self,
        compiled: Compiled,
        contractor: _kernel.Contractor,
        make_lp_backend: Callable[[_kernel.Relaxation, _kernel.Contractor], LpBackend],
        clock: Clock,
    ) -> None:
        self._contractor = contractor
        self._relaxation = _kernel.Relaxation(compiled.relaxed_system, contractor)
        self._objective = None if compiled.objective is None else compiled.position[compiled.objective]
        self._separators = [make(compiled) for make in SEPARATORS]
        self.kernel_separators = [s for s in self._separators if isinstance(s, _kernel.Separator)]
        self._clock = clock
        self._make_lp_backend = make_lp_backend
        self.lp_backend: LpBackend | None = None  # made at the first box, whose ranges set its scales
        self.advice: _kernel.Advice | None = None  # from the last call of `bound`

    @property
    def relaxation(self) -> _kernel.Relaxation:
        return self._relaxation

    @property
    def work(self) -> float:
        return (self.lp_backend.work if self.lp_backend else 0) + self._relaxation.work

    def bound(self, good_enough: float, is_root: bool = False) -> bool:
        """Solve, and cut off the LP's point for as long as that seems worth it. False if the box holds no solution."""
        self.advice = None
        when = When.ROOT if is_root else When.ALWAYS
        rounds = _kernel.Rounds(self._relaxation, when, good_enough)
        if not self._load():
            return False
        while not self._clock.expired:
            answer = self._solve(self._relaxation.column_bounds())
            if not self._conclude(answer):
                return False
            if answer.status is not LpStatus.OPTIMAL:
                break
            self.advice = self._relaxation.advise(answer.point)
            if self._objective is not None and self._contractor.bounds(self._objective)[0] >= good_enough:
                break
            if not rounds.goes_on(self.advice.value, answer.point):
                break
            if not self._load():
                return False
            if not self._separate(answer.point, when):
                break
        return True

    def touch(self, point: Floats) -> None:
        """Draw the tangents at a solution. If it is the best one of a convex model, the LP then shows that."""
        if self._load():
            _kernel.draw_tangents(self._relaxation.pool, point)

    def tighten(self, work: float) -> bool:
        """Minimise and maximise the variables that the bound depends on, unbounded ones first, for about `work`."""
        stop = self.work + work
        box = self._contractor.box()
        nonlinear = set(self._relaxation.nonlinear_variables())
        aims = [(k, side) for k in range(len(box)) for side in (0, 1) if k != self._objective]
        unbounded = [(k, side) for k, side in aims if math.isinf(box[k, side])]
        bounded = [(k, side) for k, side in aims if k in nonlinear and math.isfinite(box[k, side])]
        reached = np.zeros(box.shape, dtype=bool)  # an LP point lay on this bound, so no LP can move it
        try:
            for k, side in sorted(unbounded, key=lambda aim: aim[0] not in nonlinear) + bounded:
                lo, hi = self._contractor.bounds(k)
                was_found = math.isinf(box[k, side]) and k not in nonlinear and math.isfinite((lo, hi)[side])
                if reached[k, side] or lo == hi or was_found:
                    continue
                if self.work > stop or self._clock.expired:
                    break
                self._relaxation.aim(k, -1 if side else 1)
                if not self._load():
                    return False
                answer = self._solve(self._relaxation.column_bounds())
                if not self._conclude(answer):
                    return False
                if answer.status is LpStatus.OPTIMAL:
                    point = np.array(answer.point[: len(box)])[:, None]
                    reached |= np.abs(point - self._contractor.box()) <= 1e-7 * (1 + np.abs(point))
                    if not self._load():
                        return False
                    self._separate(answer.point)
        finally:
            self._relaxation.aim(-1, 1)
        return True

    def cut_at(self, values: Mapping[int, float]) -> tuple[bool, _kernel.DualCut] | None:
        """An inequality in these variables that holds all over the box, and is tightest where they have these values.

        It bounds the objective, or else 0, which the first item tells (the cuts of Benders and of Geoffrion).
        """
        if not self._load():
            return None
        bounds = self._relaxation.column_bounds()
        bounds[list(values)] = np.array(list(values.values()))[:, None]
        for round_number in range(_ROUNDS_FOR_A_CUT, 0, -1):
            answer = self._solve(bounds)
            if answer.status is not LpStatus.OPTIMAL or round_number == 1 or self._clock.expired:
                break
            if not self._separate(answer.point):
                break
        is_optimal = answer.status is LpStatus.OPTIMAL
        if answer.status is not LpStatus.INFEASIBLE and not (is_optimal and self._objective is not None):
            return None
        return is_optimal, self._relaxation.dual_cut(answer.duals, is_optimal, list(values))

    def _separate(self, point: list[float], when: When = When.ALWAYS) -> int:
        due = (separator for separator in self._separators if separator.when in (When.ALWAYS, when))
        return sum(separator.separate(point, self._relaxation.pool) for separator in due)

    def _load(self) -> bool:
        if not self._relaxation.load():
            return False
        if self.lp_backend is None:
            self._relaxation.start()
            _kernel.draw_first_tangents(self._relaxation.pool)
            self.lp_backend = self._make_lp_backend(self._relaxation, self._contractor)
            if isinstance(self.lp_backend, KernelLp):
                self.lp_backend.lp.separators = self.kernel_separators
        return True

    def _solve(self, bounds: Floats) -> LpAnswer:
        assert self.lp_backend is not None
        return self.lp_backend.solve(bounds, self._clock)

    def _conclude(self, answer: LpAnswer) -> bool:
        if answer.status is LpStatus.INFEASIBLE:
            return not self._relaxation.is_refuted_by(answer.duals)
        return answer.status is not LpStatus.OPTIMAL or self._relaxation.conclude(answer.duals)
