"""Dives: fix some fractional variables, solve a relaxation again, and so on until its point is whole."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from .._kernel import Advice, Box, Contractor
from ..interfaces.lp import Floats
from .toolkit import Toolkit

_WORK_OF_A_STEP = 15_000


@dataclass
class _State:
    rule: str
    point: Floats  # the last one that was feasible
    steps_left: float  # as planned
    most: float = math.inf  # variables to fix at once


class Dive:
    """The rules that choose the variables take turns. A dive that outlasts its turn goes on in the next."""

    name: ClassVar[str]
    is_free: ClassVar[bool] = False
    rules: ClassVar[tuple[str, ...]]
    integrality: ClassVar[float]
    fewest_steps: ClassVar[int]
    is_exact: ClassVar[bool]  # a whole point of its relaxation is a solution

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._turns = 0
        self._paused: tuple[Box, _State] | None = None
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
        # Without a solution, half a dive is worth nothing.
        stop = kit.work + max(2 * kit.effort, 0 if kit.store.solutions else 3 * kit.local_work)
        if self._paused is None:
            rule, self._turns = self.rules[self._turns % len(self.rules)], self._turns + 1
            if (point := self._first_point(advice)) is None:
                return False
            planned = max(self.fewest_steps, kit.effort / self._step_work / 2 if self._step_work else 0)
            state = _State(rule, point, planned)
        else:
            (box, state), self._paused = self._paused, None
            kit.fixer.contractor.restore(box)
        while not kit.clock.expired and self._descend(state):
            if kit.work > stop:
                self._paused = kit.fixer.contractor.save(), state
                return False
        is_whole = not len(self._fractional(state.point))
        return kit.round(state.point) and kit.complete(state.point, self.name, is_warm=is_whole and self.is_exact)

    def _fractional(self, point: Floats) -> NDArray[np.intp]:
        choices = self._kit.open_decisions()
        return choices[np.abs(point[choices] - np.round(point[choices])) > self.integrality]

    def _descend(self, state: _State) -> bool:
        """One try, after which the fixer's box holds the state's point. False if the dive is over."""
        fixer, point = self._kit.fixer, state.point
        if not len(choices := self._fractional(point)):
            return False
        count = min(state.most, len(choices) / max(1, state.steps_left))
        order, wanted = self._choose(state.rule, choices, point)
        chosen, mark = order[: math.ceil(count)].tolist(), fixer.contractor.mark()
        is_alive = fixer.fix(chosen, wanted.tolist())
        if is_alive and state.steps_left <= 1 and len(chosen) == len(choices):
            is_alive = self._kit.round(wanted)  # or others would become fractional in their turn
        moved = self._step(point) if is_alive else None
        if moved is None and len(chosen) == 1:
            fixer.contractor.undo(mark)
            k, value = chosen[0], wanted[chosen[0]]
            other = (-math.inf, value - 1) if value > point[k] else (value + 1, math.inf)
            moved = self._step(point) if fixer.restrict(k, *other) else None
        if moved is None:
            fixer.contractor.undo(mark)
            state.most, state.steps_left = len(chosen) / 3, state.steps_left + 2
            return len(chosen) > 1
        state.point, state.most, state.steps_left = moved, 2 * state.most, state.steps_left - 1
        return True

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
    is_exact = False

    def _applies(self) -> bool:
        return self._kit.lp_point is not None

    def _first_point(self, advice: Advice | None) -> Floats | None:
        return self._relax(self._kit.box()[:, 0])

    def _relax(self, start: Floats) -> Floats | None:
        return self._kit.sub_solver.relax(self._kit.fixer.contractor) if self._kit.cut_off() else None


class NlpDive(Dive):
    """On the continuous relaxation, whose points also meet the nonlinear rows (Bonami and Gonçalves, 2012)."""

    name = "nlp-dive"
    rules = ("up", "fractional", "locks", "guided")
    integrality = 1e-4
    fewest_steps = 4
    is_exact = True

    def _applies(self) -> bool:
        return self._kit.sub_solver.sees_all and not self._kit.awaits_lp

    def _first_point(self, advice: Advice | None) -> Floats | None:
        kit = self._kit
        kit.enter(with_cutoff=False)
        if kit.relaxed_point is not None and self._turns % 4 != 1:
            return kit.relaxed_point
        box = kit.box()
        start = kit.points.centre(box)
        if self._turns > 1:
            guide = kit.lp_point if advice is None else advice.point
            start = guide if guide is not None and self._turns % 3 else start + self._noise(box, start)
        if (point := kit.relaxed.minimum(start, box, kit.local_work)) is not None:
            kit.relaxed_point = point
        return kit.relaxed_point

    def _noise(self, box: Floats, centre: Floats) -> Floats:
        reach = np.minimum(box[:, 1] - centre, 1 + np.abs(centre))
        noise: Floats = reach * self._kit.random.uniform(-1, 1, len(box))
        return noise

    def _relax(self, start: Floats) -> Floats | None:
        kit = self._kit
        return kit.relaxed.minimum(start, kit.box(), kit.local_work, kit.store.cutoff)
