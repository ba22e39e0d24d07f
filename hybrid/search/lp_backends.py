"""The two ways to solve a relaxation's LP: the kernel's own simplex, or an outside solver that mirrors its rows."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

import numpy as np

from .. import _kernel
from ..base import plugins
from ..base.actors import SIMPLEX
from ..base.clock import Clock
from ..interfaces.lp import Floats, LpAnswer, LpSolver, LpStatus
from ..interfaces.options import NATIVE
from ..interfaces.result import BackendStats
from .context import Context

WORK_OF_A_SOLVE = 25_000  # the fixed cost of one round, from Python to an outside solver and back
_WORK_OF_A_KERNEL_SOLVE = 4000
_STAND_IN = 1e6  # how far out an unbounded LP is cut off, only to get a point to look at

Computing = Callable[[], AbstractContextManager[None]]  # around a solve, to let other threads go on meanwhile


class LpBackend(Protocol):
    stats: BackendStats

    @property
    def work(self) -> float: ...

    def solve(self, bounds: Floats, clock: Clock) -> LpAnswer:
        """The relaxation's present rows and costs, within these column bounds."""


def lp_backend(context: Context, relaxation: _kernel.Relaxation, contractor: _kernel.Contractor) -> LpBackend:
    name = context.options.lp
    if name in ("auto", NATIVE):
        return KernelLp(relaxation, contractor, context.accounts[SIMPLEX], context.lock.computing)
    solver = plugins.load("lp", name)(relaxation.column_count, context.options.seed)
    return OutsideLp(relaxation, solver, context.accounts[name], context.lock.computing)


class KernelLp:
    def __init__(
        self, relaxation: _kernel.Relaxation, contractor: _kernel.Contractor, stats: BackendStats, computing: Computing
    ) -> None:
        self.lp = _kernel.NodeLp(relaxation, contractor)
        self.stats = stats
        self._computing = computing
        self._calls = 0
        self._counted = (0, 0.0, 0.0)

    @property
    def work(self) -> float:
        return self.lp.simplex_work + self._calls * _WORK_OF_A_KERNEL_SOLVE

    def solve(self, bounds: Floats, clock: Clock) -> LpAnswer:
        start, iterations = time.perf_counter(), self.lp.iterations
        with self._computing():
            status = self.lp.solve(bounds, clock.remaining)
        self._calls += 1
        self.stats.seconds += time.perf_counter() - start
        self.update_stats()
        if status == _kernel.LpStatus.FAILED:
            return LpAnswer(LpStatus.FAILED, [], [], 0)
        # Even a solve that stopped early has duals that give a bound.
        found = LpStatus.INFEASIBLE if status == _kernel.LpStatus.INFEASIBLE else LpStatus.OPTIMAL
        return LpAnswer(found, self.lp.point, self.lp.duals, self.lp.iterations - iterations)

    def cut_fractions(self, clock: Clock) -> bool:
        start = time.perf_counter()
        with self._computing():
            is_alive = self.lp.cut_fractions(clock.remaining)
        self.stats.seconds += time.perf_counter() - start
        self.update_stats()
        return is_alive

    def update_stats(self) -> float:
        """Also takes in the solves that the search loop made by itself, and returns the seconds of those."""
        now = (self.lp.solves, self.lp.work + self._calls * _WORK_OF_A_KERNEL_SOLVE, self.lp.seconds)
        before, self._counted = self._counted, now
        self.stats.calls += now[0] - before[0]
        self.stats.work += now[1] - before[1]
        self.stats.seconds += now[2] - before[2]
        return now[2] - before[2]


class OutsideLp:
    def __init__(
        self, relaxation: _kernel.Relaxation, solver: LpSolver, stats: BackendStats, computing: Computing
    ) -> None:
        self._relaxation = relaxation
        self._solver = solver
        self._computing = computing
        self._cost_version = 0
        self.stats = stats
        self.work = 0.0

    def solve(self, bounds: Floats, clock: Clock) -> LpAnswer:
        start = time.perf_counter()
        if self._cost_version != self._relaxation.cost_version:
            self._cost_version = self._relaxation.cost_version
            self._solver.set_costs(self._relaxation.costs())
        self._solver.change_rows(*self._relaxation.take_row_changes())
        answer = self._solve_within(bounds, clock)
        if answer.status is LpStatus.UNBOUNDED:
            # Whatever these duals are, the kernel weighs them against the true ranges.
            answer = self._solve_within(_cut_off(bounds), clock)
        self.stats.seconds += time.perf_counter() - start
        return answer

    def _solve_within(self, bounds: Floats, clock: Clock) -> LpAnswer:
        self._solver.set_bounds(bounds)
        with self._computing():
            answer = self._solver.solve(clock.remaining)
        size = len(bounds) + len(answer.duals)
        cost = WORK_OF_A_SOLVE + 60 * size + answer.iterations * (300 + 3 * size)
        self.work += cost
        self.stats.work += cost
        self.stats.calls += 1
        return answer


def _cut_off(bounds: Floats) -> Floats:
    inner = np.clip(0, bounds[:, 0], bounds[:, 1])
    reach = _STAND_IN + np.abs(inner)
    with np.errstate(over="ignore"):
        return np.clip(bounds, (inner - reach)[:, None], (inner + reach)[:, None])
