"""Takes the LP's point as it is, where it is integral and violates no nonlinear term."""

from typing import ClassVar

import numpy as np

from .._kernel import Advice, Contractor
from .toolkit import Toolkit

_INTEGRALITY = 1e-6


class LpPoint:
    name: ClassVar[str] = "lp-point"
    is_free: ClassVar[bool] = True

    def __init__(self, kit: Toolkit) -> None:
        compiled = kit.compiled
        self._store = kit.store
        self._integers = [k for k in compiled.decisions if compiled.variables[k].is_integer]

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        if advice is None or advice.violation.any():
            return None
        point = advice.point
        rounded = np.round(point[self._integers])
        if np.any(np.abs(point[self._integers] - rounded) > _INTEGRALITY):
            return None
        point[self._integers] = rounded
        return self._store.offer(point, self.name)
