"""Looks for solutions near a given point: round it, then let the local solver move the reals."""

import math
from typing import ClassVar

import numpy as np

from .. import _kernel
from ..answers.best import BestSolution
from ..interfaces.lp import Floats
from ..model.numbers import enclose
from ..nlp.local import descend

_WORK_OF_A_CALL = 1000  # from Python into the kernel


class Rounding:
    name: ClassVar[str] = "local"
    is_free: ClassVar[bool] = False

    def __init__(self, store: BestSolution, seed: int) -> None:
        self._compiled = compiled = store.points.compiled
        self._store = store
        self._points = store.points
        self._clock = store.points.clock
        self._scratch = _kernel.Contractor(compiled.system)
        self._root = self._scratch.save() if self._scratch.propagate(self._clock.remaining) else None
        self._random = np.random.default_rng(seed)
        self._tried: set[bytes] = set()  # assignments of the discrete variables
        self._calls = 0
        self._failures = 0

    @property
    def work(self) -> float:
        return self._scratch.work + self._points.functions.work + self._calls * _WORK_OF_A_CALL

    def run(self, node: _kernel.Contractor, advice: _kernel.Advice | None) -> bool | None:
        if advice is not None:
            return self.try_near(advice.point, self.name)
        if not self._points.reals and self._compiled.objective is None:
            return None
        return self.try_near(self._somewhere_in(node.box()), self.name)

    def try_near(self, target: Floats, found_by: str) -> bool:
        has_found = self._search_near(target, found_by)
        self._failures = 0 if has_found else self._failures + 1
        return has_found

    def _somewhere_in(self, box: Floats) -> Floats:
        """The centre of the box at first, then random points of it."""
        target = self._points.centre(box)
        if self._calls:
            reach = 10 + np.abs(target)
            with np.errstate(over="ignore"):
                lo, hi = np.maximum(box[:, 0], target - reach), np.minimum(box[:, 1], target + reach)
                share = self._random.random(len(box))
                target = np.nan_to_num(lo * (1 - share) + hi * share)
        return target

    def _search_near(self, target: Floats, found_by: str) -> bool:
        self._calls += 20 + len(self._compiled.decisions) // 4
        if not self._fix_discrete(target):
            return False
        box = self._scratch.box()
        point = np.clip(target, box[:, 0], box[:, 1])
        if not self._points.reals:
            return self._store.offer(point, found_by)
        assignment = point[self._compiled.decisions].tobytes()
        if assignment in self._tried and self._compiled.decisions and self._failures % 4:
            return False
        self._tried.add(assignment)
        if self._compiled.objective is None and self._store.offer(point, found_by):
            return True
        free = np.repeat(point[:, None], 2, axis=1)
        free[self._points.movable] = box[self._points.movable]
        return self._store.offer(descend(self._points.functions, point, free, self._clock), found_by)

    def _fix_discrete(self, target: Floats) -> bool:
        """One variable after the other, the surest first, each to the nearest value that propagation allows."""
        if self._root is None:
            return False
        scratch, objective = self._scratch, self._compiled.objective
        scratch.restore(self._root)
        if objective is not None and not self._restrict(
            self._compiled.position[objective], -math.inf, self._store.cutoff
        ):
            return False
        # The larger values go first among the sure ones: a 0/1 variable at 1 decides more than one at 0.
        wanted = target.tolist()
        for k in sorted(self._compiled.decisions, key=lambda k: abs(wanted[k] - round(wanted[k])) - min(wanted[k], 1)):
            lo, hi = scratch.bounds(k)
            if lo == hi:
                continue
            before = scratch.save()
            for value in self._nearest_values(k, min(max(wanted[k], lo), hi)):
                if self._restrict(k, *value):
                    break
                scratch.restore(before)
            else:
                return False
        return True

    def _nearest_values(self, k: int, wanted: float) -> list[tuple[float, float]]:
        listed = self._compiled.variables[k].values
        if listed is not None:
            return [enclose(value) for value in sorted(listed, key=lambda value: abs(value - wanted))[:4]]
        nearest = float(round(wanted))
        step = 1 if wanted >= nearest else -1
        return [(value, value) for value in (nearest, nearest + step, nearest - step)]

    def _restrict(self, k: int, lo: float, hi: float) -> bool:
        self._calls += 1
        return self._scratch.narrow(k, (lo, hi)) and self._scratch.propagate(self._clock.remaining)
