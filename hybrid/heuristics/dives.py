"""Dives: fix some fractional variables, solve a relaxation again, and so on until its point is whole."""

import math
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from .._kernel import Advice, Contractor
from ..interfaces.lp import Floats
from .toolkit import Toolkit

_WORK_OF_A_STEP = 15_000


class Dive:
    """The rules that choose the variables take turns. As many are fixed at once as the turn's work demands."""

    name: ClassVar[str]
    is_free: ClassVar[bool] = False
    rules: ClassVar[tuple[str, ...]]
    integrality: ClassVar[float]
    fewest_steps: ClassVar[int]

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._turns = 0
        self._step_work = 0.0  # a running average

    def _first_point(self, advice: Advice | None) -> Floats | None:
        raise NotImplementedError

    def _relax(self, start: Floats) -> Floats | None:
        """The relaxation's point in the fixer's box, if it has one."""
        raise NotImplementedError

    def _applies(self) -> bool:
        raise NotImplementedError

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        kit = self._kit
        if not self._applies() or not kit.enter(at_root=True) or not len(kit.open_decisions()):
            return None
        rule, self._turns = self.rules[self._turns % len(self.rules)], self._turns + 1
        if (point := self._first_point(advice)) is None:
            return False
        point = self._dive(point, rule)
        return kit.round(point) and kit.complete(point, self.name)

    def _dive(self, point: Floats, rule: str) -> Floats:
        """The last point that was feasible. The fixer's box still holds it."""
        kit, stop, most = self._kit, self._kit.work + self._kit.effort, math.inf
        contractor, steps = kit.fixer.contractor, 0
        while not kit.clock.expired and (kit.work < stop or steps < self.fewest_steps):
            choices = kit.open_decisions()
            choices = choices[np.abs(point[choices] - np.round(point[choices])) > self.integrality]
            if not len(choices):
                break
            affordable = (stop - kit.work) / self._step_work / 2 if self._step_work else 0
            count = min(most, len(choices) / max(1, affordable, self.fewest_steps - steps))
            order, wanted = self._choose(rule, choices, point)
            chosen, mark, steps = order[: math.ceil(count)].tolist(), contractor.mark(), steps + 1
            moved = self._step(point) if kit.fixer.fix(chosen, wanted.tolist()) else None
            if moved is None and len(chosen) == 1:
                contractor.undo(mark)
                k, value = chosen[0], wanted[chosen[0]]
                other = (-math.inf, value - 1) if value > point[k] else (value + 1, math.inf)
                moved = self._step(point) if kit.fixer.restrict(k, *other) else None
            if moved is None:
                contractor.undo(mark)
                if len(chosen) == 1:
                    break
            point, most = (point, len(chosen) / 4) if moved is None else (moved, 2 * most)
        return point

    def _step(self, start: Floats) -> Floats | None:
        before = self._kit.work
        point = self._relax(start)
        self._kit.spend(_WORK_OF_A_STEP + 20 * len(start))
        work = self._kit.work - before
        self._step_work = 0.7 * self._step_work + 0.3 * work if self._step_work else work
        return point

    def _choose(self, rule: str, choices: NDArray[np.intp], point: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The variables in the order in which to fix them, and a point with their values."""
        values, incumbent = point[choices], self._kit.store.incumbent
        fractions = values - np.floor(values)
        is_up = fractions >= 0.5
        if rule == "up":
            is_up[:] = True
        elif rule == "guided" and incumbent is not None:
            is_up = incumbent[choices] > values
        elif rule == "locks":
            down, up = (locks[choices] for locks in self._kit.relaxed.locks(point))
            is_up = np.where(down == up, is_up, up < down)
        distances = np.where(is_up, 1 - fractions, fractions)
        if self._turns > len(self.rules):
            distances = distances + 0.3 * self._kit.random.random(len(choices))
        wanted = point.copy()
        wanted[choices] = np.floor(values) + is_up
        return choices[np.argsort(distances, kind="stable")], wanted


class LpDive(Dive):
    name = "lp-dive"
    rules = ("up", "fractional", "guided", "locks")
    integrality = 1e-5
    fewest_steps = 10

    def _applies(self) -> bool:
        return self._kit.lp_point is not None

    def _first_point(self, advice: Advice | None) -> Floats | None:
        return self._kit.sub_solver.relax(self._kit.fixer.contractor)

    def _relax(self, start: Floats) -> Floats | None:
        return self._kit.sub_solver.relax(self._kit.fixer.contractor)


class NlpDive(Dive):
    """On the continuous relaxation, whose points also meet the nonlinear rows (Bonami and Gonçalves, 2012)."""

    name = "nlp-dive"
    rules = ("up", "fractional", "locks", "guided")
    integrality = 1e-4
    fewest_steps = 4

    def _applies(self) -> bool:
        return self._kit.sub_solver.sees_all

    def _first_point(self, advice: Advice | None) -> Floats | None:
        kit = self._kit
        if kit.relaxed_point is not None and self._turns <= 2:
            return kit.relaxed_point
        box = kit.box()
        start = kit.points.centre(box)
        if self._turns > 1:
            guide = kit.lp_point if advice is None else advice.point
            start = guide if guide is not None and self._turns % 3 else start + self._noise(box, start)
        if (point := self._step(start)) is not None:
            kit.relaxed_point = point
        return kit.relaxed_point

    def _noise(self, box: Floats, centre: Floats) -> Floats:
        reach = np.minimum(box[:, 1] - centre, 1 + np.abs(centre))
        noise: Floats = reach * self._kit.random.uniform(-1, 1, len(box))
        return noise

    def _relax(self, start: Floats) -> Floats | None:
        return self._kit.relaxed.minimum(start, self._kit.box(), self._kit.local_work, is_warm=False)
