"""What the heuristics of one tree share: a box to try things in, the way to complete a point, and the count of work."""

import math
from functools import cached_property

import numpy as np

from ..answers.best import BestSolution
from ..interfaces.lp import Floats
from ..nlp.local import descend
from .fixing import Fixer

_WORK_OF_A_TRY = 20_000
_DEAD_ENDS = 8
_WORK_TO_ROUND = 1e7  # at most


class Toolkit:
    def __init__(self, store: BestSolution, seed: int) -> None:
        self.store, self.seed = store, seed
        self.points, self.compiled, self.clock = store.points, store.points.compiled, store.points.clock
        self.decisions = np.array(self.compiled.decisions, dtype=np.intp)
        self._root: int | None = None  # a mark, once the fixer has been there and has not failed
        self._has_started = False
        self._spent = 0.0

    @property
    def work(self) -> float:
        """It rises with the local solver's work, whoever asked for that. So only its changes tell anything."""
        return self._spent + self.points.functions.work + (self.fixer.work if self._has_started else 0)

    def spend(self, work: float) -> None:
        self._spent += work

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @cached_property
    def fixer(self) -> Fixer:
        fixer, self._has_started = Fixer(self.compiled, self.clock), True
        if fixer.contractor.propagate(self.clock.remaining):
            self._root = fixer.contractor.mark()
        return fixer

    def enter(self) -> bool:
        """Sets the fixer's box to the whole problem's, within the cutoff. False if that holds no solution."""
        fixer, objective = self.fixer, self.compiled.objective
        self.spend(_WORK_OF_A_TRY + 20 * len(self.compiled.variables))
        if self._root is None:
            return False
        fixer.contractor.undo(self._root)
        if objective is None or fixer.contractor.bounds(self.compiled.position[objective])[1] <= self.store.cutoff:
            return True
        is_alive = fixer.restrict(self.compiled.position[objective], -math.inf, self.store.cutoff)
        self._root = fixer.contractor.mark() if is_alive else None
        return is_alive

    def round(self, target: Floats) -> bool:
        """Fixes the discrete variables in the fixer's box near the target, the surest first."""
        values = target[self.decisions]
        # The larger values go first among the sure ones: a 0/1 variable at 1 decides more than one at 0.
        order = self.decisions[np.argsort(np.abs(values - np.round(values)) - np.minimum(values, 1), kind="stable")]
        return self.fixer.fix(order.tolist(), target.tolist(), _DEAD_ENDS, _WORK_TO_ROUND)

    def assignment(self) -> bytes:
        """The values of the discrete variables in the fixer's box."""
        return bytes(self.fixer.contractor.box()[self.decisions, 0].tobytes())

    def complete(self, start: Floats, found_by: str) -> bool:
        """The fixer's box has its discrete variables fixed. Lets the local solver move the reals, and offers that."""
        box = self.fixer.contractor.box()
        point = np.clip(start, box[:, 0], box[:, 1])
        if not self.points.reals:
            return self.store.offer(point, found_by)
        if self.compiled.objective is None and self.store.offer(point, found_by):
            return True
        free = np.repeat(point[:, None], 2, axis=1)
        free[self.points.movable] = box[self.points.movable]
        return self.store.offer(descend(self.points.functions, point, free, self.clock), found_by)
