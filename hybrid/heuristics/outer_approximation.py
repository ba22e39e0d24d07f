"""Solves the whole relaxation as a MILP, and completes its assignments (Duran and Grossmann, 1986)."""

from typing import ClassVar

from .._kernel import Advice, Contractor
from ..interfaces.milp import Rows
from .toolkit import Toolkit
from .within import solve_within

_ROUNDS = 6
_MOST_EXCLUDED = 50


class OuterApproximation:
    name: ClassVar[str] = "outer-approximation"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._excluded: list[Rows] = []

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        kit = self._kit
        if kit.is_stalled and kit.store.solutions:
            return None  # the whole is no easier than the part that was too hard
        if kit.awaits_lp or not kit.sub_solver.uses_milp or not kit.enter(at_root=True):
            return None
        if not len(kit.open_decisions()):
            return None
        del self._excluded[:-_MOST_EXCLUDED]
        return solve_within(
            kit, self.name, kit.effort * (1 if kit.store.solutions else 2), _ROUNDS, self._excluded
        ).has_found
