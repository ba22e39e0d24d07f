"""Local search on a model of integers alone: flips, swaps and longer chains of changes, under simulated annealing."""

from typing import ClassVar

from .. import _kernel
from .toolkit import Toolkit

_HEATS = (0.5, 0.15, 1.0, 0.3)  # of the searches in turn, in typical costs of a move uphill


class Flips:
    name: ClassVar[str] = "flips"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        system, self._kit = kit.compiled.system, kit
        applies = len(kit.decisions) and not kit.points.reals and _kernel.Flips.applies_to(system)
        self._flips = _kernel.Flips(system, kit.seed % 2**64) if applies else None
        self._turns = 0

    def run(self, node: _kernel.Contractor, advice: _kernel.Advice | None) -> bool | None:
        kit, flips = self._kit, self._flips
        if flips is None or not kit.enter():
            return None
        start = next(p for p in (kit.store.incumbent, kit.lp_point, kit.points.centre(kit.box())) if p is not None)
        heat, effort = _HEATS[self._turns % len(_HEATS)], kit.effort * min(1, (1 + self._turns) / 4)
        self._turns, before = self._turns + 1, flips.work
        point = flips.search(start, kit.fixer.contractor, heat, effort, kit.clock.remaining)
        kit.spend(flips.work - before)
        if point is None or not kit.fixer.fix_all(kit.compiled.decisions, point.tolist()):
            return False
        return kit.complete(point, self.name)
