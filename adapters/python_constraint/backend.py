"""The back-end: python-constraint's constraints narrow, and its solver proposes."""

import math
import time
from collections.abc import Sequence
from typing import ClassVar

from hybrid.backend import Changes, Clock, Constraint, Cut, Domain, Nogood, Part, Proposals, has_expired, paced

from . import translate
from .budget import Budget
from .linear import Linear
from .listing import count_combinations, supported
from .network import Network, listable
from .proposing import Search
from .rules import ForbiddenBox, ForbiddenPoints, Rule

_MOST_COMBINATIONS = 256  # with no more left, narrowing solves all the constraints together


class PythonConstraint:
    name: ClassVar[str] = "python-constraint"
    is_trusted: ClassVar[bool] = True

    def __init__(self, part: Part) -> None:
        positions = {variable: k for k, variable in enumerate(part.variables)}
        self.work = 0.0
        self._budget = Budget()
        self._network = Network((translate.rule_for(each, positions) for each in paced(part.constraints)), self._budget)
        self._declared = {k: Domain.of(variable) for variable, k in positions.items() if variable.is_integer}
        self._domains = dict(self._declared)
        self._queue = dict.fromkeys(self._network.rules)
        self._facts: list[Rule] = []
        self._forbidden: dict[tuple[int, ...], ForbiddenPoints] = {}

    @staticmethod
    def supports(constraint: Constraint) -> bool:
        return translate.supports(constraint)

    def narrow(self, changes: Changes, seconds: float) -> Changes | None:
        deadline, network = time.perf_counter() + seconds, self._network
        for position, domain in changes.items():
            if position in self._declared:
                self._domains[position] = self._declared[position] & domain
                self._queue.update(network.watchers[position])
        if self._has_empty_domain:
            return None
        domains, queue, is_alive = dict(self._domains), dict(self._queue), True
        with self._budget.limited(math.inf, lambda: time.perf_counter() >= deadline or has_expired()):
            is_alive = network.propagate(domains, queue) and self._solve_if_small(domains)
        self.work = self._budget.work
        if not is_alive:
            return None
        narrowed = {k: domain for k, domain in domains.items() if domain != self._domains[k]}
        self._domains, self._queue = domains, queue
        return narrowed

    def learn(self, fact: Nogood | Cut) -> None:
        if isinstance(fact, Cut):
            self._facts.append(Linear({k: -weight for k, weight in fact.weights.items()}, "<=", -fact.least))
        elif len(fact.ranges) > 1 and all(lo == hi for lo, hi in fact.ranges.values()):
            scope = tuple(sorted(fact.ranges))
            if scope not in self._forbidden:
                self._forbidden[scope] = ForbiddenPoints(scope)
            self._forbidden[scope].points.add(tuple(fact.ranges[k][0] for k in scope))
        elif all(lo <= hi for lo, hi in fact.ranges.values()):
            self._facts.append(ForbiddenBox(fact.ranges))

    def propose(
        self, positions: Sequence[int], minimize: int | None, most: int, effort: float, clock: Clock
    ) -> Proposals:
        if self._has_empty_domain:
            return Proposals([], is_exhausted=True, bound=-math.inf if minimize is None else math.inf)
        network = Network([*self._network.rules, *self._facts, *self._forbidden.values()], self._budget)
        proposals = Search(network, positions, minimize, most).run(self._domains, effort, clock)
        self.work = self._budget.work
        return proposals

    @property
    def _has_empty_domain(self) -> bool:
        return any(domain.is_empty for domain in self._domains.values())

    def _solve_if_small(self, domains: dict[int, Domain]) -> bool:
        """Keep only the values that occur in a solution. False if there is none."""
        free = listable(self._network.scope, domains)
        if count_combinations(free, domains) > _MOST_COMBINATIONS:
            return True
        left = supported(free, self._network.solutions(free, domains))
        for position, domain in (left or {}).items():
            if domain != domains[position]:
                domains[position] = domain
        return left is not None
