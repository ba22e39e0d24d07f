"""The kernel's filters for global constraints, in the place of an outside discrete solver."""

import math
from collections.abc import Mapping, Sequence
from typing import ClassVar

from .. import _kernel
from ..base.actors import FILTERS
from ..base.clock import Clock
from ..compile.filters import has_filter
from ..interfaces.backend import Cut, Nogood, Part, Proposals
from ..interfaces.domain import Domain
from ..model.constraints import Constraint
from ..model.globals.base import GlobalConstraint
from ..model.walk import variables_of
from .native import NativeContractor

_WORK_OF_A_NODE = 1500
_WORK_OF_A_FACT = 100
_WIDEST_TO_COMPLETE = 2**32


class NativeFilters(NativeContractor):
    """It proposes by a plain depth-first search, which tests what it has learned against the bounds at each node."""

    name: ClassVar[str] = FILTERS

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._nogoods: list[Nogood] = []
        self._points: dict[tuple[int, ...], set[tuple[int, ...]]] = {}  # the no-goods without ranges, by positions
        self._cuts: list[Cut] = []
        self._search_work = 0.0
        mentioned = set(variables_of(*part.constraints))
        self._constrained = [k for k, each in enumerate(part.variables) if each in mentioned and each.is_integer]

    @staticmethod
    def supports(constraint: Constraint) -> bool:
        return isinstance(constraint, GlobalConstraint) and has_filter(constraint)

    @property
    def work(self) -> float:
        return self.contractor.work + self._search_work

    def learn(self, fact: Nogood | Cut) -> None:
        if isinstance(fact, Cut):
            self._cuts.append(fact)
        elif all(lo == hi for lo, hi in fact.ranges.values()):
            self._points.setdefault(tuple(fact.ranges), set()).add(tuple(lo for lo, _ in fact.ranges.values()))
        else:
            self._nogoods.append(fact)

    def propose(
        self, positions: Sequence[int], minimize: int | None, most: int, effort: float, clock: Clock
    ) -> Proposals:
        if self._emptied:
            return Proposals([], is_exhausted=True)
        contractor, stop = self.contractor, self.work + effort
        order = list(positions) if minimize is None else [*(k for k in positions if k != minimize), minimize]
        # An assignment counts once the other variables of the constraints can be completed. One way is enough.
        others = [k for k in self._constrained if k not in positions and self.domain(k).size <= _WIDEST_TO_COMPLETE]
        holed = {k: domain for k in [*order, *others] if (domain := self._given(k)).holes}
        root, best = contractor.save(), math.inf
        found: list[dict[int, int]] = []
        stack: list[tuple[_kernel.Box, int | None, tuple[float, float]]] = [(root, None, (0, 0))]
        contractor.wake_all()
        while stack and self.work < stop and not clock.expired and (minimize is not None or len(found) < most):
            box, position, half = stack.pop()
            if position is not None:
                contractor.restore(box)
                if not contractor.narrow(position, half):
                    continue
            if minimize is not None and not contractor.narrow(minimize, (-math.inf, best - 1)):
                continue
            if not self._settle(holed, clock) or self._breaks_a_fact():
                continue
            position = next((k for k in [*order, *others] if contractor.bounds(k)[0] < contractor.bounds(k)[1]), None)
            if position is None:
                found.append({k: int(contractor.bounds(k)[0]) for k in positions})
                best = math.inf if minimize is None else found[-1][minimize]
                while stack and stack[-1][1] in others:
                    stack.pop()
                continue
            lo, hi = contractor.bounds(position)
            middle, box = (lo + hi) // 2, contractor.save()
            stack += [(box, position, (middle + 1, hi)), (box, position, (lo, middle))]
        contractor.restore(root)
        contractor.wake_all()
        if minimize is None:
            return Proposals(found, is_exhausted=not stack)
        bound = best if found and not stack else -math.inf
        return Proposals(found[::-1][:most], is_exhausted=not stack and not found, bound=bound)

    def _given(self, position: int) -> Domain:
        return self._told.get(position) or Domain.of(self._variables[position])

    def _settle(self, holed: Mapping[int, Domain], clock: Clock) -> bool:
        """Propagate, and move bounds out of holes: the kernel keeps those only for the variables of its filters."""
        contractor = self.contractor
        while contractor.propagate(clock.remaining):
            left = {k: domain.within(*contractor.bounds(k)) for k, domain in holed.items()}
            moved = {k: domain for k, domain in left.items() if domain[:2] != contractor.bounds(k)}
            if not moved:
                return True
            if any(domain.is_empty or not contractor.narrow(k, domain[:2]) for k, domain in moved.items()):
                break
        return False

    def _breaks_a_fact(self) -> bool:
        self._search_work += _WORK_OF_A_NODE + _WORK_OF_A_FACT * (
            len(self._nogoods) + len(self._points) + len(self._cuts)
        )
        box = self.contractor.box().tolist()
        fixed = {k: lo for k, (lo, hi) in enumerate(box) if lo == hi}
        return (
            any(tuple(map(fixed.get, positions)) in values for positions, values in self._points.items())
            or any(all(lo <= box[k][0] and box[k][1] <= hi for k, (lo, hi) in n.ranges.items()) for n in self._nogoods)
            or any(sum(w * int(box[k][w > 0]) for k, w in cut.weights.items()) < cut.least for cut in self._cuts)
        )
