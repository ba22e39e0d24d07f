"""Looks for solutions near a given point: round it, then let the local solver move the reals."""

from typing import ClassVar

import numpy as np

from .._kernel import Advice, Contractor
from ..interfaces.lp import Floats
from .toolkit import Toolkit


class Rounding:
    name: ClassVar[str] = "local"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._tried: set[bytes] = set()  # assignments of the discrete variables
        self._has_run = False
        self._failures = 0

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        if advice is not None:
            return self.try_near(advice.point, self.name)
        if not self._kit.points.reals and self._kit.compiled.objective is None:
            return None
        return self.try_near(self._somewhere_in(node.box()), self.name)

    def try_near(self, target: Floats, found_by: str) -> bool:
        has_found = self._search_near(target, found_by)
        self._failures, self._has_run = 0 if has_found else self._failures + 1, True
        return has_found

    def _somewhere_in(self, box: Floats) -> Floats:
        """The centre of the box at first, then random points of it."""
        target = self._kit.points.centre(box)
        if self._has_run:
            reach = 10 + np.abs(target)
            with np.errstate(over="ignore"):
                lo, hi = np.maximum(box[:, 0], target - reach), np.minimum(box[:, 1], target + reach)
                share = self._kit.random.random(len(box))
                target = np.nan_to_num(lo * (1 - share) + hi * share)
        return target

    def _search_near(self, target: Floats, found_by: str) -> bool:
        kit = self._kit
        if not kit.enter() or not kit.round(target):
            return False
        if kit.points.reals and kit.compiled.decisions:
            if (assignment := kit.assignment()) in self._tried and self._failures % 4:
                return False
            self._tried.add(assignment)
        return kit.complete(target, found_by)
