"""The discrete back-end as the master of discrete-led: it proposes assignments, and learns from the replies."""

import math
import time
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import cast

from .. import _kernel
from ..exchange.tracer import Tracer
from ..interfaces.backend import Cut, DiscreteBackend, Nogood, Part, Proposals
from ..interfaces.domain import Domain
from ..model.constraints import Constraint
from ..model.expression import variable
from ..model.numbers import double_below
from ..model.walk import variables_of
from ..search.component import Component
from .cuts import round_outward

_LARGEST = 10**9  # the protocol's limit on a proposed value
_MOST_UNCONSTRAINED_VALUES = 1000  # a larger domain that the master knows nothing about is left to the contractor
_LEVELS = 10**6  # of the objective's stand-in


class Master:
    """If the objective is not one of its own variables, it minimises a stand-in: the objective's level, which is
    floor((objective - base) / unit). Only cuts tie that to the other variables."""

    def __init__(
        self,
        component: Component,
        constraints: Sequence[Constraint],
        domains: Sequence[Domain],
        tracer: Tracer | None = None,
    ) -> None:
        self._component, self._tracer = component, tracer
        variables = component.problem.variables
        mentioned = {component.compiled.position[v] for v in variables_of(*constraints)}
        written = set(component.problem.written_positions)
        self.ranges = {
            k: (int(domain.lo), int(domain.hi))
            for k, domain in enumerate(domains)
            if domain.is_integer
            and max(-domain.lo, domain.hi) <= _LARGEST
            and (k in mentioned or (k in written and domain.size < _MOST_UNCONSTRAINED_VALUES))
        }
        self.positions = list(self.ranges)
        self.has_objective = component.objective in self.ranges
        self._level = len(variables)
        self._scale: tuple[Fraction, Fraction] | None = None  # the stand-in's base and unit
        self._limit = math.inf  # on the objective, as the back-end was last told
        context = component.context
        stand_in = variable(None, "objective level", "integer", 0, _LEVELS)
        part = Part([*variables, stand_in], constraints, context.slack, context.options.seed, context.options)
        self.side = component.sides.discrete(part)
        self._backend = cast(DiscreteBackend, self.side.backend)
        self.name = self._backend.name
        self.is_refuted = self.side.tell(dict(enumerate(domains)), context.clock.remaining, tracer) is None

    @property
    def work(self) -> float:
        return self._backend.work

    def limit_objective(self, least: float, most: float) -> None:
        """Only objectives up to `most` are wanted, and none is below `least`."""
        if most >= self._limit:
            return
        if self.has_objective:
            assert self._component.objective is not None
            self._backend.learn(Cut({self._component.objective: -1}, -math.floor(most)))
        elif math.isfinite(least) and least < most:
            self._scale = self._scale or (Fraction(least), (Fraction(most) - Fraction(least)) / _LEVELS)
            base, unit = self._scale
            self._backend.learn(Cut({self._level: -1}, -math.floor((Fraction(most) - base) / unit)))
        else:
            return
        self._limit = most

    def propose(self, most: int, effort: float) -> Proposals:
        """The bound is on the objective variable itself."""
        goal = self._component.objective if self.has_objective else None if self._scale is None else self._level
        positions = [*self.positions, self._level] if goal == self._level else self.positions
        stats, start, work = self.side.stats, time.perf_counter(), self.work
        with self._component.context.lock.computing():
            proposals = self._backend.propose(positions, goal, most, effort, self._component.context.clock)
        stats.calls += 1
        stats.seconds += time.perf_counter() - start
        stats.work += self.work - work
        bound = -math.inf if goal is None else proposals.bound
        if proposals.is_exhausted or bound > -math.inf:
            self._component.context.accounts.proposers.add(self.name)
        if goal == self._level and self._scale is not None and math.isfinite(bound):
            bound = double_below(self._scale[0] + self._scale[1] * Fraction(bound))
        assignments = [{k: values[k] for k in self.positions} for values in proposals.assignments]
        return Proposals(assignments, proposals.is_exhausted, bound)

    def exclude(self, ranges: Mapping[int, tuple[int, int]]) -> None:
        needed = {k: ends for k, ends in ranges.items() if ends != self.ranges[k]}
        self._learn(Nogood(needed))

    def cut(self, positions: Sequence[int], dual: _kernel.DualCut, bounds_objective: bool) -> None:
        """Pass on `objective >= dual`, or `0 >= dual`."""
        if not all(map(math.isfinite, [dual.floor, *(end for ends in dual.weights for end in ends)])):
            return
        weights = {k: (-Fraction(hi), -Fraction(lo)) for k, (lo, hi) in zip(positions, dual.weights, strict=True)}
        least = Fraction(dual.floor)
        if bounds_objective and self.has_objective:
            assert self._component.objective is not None
            lo, hi = weights.get(self._component.objective, (Fraction(0), Fraction(0)))
            weights[self._component.objective] = (lo + 1, hi + 1)
        elif bounds_objective:
            if self._scale is None:
                return
            base, unit = self._scale  # the objective is below base + unit * (level + 1)
            weights[self._level], least = (unit, unit), least - base - unit
        cut = round_outward(weights, least, {**self.ranges, self._level: (0, _LEVELS)})
        if cut is not None:
            self._learn(cut)

    def _learn(self, fact: Nogood | Cut) -> None:
        self._backend.learn(fact)
        if self._tracer:
            self._tracer.learn(self.name, fact)
