"""Fixes just enough variables to leave a MILP, and solves that (Berthold and Gleixner, 2014)."""

from typing import ClassVar

import numpy as np

from .. import _kernel
from .toolkit import Toolkit
from .within import solve_within

_DEAD_ENDS = 4
_SHARE_OF_A_TURN = 0.5


class Undercover:
    name: ClassVar[str] = "undercover"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._times_fixed = np.zeros(len(kit.compiled.variables))
        self._turns = 0

    def run(self, node: _kernel.Contractor, advice: _kernel.Advice | None) -> bool | None:
        kit = self._kit
        guides = [*list(kit.recent)[-1:], kit.lp_point if advice is None else advice.point, kit.relaxed_point]
        known = [point for point in guides if point is not None]
        if kit.awaits_lp or not known or not kit.sub_solver.uses_milp or not kit.enter(at_root=True):
            return None
        centre = known[self._turns % len(known)] if kit.store.incumbent is None else kit.store.incumbent
        cover = self._cover()
        if not cover:
            return None
        self._turns += 1
        if not kit.fixer.fix(cover, centre.tolist(), _DEAD_ENDS, kit.effort * _SHARE_OF_A_TURN):
            return False
        return solve_within(kit, self.name, kit.effort * _SHARE_OF_A_TURN, 1, frees_reals=True).has_found

    def _cover(self) -> list[int]:
        """Those that were fixed most often are the first to stay free, so the two sides of a product take turns."""
        kit, system = self._kit, self._kit.compiled.system
        variables = np.array([*kit.compiled.decisions, *kit.points.movable], dtype=np.intp)
        noise = kit.random.random(len(variables)) * (self._turns // 2 % 2) * 1.5
        order = variables[np.argsort(-self._times_fixed[variables] - noise, kind="stable")]
        cover = _kernel.cover(system, kit.fixer.contractor, order.tolist())
        kit.spend(200 * len(variables))
        self._times_fixed *= 0.5
        self._times_fixed[cover] += 1
        return cover
