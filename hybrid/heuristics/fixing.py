"""Fixes variables near wanted values, with propagation, and goes back along the trail where that fails."""

import math
from collections.abc import Sequence

from .._kernel import Contractor
from ..base.clock import Clock
from ..compile.compiler import Compiled
from ..model.numbers import enclose

_WORK_OF_A_CALL = 150  # from Python into the kernel
_WORK_OF_A_STEP = 800
_MOST_SKIPPED = 8
_MOST_LISTED = 4  # values that are tried


class Fixer:
    """Works on a contractor of its own."""

    def __init__(self, compiled: Compiled, clock: Clock) -> None:
        self.contractor = Contractor(compiled.system)
        self._variables, self._clock = compiled.variables, clock
        self._is_integer = [variable.is_integer for variable in compiled.variables]
        self._calls = 0.0

    @property
    def work(self) -> float:
        return self.contractor.work + self._calls

    def restrict(self, k: int, lo: float, hi: float) -> bool:
        """After False the box means nothing until an `undo`."""
        return self.contractor.narrow(k, (lo, hi)) and self._propagate()

    def fix(
        self, order: Sequence[int], wanted: Sequence[float], dead_ends: int = 0, most_work: float = math.inf
    ) -> bool:
        """Each variable in turn, to the nearest value that propagation allows. After False, the caller must undo.

        A long row costs its length at each propagation, so the variables go in batches, which grow while they succeed.
        At a dead end, the latest batches are taken back until the variable that failed has a value, and it goes first.
        """
        contractor, stop = self.contractor, self.work + most_work
        batches: list[tuple[int, int]] = []  # the mark before each, and where in the order it began
        done, size = 0, len(order)
        while done < len(order):
            if self.work > stop or self._clock.expired:
                return False
            mark = contractor.mark()
            if size > 1:
                is_alive = self.fix_all(order[done : done + size], wanted)
            else:
                is_alive = self.fix_one(order[done], wanted[order[done]])
            if is_alive:
                batches.append((mark, done))
                done, size = done + size, 2 * size
            elif size > 1:
                contractor.undo(mark)
                size = max(1, min(size, len(order) - done) // 4)
            else:
                failed, dead_ends = order[done], dead_ends - 1
                while not is_alive:
                    if dead_ends < 0 or not batches:
                        return False
                    mark, done = batches.pop()
                    contractor.undo(mark)
                    is_alive = self.fix_one(failed, wanted[failed])
        return True

    def fix_while_possible(self, order: Sequence[int], wanted: Sequence[float]) -> None:
        """Leaves free those that cannot have their wanted values, and the rest too after a few of those."""
        done, size, failures = 0, len(order), 0
        while done < len(order) and failures < _MOST_SKIPPED and not self._clock.expired:
            mark = self.contractor.mark()
            if self.fix_all(order[done : done + size], wanted):
                done, size = done + size, 2 * size
                continue
            self.contractor.undo(mark)
            if size == 1:
                done, failures = done + 1, failures + 1
            size = max(1, min(size, len(order) - done) // 4)

    def fix_one(self, k: int, wanted: float) -> bool:
        """After False the box is as it was."""
        lo, hi = self.contractor.bounds(k)
        if lo == hi:
            return True
        mark = self.contractor.mark()
        for value in self._nearest_values(k, wanted, lo, hi):
            if lo <= value[1] and value[0] <= hi:
                if self.restrict(k, *value):
                    return True
                self.contractor.undo(mark)
        return False

    def fix_all(self, batch: Sequence[int], wanted: Sequence[float]) -> bool:
        """At once, each to the nearest value in its range. After False, the caller must undo."""
        bounds, narrow = self.contractor.bounds, self.contractor.narrow
        self._calls += _WORK_OF_A_CALL * len(batch)
        for k in batch:
            lo, hi = bounds(k)
            if lo < hi and not narrow(k, self._nearest_values(k, wanted[k], lo, hi)[0]):
                return False
        return self._propagate()

    def _propagate(self) -> bool:
        self._calls += _WORK_OF_A_STEP
        return self.contractor.propagate(self._clock.remaining)

    def _nearest_values(self, k: int, wanted: float, lo: float, hi: float) -> list[tuple[float, float]]:
        wanted = min(max(wanted, lo), hi)
        if (listed := self._variables[k].values) is not None:
            return [enclose(value) for value in sorted(listed, key=lambda value: abs(value - wanted))[:_MOST_LISTED]]
        if not self._is_integer[k]:
            others = [value for value in (lo / 2 + hi / 2, lo, hi) if value != wanted and math.isfinite(value)]
            return [(value, value) for value in (wanted, *others)]
        nearest = float(round(wanted))
        step = 1 if wanted >= nearest else -1
        return [(nearest, nearest), (nearest + step, nearest + step), (nearest - step, nearest - step)]
