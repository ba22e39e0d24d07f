"""The feasibility pump (Bonami, Cornuéjols, Lodi and Margot, 2009), which looks for a first solution.

A MILP finds the assignment nearest to a point that meets the nonlinear rows. If the reals cannot complete it, it is
projected back onto those rows, and so on.
"""

from typing import ClassVar

import numpy as np

from .._kernel import Advice, Contractor
from ..interfaces.lp import Floats
from ..interfaces.milp import Rows
from .toolkit import Toolkit
from .within import solve_within

_MOST_EXCLUDED = 50
_NOISE = 0.05  # it breaks ties, and so cycles


class Pump:
    name: ClassVar[str] = "pump"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._excluded: list[Rows] = []
        self._target: Floats | None = None

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        kit = self._kit
        known = [point for point in (self._target, kit.relaxed_point, kit.lp_point) if point is not None]
        if kit.store.solutions or not known or not kit.sub_solver.uses_milp or not kit.enter(at_root=True):
            return None
        box, choices = kit.box(), kit.open_decisions()
        binaries = choices[box[choices, 1] - box[choices, 0] == 1]
        if not len(binaries):
            return None
        costs = np.zeros(len(box))
        costs[binaries] = 1 - 2 * (known[0] - box[:, 0])[binaries] + kit.random.normal(0, _NOISE, len(binaries))
        del self._excluded[:-_MOST_EXCLUDED]
        last, self._target = list(kit.recent)[-1:], None
        if solve_within(kit, self.name, kit.effort, 1, self._excluded, costs).has_found:
            return True
        if kit.recent and not (last and kit.recent[-1] is last[0]):
            self._target = kit.relaxed.project(kit.recent[-1], box)
        return False
