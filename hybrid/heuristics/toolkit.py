"""What the heuristics of one tree share: a box to try things in, the way to complete a point, and the count of work."""

import math
from collections import deque
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._kernel import Box, size_of
from ..answers.best import BestSolution
from ..interfaces.lp import Floats
from ..nlp.elastic import Elastic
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
_NEAR_MISS, _NO_MISS = 0.1, 1e-9
_LEAST_SIZE_TO_SCREEN = 800


class Toolkit:
    def __init__(self, store: BestSolution, seed: int, sub_solver: SubSolver | None = None) -> None:
        self.store, self.seed = store, seed
        self.points, self.compiled, self.clock = store.points, store.points.compiled, store.points.clock
        self.decisions = np.array(self.compiled.decisions, dtype=np.intp)
        self.size = size_of(self.compiled.system)
        self.effort = 0.0  # the work that a costly heuristic should spend on its present turn
        self.root: Box | None = None  # as far as the search has narrowed it
        self.lp_point: Floats | None = None  # the root's
        self.awaits_lp = False  # the root's first LP is still to come, and may make a slow heuristic needless
        self.is_stalled = False  # a sub-solve ran out of work with no point, and none has had one since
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
    def local_work(self) -> float:
        """For one call of the local solver."""
        return min(2e8, 5e6 + max(2e4 * self.size, 5e3 * len(self.points.functions.rows)))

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

    def enter(self, at_root: bool = False, with_cutoff: bool = True) -> bool:
        """Sets the fixer's box to the whole problem's or the root's, within the cutoff. False if nothing is left."""
        contractor = self.fixer.contractor
        self.spend(_WORK_OF_A_TRY + 20 * len(self.compiled.variables))
        if self._whole is None:
            return False
        contractor.undo(self._whole)
        if at_root and self.root is not None:
            contractor.restore(self.root)
        return not with_cutoff or self.cut_off()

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

    def complete(self, start: Floats, found_by: str, is_warm: bool = False) -> bool:
        """The fixer's box has its discrete variables fixed. Lets the local solver move the reals, and offers that.

        The box is then another one, and its marks are void.
        """
        point = np.clip(start, *self.box().T)
        if not self.points.reals:
            self.recent.append(point)
            return self.offer(point, found_by)
        if self.compiled.objective is None and self.offer(point, found_by):
            return True
        if not is_warm and self._is_worth_screening and self.sub_solver.refutes(self.fixer.contractor):
            return False
        functions, bounds = self.points.functions, self._bounds_around(point)
        start = point if is_warm else self._best_start(point, bounds)
        point = descend(functions, start, bounds, self.clock, self.local_work, is_warm)
        self.recent.append(point)
        if self.offer(point, found_by):
            return True
        if not len(self.decisions) or (miss := self._miss(point)) <= _NO_MISS:
            return False
        # Fixed switches leave rows with no interior. The interior-point method may then lose even a feasible start.
        has_found = False
        if (first_miss := self._miss(start)) < min(miss, _NEAR_MISS):
            point, miss, has_found = start, first_miss, self.offer(start, found_by)
        if miss > _NEAR_MISS or (self.store.solutions and not has_found) or self.store.is_done:
            return has_found
        point = descend(functions, point, bounds, self.clock, self.local_work, True, Elastic())
        return self.offer(point, found_by) or has_found

    def _bounds_around(self, point: Floats) -> Floats:
        """Not those that the cutoff gave: within them a worse assignment is infeasible, which takes long to show."""
        box = self.box()
        is_widened = self.store.solutions and len(self.decisions) and self.enter(with_cutoff=False)
        if is_widened and self.fixer.fix_all(self.compiled.decisions, point.tolist()):
            box = self.box()
        bounds = np.repeat(point[:, None], 2, axis=1)
        bounds[self.points.movable] = box[self.points.movable]
        return bounds

    def _best_start(self, point: Floats, bounds: Floats) -> Floats:
        """A vertex of a weak relaxation may miss the nonlinear rows by more than the reals of another assignment do."""
        others = [
            np.clip(other, *bounds.T) for other in (self.store.incumbent, self.relaxed_point) if other is not None
        ]
        return min([point, *others], key=self._miss) if others and len(self.decisions) else point

    def _miss(self, point: Floats) -> float:
        functions = self.points.functions
        functions.choose(point)
        with np.errstate(all="ignore"):
            sizes = np.abs(functions.excess(functions.evaluate(point)[0])) / functions.scale
        return float(np.log1p(np.nan_to_num(sizes, nan=1e9)).sum())

    def offer(self, point: Floats, found_by: str) -> bool:
        is_kept = self.store.offer(point, found_by)
        if is_kept or not self.points.reals:
            self.spend(_WORK_TO_CHECK * self.size)
        return is_kept

    @property
    def _is_worth_screening(self) -> bool:
        """An LP refutes an assignment far sooner than the local solver gives up on it, but has to be set up."""
        return self.lp_point is not None and len(self.decisions) > 0 and self.size > _LEAST_SIZE_TO_SCREEN
