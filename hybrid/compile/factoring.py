"""Horner's form of a sum in which an unbounded atom, or a pole, comes more than once.

Term by term, x**2 - 3 * x is infinity less infinity however far out the box lies. x * (x - 3) is not.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from .._kernel import Interval
from ..model.expression import Variable
from ..model.numbers import LARGEST_INTEGER, Exact, double_above, double_below, whole_if_possible
from .monomials import Enclosures, Expansions, Monomial, Polynomial, degree
from .sums import Sum

_MOST_ATOMS = 12  # that are factored out of one sum


class Factoring:
    def __init__(self, expansions: Expansions, variables: Sequence[Variable], stand_ins: Mapping[int, Sum]) -> None:
        self._stand_ins = stand_ins
        self._expansions, self._graph, self._variables = expansions, expansions.graph, variables
        self._declared = Enclosures(
            expansions, lambda k: Interval(double_below(variables[k].lo), double_above(variables[k].hi))
        )

    def form_of(self, node: int) -> Sum | None:
        """It equals the node wherever that is defined. None if there is nothing to gain."""
        if not self._graph.may_be_unbounded(node) or self._graph.is_linear(node):
            return None
        polynomial = self._expansions.of(node)
        if any(abs(power) > LARGEST_INTEGER // 2 for monomial in polynomial for _, power in monomial):
            return None
        lower = self._with_leading_terms_cancelled(polynomial)
        repeated = self._repeated(polynomial if lower is None else lower)
        if len(repeated) > _MOST_ATOMS or (not repeated and lower is None):
            return None
        return self._factored(polynomial if lower is None else lower, repeated)

    def _with_leading_terms_cancelled(self, polynomial: Polynomial) -> Polynomial | None:
        """As in (x + 1)**3 - x**3, or in x**3 + y**3 where x + y == 1."""
        if not 1 < len(polynomial) <= _MOST_ATOMS or not self._expansions.may_lose_degree(polynomial, self._stand_ins):
            return None
        whole = self._expansions.multiplied_out(polynomial, self._stand_ins)
        return whole if whole is not None and degree(whole) < degree(polynomial) else None

    def _repeated(self, polynomial: Polynomial) -> list[int]:
        """The atoms that make several terms infinite, not all with one sign. The most frequent comes first."""
        uses = Counter(k for monomial in polynomial for k, _ in monomial)
        above: dict[int, set[Monomial]] = defaultdict(set)
        below: dict[int, set[Monomial]] = defaultdict(set)
        for monomial, weight in polynomial.items():
            shared = [k for k, power in monomial if uses[k] > 1 and self._is_unbounded(k, power)]
            if shared:
                span = self._declared.of_monomial(monomial) * Interval(weight)
                for k in shared:
                    above[k] |= {monomial} if span.hi == math.inf else set()
                    below[k] |= {monomial} if span.lo == -math.inf else set()
        clashing = [k for k in above if above[k] and below[k] and len(above[k] | below[k]) > 1]
        return sorted(clashing, key=lambda k: -uses[k])

    def _is_unbounded(self, k: int, power: int) -> bool:
        span = self._declared.of(k)
        return 0 in span if power < 0 else math.isinf(span.width)

    def _factored(self, polynomial: Polynomial, atoms: list[int]) -> Sum:
        graph, weights = self._graph, defaultdict[int, Exact](int)
        for index, k in enumerate(atoms):
            by_power: dict[int, Polynomial] = defaultdict(dict)
            for monomial, weight in polynomial.items():
                by_power[dict(monomial).get(k, 0)][tuple(item for item in monomial if item[0] != k)] = weight
            without = by_power.pop(0, {})
            if len(polynomial) - len(without) < 2:
                continue
            polynomial, powers, inner = without, sorted(by_power, reverse=True), Sum({}, 0)
            for power, lower in zip(powers, [*powers[1:], 0], strict=True):
                own = self._factored(by_power[power], atoms[index + 1 :])
                cofactor = Sum(
                    {**own.weights, **{n: w + own.weights.get(n, 0) for n, w in inner.weights.items()}}, own.offset
                )
                multiple, node = graph.product_of(self._with_exact_sign(cofactor), self._product(((k, power - lower),)))
                inner = Sum({node: multiple}, 0)
            weights[node] += multiple
        for monomial, weight in polynomial.items():
            for node, multiple in self._product(monomial).weights.items():
                weights[node] += weight * multiple
        return Sum({k: whole_if_possible(w) for k, w in weights.items() if w}, whole_if_possible(polynomial.get((), 0)))

    def _product(self, monomial: Monomial) -> Sum:
        found = Sum({}, 1)
        for k, power in monomial:
            factor = Sum({k if power == 1 else self._graph.power_of(k, power): 1}, 0)
            multiple, node = self._graph.product_of(found, factor)
            found = Sum({node: multiple}, 0)
        return found

    def _with_exact_sign(self, terms: Sum) -> Sum:
        """p - 1.1 is not positive for p <= 1.1, but its enclosure is, and the unbounded factor would magnify that."""
        if not terms.weights or max(terms.weights) >= len(self._variables):
            return terms
        for name, is_upper in (("min", True), ("max", False)):
            ends = [
                (w, self._variables[k].hi if (w > 0) == is_upper else self._variables[k].lo)
                for k, w in terms[0].items()
            ]
            known = [weight * end for weight, end in ends if end is not None]
            if len(known) == len(ends) and terms.offset + sum(known) == 0:
                return Sum({self._graph.extremum_of(name, terms, Sum({}, 0)): 1}, 0)
        return terms
