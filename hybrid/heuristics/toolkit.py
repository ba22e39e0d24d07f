"""What the heuristics of one tree share: a box to try things in, the way to complete a point, and the count of work."""

import math
from collections import deque
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._kernel import Box, size_of
from ..answers.best import BestSolution
from ..interfaces.lp import Floats
from ..nlp.local import descend
from .fixing import Fixer
from .relaxed import Relaxed
from .sub_solve import SubSolver

INTEGRALITY = 1e-5

_WORK_OF_A_TRY = 20_000
_WORK_TO_CHECK = 1000  # for each node of the graph, in exact arithmetic
_DEAD_ENDS = 8
_WORK_TO_ROUND = 1e7  # at most
_RECENT_POINTS = 4


class Toolkit:
    def __init__(self, store: BestSolution, seed: int, sub_solver: SubSolver | None = None) -> None:
        self.store, self.seed = store, seed
        self.points, self.compiled, self.clock = store.points, store.points.compiled, store.points.clock
        self.decisions = np.array(self.compiled.decisions, dtype=np.intp)
        self.size = size_of(self.compiled.system)
        self.local_work = min(2e8, 5e6 + 2e4 * self.size)  # for one call of the local solver
        self.effort = 0.0  # the work that a costly heuristic should spend on its present turn
        self.root: Box | None = None  # as far as the search has narrowed it
        self.lp_point: Floats | None = None  # the root's
        self.relaxed_point: Floats | None = None  # a local minimum of the continuous relaxation
        self.recent: deque[Floats] = deque(maxlen=_RECENT_POINTS)  # where `complete` ended, solutions or not
        self._sub_solver = sub_solver
        self._whole: int | None = None  # a mark, once the fixer has been there and has not failed
        self._tools: list[Fixer | Relaxed | SubSolver] = [sub_solver] if sub_solver else []  # those made so far
        self._spent = 0.0

    @property
    def work(self) -> float:
        """It rises with the local solver's work, whoever asked for that. So only its changes tell anything."""
        return self._spent + self.points.functions.work + sum(tool.work for tool in self._tools)

    def spend(self, work: float) -> None:
        self._spent += work

    @property
    def sub_solver(self) -> SubSolver:
        assert self._sub_solver is not None
        return self._sub_solver

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @cached_property
    def fixer(self) -> Fixer:
        self._tools.append(fixer := Fixer(self.compiled, self.clock))
        if fixer.contractor.propagate(self.clock.remaining):
            self._whole = fixer.contractor.mark()
        return fixer

    @cached_property
    def relaxed(self) -> Relaxed:
        self._tools.append(relaxed := Relaxed(self.points))
        return relaxed

    def box(self) -> Floats:
        return self.fixer.contractor.box()

    def enter(self, at_root: bool = False) -> bool:
        """Sets the fixer's box to the whole problem's or the root's, within the cutoff. False if nothing is left."""
        contractor = self.fixer.contractor
        self.spend(_WORK_OF_A_TRY + 20 * len(self.compiled.variables))
        if self._whole is None:
            return False
        contractor.undo(self._whole)
        if at_root and self.root is not None:
            contractor.restore(self.root)
        return self.cut_off()

    def cut_off(self) -> bool:
        """Leaves only better solutions in the fixer's box. False if there are none."""
        if self.compiled.objective is None:
            return True
        k, cutoff = self.compiled.position[self.compiled.objective], self.store.cutoff
        return self.fixer.contractor.bounds(k)[1] <= cutoff or self.fixer.restrict(k, -math.inf, cutoff)

    def open_decisions(self) -> NDArray[np.intp]:
        """The discrete variables that the fixer's box leaves a choice."""
        box = self.box()[self.decisions]
        return self.decisions[box[:, 0] < box[:, 1]]

    def round(self, target: Floats) -> bool:
        """Fixes the discrete variables in the fixer's box near the target, the surest first."""
        values = target[self.decisions]
        # The larger values go first among the sure ones: a 0/1 variable at 1 decides more than one at 0.
        order = self.decisions[np.argsort(np.abs(values - np.round(values)) - np.minimum(values, 1), kind="stable")]
        return self.fixer.fix(order.tolist(), target.tolist(), _DEAD_ENDS, _WORK_TO_ROUND)

    def assignment(self) -> bytes:
        """The values of the discrete variables in the fixer's box."""
        return bytes(self.box()[self.decisions, 0].tobytes())

    def complete(self, start: Floats, found_by: str) -> bool:
        """The fixer's box has its discrete variables fixed. Lets the local solver move the reals, and offers that."""
        box = self.box()
        point = np.clip(start, box[:, 0], box[:, 1])
        if self.points.reals:
            if self.compiled.objective is None and self.offer(point, found_by):
                return True
            free = np.repeat(point[:, None], 2, axis=1)
            free[self.points.movable] = box[self.points.movable]
            point = descend(self.points.functions, point, free, self.clock, self.local_work)
        if np.isfinite(point).all():
            self.recent.append(point)
        return self.offer(point, found_by)

    def offer(self, point: Floats, found_by: str) -> bool:
        is_kept = self.store.offer(point, found_by)
        if is_kept or not self.points.reals:
            self.spend(_WORK_TO_CHECK * self.size)
        return is_kept
