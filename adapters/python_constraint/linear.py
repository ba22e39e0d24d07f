"""Linear comparisons, through the library's sum constraints."""

import math
from collections.abc import Mapping

import constraint as library

from hybrid.backend import Domain, double_above, double_below

from .budget import Budget
from .listing import Domains, Posted, count_combinations, domain_of, to_library, without
from .rules import Filtered, Point, Rule

_MOST_TERMS = 12  # the library's filter is quadratic in the terms, and in the values


class Linear(Rule):
    """`sum(weight * variable) op limit` in whole numbers, where `op` is <=, == or !=."""

    def __init__(self, weights: Mapping[int, int], op: str, limit: int) -> None:
        self._weights = {k: weight for k, weight in weights.items() if weight}
        self._op, self._limit = op, limit
        super().__init__(self._weights)

    def holds(self, point: Point) -> bool:
        rest = self._rest(point)
        return rest >= 0 if self._op == "<=" else (rest == 0) == (self._op == "==")

    def filter(self, domains: Domains, budget: Budget) -> Filtered:
        fixed, free = self.divide(domains)
        if not free:
            return {} if self.holds(fixed) else None
        if self._op == "!=":
            value, remainder = divmod(self._rest(fixed), self._weights[free[0]])
            return {} if len(free) > 1 or remainder else {free[0]: without(domains[free[0]], value, value)}
        if not 2 <= len(free) <= _MOST_TERMS or count_combinations(free, domains) == math.inf:
            return self._bounds(free, self._rest(fixed), domains)
        lists = {k: to_library(domains[k]) for k in free}
        budget.spend(10 * sum(map(len, lists.values())))
        self.post(domains, budget).constraint.preProcess(free, lists, [], {})
        return {k: domain_of(values) for k, values in lists.items() if len(values) <= domains[k].size}

    def post(self, domains: Domains, budget: Budget) -> Posted:
        fixed, free = self.divide(domains)
        if self._op == "!=" or len(free) < 2:
            return super().post(domains, budget)
        kind = library.MaxSumConstraint if self._op == "<=" else library.ExactSumConstraint
        return Posted(kind(self._rest(fixed), [self._weights[k] for k in free]), free, self.cost)

    def _rest(self, point: Point) -> int:
        """The limit, less the terms that have a value."""
        return self._limit - sum(weight * point[k] for k, weight in self._weights.items() if k in point)

    def _bounds(self, free: list[int], limit: int, domains: Domains) -> dict[int, Domain]:
        """The same filter as the library's, without listing any value."""
        filtered = {k: domains[k] for k in free}
        for sign in (1, -1) if self._op == "==" else (1,):
            weights = {k: sign * self._weights[k] for k in free}
            ends = {k: domains[k].lo if weight > 0 else domains[k].hi for k, weight in weights.items()}
            least = {k: weights[k] * int(end) for k, end in ends.items() if math.isfinite(end)}
            unbounded, room = [k for k in free if k not in least], sign * limit - sum(least.values())
            for k in free if not unbounded else unbounded if len(unbounded) == 1 else []:
                reach = (room + least.get(k, 0)) // abs(weights[k])
                lo, hi = (None, reach) if weights[k] > 0 else (-reach, None)
                filtered[k] &= Domain(double_below(lo), double_above(hi), True)
        return filtered
