"""Local solves from many starts: fresh ones, and hops from the best point so far (Leary, 2000).

With discrete variables it keeps the incumbent's, and looks for a better minimum in the reals.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from .._kernel import Advice, Contractor
from ..interfaces.lp import Floats
from ..nlp.elastic import Elastic
from ..nlp.interior import InteriorPoint
from ..nlp.local import LocalSolver, descend
from .fixing import Fixer
from .starts import Starts
from .toolkit import Toolkit

_LEAST_WORK, _WORK_BY_SIZE, _MOST_WORK = 2e7, 2e4, 2.5e8  # of a solve, which is of little use if it is cut short
_SAME = 1e-5  # relative: two minima that differ by less
_REPEATS = 6  # of the incumbent's minimum and no other, after which that is taken for the only one


@dataclass
class _Move:
    start: Callable[..., Floats]  # a method of `Starts`
    solver: LocalSolver | None
    is_hop: bool = False
    debt: float = 0.0  # the work that its finds have not paid for


class Multistart:
    name: ClassVar[str] = "multistart"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        # They have their first turns in this order.
        self._moves = [
            _Move(Starts.ones, None),
            _Move(Starts.small, Elastic()),
            _Move(Starts.torn, Elastic(100), is_hop=True),
            _Move(Starts.anywhere, Elastic()),
            _Move(Starts.torn, Elastic(), is_hop=True),
            _Move(Starts.shaken, Elastic(), is_hop=True),
            _Move(Starts.anywhere, InteriorPoint()),
            _Move(Starts.shaken, None, is_hop=True),
        ]
        self._nearest: tuple[float, Floats | None] = math.inf, None  # to a solution, with what it misses by
        self._unfinished: Floats | None = None  # a solution that its solve was still improving
        self._repeats = 0
        self._has_met_others = False

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        kit = self._kit
        if (self._repeats >= _REPEATS and not self._has_met_others) or (box := self._box()) is None:
            return None
        if self._unfinished is not None and np.all(np.clip(self._unfinished, *box.T) == self._unfinished):
            return self._descend(self._unfinished, box, None, is_warm=True)
        base = self._nearest[1] if kit.store.incumbent is None else kit.store.incumbent
        move = min((move for move in self._moves if base is not None or not move.is_hop), key=lambda move: move.debt)
        work, miss = kit.work, self._nearest[0]
        with np.errstate(all="ignore"):
            starts = Starts(kit.points.functions, box, kit.random)
            start = move.start(starts, base) if move.is_hop else move.start(starts)
        has_found = self._descend(start, box, move.solver, move.is_hop)
        move.debt = (move.debt + kit.work - work + 1) / (2 if has_found or self._nearest[0] < miss / 2 else 1)
        return has_found

    @cached_property
    def _fixer(self) -> tuple[Fixer, int | None]:
        """Its own, since under the cutoff most starts would end in failure, and tell nothing. With the whole box."""
        fixer = Fixer(self._kit.compiled, self._kit.clock)
        return fixer, fixer.contractor.mark() if fixer.contractor.propagate(self._kit.clock.remaining) else None

    def _box(self) -> Floats | None:
        """In which only the reals are free. None if none is."""
        kit, incumbent = self._kit, self._kit.store.incumbent
        if not kit.points.reals or (len(kit.decisions) and incumbent is None):
            return None
        if incumbent is not None and (kit.compiled.objective is None or kit.compiled.objective.is_integer):
            return None
        fixer, whole = self._fixer
        if whole is None:
            return None
        work = fixer.work
        fixer.contractor.undo(whole)
        is_alive = incumbent is None or fixer.fix(kit.compiled.decisions, incumbent.tolist(), 0, _LEAST_WORK)
        kit.spend(fixer.work - work)
        ranges, movable = fixer.contractor.box(), kit.points.movable
        box = np.repeat(kit.points.centre(ranges)[:, None], 2, axis=1)
        box[movable] = ranges[movable]
        return box if is_alive and np.any(box[:, 0] < box[:, 1]) else None

    def _descend(self, start: Floats, box: Floats, solver: LocalSolver | None, is_warm: bool) -> bool:
        kit, functions = self._kit, self._kit.points.functions
        work = max(kit.effort, min(_LEAST_WORK + _WORK_BY_SIZE * kit.size, _MOST_WORK))
        before, cutoff = functions.work, kit.store.cutoff
        point = descend(functions, start, box, kit.clock, work, is_warm, solver)
        is_cut_short = functions.work - before >= work
        self._note(point, cutoff)
        kit.recent.append(point)
        has_found = kit.offer(point, self.name)
        self._unfinished = kit.store.incumbent if has_found and is_cut_short else None
        return has_found

    def _note(self, point: Floats, cutoff: float) -> None:
        functions = self._kit.points.functions
        values = functions.evaluate(point)[0]
        with np.errstate(all="ignore"):
            miss = float(np.sum(np.abs(functions.excess(values)) / functions.scale))
        if math.isinf(cutoff):
            self._nearest = (miss, point) if miss < self._nearest[0] else self._nearest
        elif miss < _SAME:
            is_same = abs(values[-1] - cutoff) <= _SAME * max(abs(cutoff), 1e-2)
            self._repeats += is_same
            self._has_met_others |= not is_same
