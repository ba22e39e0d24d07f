"""The kernel's nodes as sums of monomials. An atom is a variable, or any node that is not multiplied out."""

import math
from collections.abc import Callable, Container, Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from .._kernel import Interval, interval
from ..base.checkpoint import checkpoint
from ..model.numbers import Exact, bit_length, times, whole_if_possible
from .graph import GraphBuilder
from .sums import Sum
from .values import compute, enclosure

Monomial: TypeAlias = tuple[tuple[int, int], ...]  # atoms in order, each with a whole exponent other than 0
Polynomial: TypeAlias = dict[Monomial, Exact]

_MOST_PRODUCTS = 36  # from multiplying two sums out
_HIGHEST_POWER = 8  # of a sum that is multiplied out
_LONGEST_WEIGHT = 2048  # bits


class Expansions:
    """Each equals its node wherever that is defined. There, an atom with a negative exponent is not 0."""

    def __init__(self, graph: GraphBuilder) -> None:
        self.graph = graph
        self._known: dict[int, Polynomial] = {}

    def of(self, root: int) -> Polynomial:
        for node in nodes_below(root, self._known, self._arguments):
            self._known[node] = self._expanded(node)
        return self._known[root]

    def multiplied_out(self, polynomial: Polynomial, stand_ins: Mapping[int, Sum]) -> Polynomial | None:
        """With the powers of sums expanded too, and these sums put for some variables. None if it grows too long."""
        terms: list[tuple[Monomial, Exact]] = []
        for monomial, weight in polynomial.items():
            product: Polynomial = {(): weight}
            for k, power in monomial:
                if not 0 < power <= _HIGHEST_POWER:
                    product = _product(product, atom(k, power))
                    continue
                base = collected(
                    term
                    for own, multiple in self.of(k).items()
                    for term in _product({(): multiple}, _with_stand_ins(own, stand_ins)).items()
                )
                for _ in range(power):
                    if len(product) * len(base) > _MOST_PRODUCTS:
                        return None
                    product = _product(product, base)
            terms += product.items()
        return collected(terms)

    def may_lose_degree(self, polynomial: Polynomial, stand_ins: Mapping[int, Sum]) -> bool:
        """False only if `multiplied_out` would keep it: no atom is a sum, and no two leading terms become alike."""
        if any(self.of(k) != atom(k) for monomial in polynomial for k, _ in monomial):
            return True
        highest = degree(polynomial)
        leading = [monomial for monomial in polynomial if degree({monomial: 1}) == highest]
        leaders = ([(next(iter(stand_ins[k].weights)) if k in stand_ins else k, p) for k, p in own] for own in leading)
        return len({_merged((), own) for own in leaders}) < len(leading)

    def _arguments(self, node: int) -> Iterable[int]:
        return self.graph.arguments_of(node) if self.graph.operation_of(node)[0] in ("+", "*", "/", "power") else ()

    def _expanded(self, node: int) -> Polynomial:
        name, a, b = self.graph.operation_of(node)
        if name == "+":
            weights, offset = self.graph.terms_of(node)
            terms = [
                (monomial, times(weight, own))
                for k, weight in weights.items()
                for monomial, own in self._known[k].items()
            ]
            return collected([((), offset), *terms])
        if name == "power":
            return self._raised(a, b)
        if name not in ("*", "/"):
            return atom(node)
        first, second = self._known[a], self._known[b] if name == "*" else self._raised(b, -1)
        if len(first) * len(second) > _MOST_PRODUCTS or any(
            _is_long(w, 2) for w in (*first.values(), *second.values())
        ):
            first, second = atom(a), atom(b, 1 if name == "*" else -1)
        return _product(first, second)

    def _raised(self, base: int, exponent: int) -> Polynomial:
        """The power of a sum stays whole, since multiplying it out would hide its sign."""
        if len(known := self._known[base]) != 1 or any(_is_long(w, exponent) for w in known.values()) or not exponent:
            return atom(base, exponent)
        ((monomial, weight),) = known.items()
        return {
            tuple((k, power * exponent) for k, power in monomial): 1
            if weight == 1
            else whole_if_possible(Fraction(weight) ** exponent)
        }


class Enclosures:
    """Of the nodes over one box, each where it is defined."""

    def __init__(self, expansions: Expansions, range_of: Callable[[int], Interval]) -> None:
        self._expansions, self._graph, self._range_of = expansions, expansions.graph, range_of
        self._known: dict[int, Interval] = {}

    def of(self, root: int) -> Interval:
        for node in nodes_below(root, self._known, self._graph.arguments_of):
            found = self._enclosed(node)
            self._known[node] = Interval.entire() if found.is_empty else found
        return self._known[root]

    def of_monomial(self, monomial: Monomial) -> Interval:
        return math.prod((enclosure(compute("**", [self.of(k), power])) for k, power in monomial), start=Interval(1))

    def _enclosed(self, node: int) -> Interval:
        (name, a, b), known = self._graph.operation_of(node), self._known
        if name == "variable":
            return self._range_of(node)
        if name == "+":
            weights, offset = self._graph.terms_of(node)
            span = sum((known[k] * Interval(weight) for k, weight in weights.items()), Interval(offset))
            return self._by_leading_term(node) if span == Interval.entire() else span
        if name == "power":
            return enclosure(compute("**", [known[a], b]))
        if name in ("**", "xlogx"):
            return interval.pow(known[a], known[b]) if name == "**" else interval.xlogx(known[a])
        return enclosure(compute(name, [known[k] for k in self._graph.arguments_of(node)]))

    def _by_leading_term(self, node: int) -> Interval:
        """x**2 + x as x**2 * (1 + 1 / x), for an x that is not 0."""
        polynomial = self._expansions.of(node)
        leading = max(polynomial, key=lambda monomial: degree({monomial: 1}), default=())
        if any(0 in self.of(k) for k, _ in leading):
            return Interval.entire()
        inverse = tuple((k, -power) for k, power in leading)
        rest = (
            Interval(weight) * self.of_monomial(_times(monomial, inverse)) for monomial, weight in polynomial.items()
        )
        return self.of_monomial(leading) * sum(rest, Interval(0))


def atom(node: int, exponent: int = 1) -> Polynomial:
    return {((node, exponent),) if exponent else (): 1}


def collected(terms: Iterable[tuple[Monomial, Exact]]) -> Polynomial:
    sums: Polynomial = {}
    for monomial, weight in terms:
        sums[monomial] = sums[monomial] + weight if monomial in sums else weight
    return {monomial: weight for monomial, weight in sums.items() if weight}


def degree(polynomial: Polynomial) -> int:
    return max((sum(power for _, power in monomial) for monomial in polynomial), default=0)


def _with_stand_ins(monomial: Monomial, stand_ins: Mapping[int, Sum]) -> Polynomial:
    if len(monomial) != 1 or monomial[0][1] != 1 or (terms := stand_ins.get(monomial[0][0])) is None:
        return {monomial: 1}
    return collected([((), terms.offset), *((((k, 1),), weight) for k, weight in terms.weights.items())])


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    return collected((_times(p, q), times(v, w)) for p, v in first.items() for q, w in second.items())


def _times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    return _merged(first, second)


def _merged(first: Monomial, second: Iterable[tuple[int, int]]) -> Monomial:
    powers = dict(first)
    for k, power in second:
        powers[k] = powers.get(k, 0) + power
    return tuple(sorted(item for item in powers.items() if item[1]))


def _is_long(weight: Exact, exponent: int) -> bool:
    return bit_length(weight) * abs(exponent) > _LONGEST_WEIGHT and abs(weight) != 1


def nodes_below(root: int, known: Container[int], arguments_of: Callable[[int], Iterable[int]]) -> list[int]:
    """The nodes that are not known yet, each after its arguments."""
    found, stack = set(), [root]
    while stack:
        if (node := stack.pop()) not in found and node not in known:
            checkpoint()
            found.add(node)
            stack += arguments_of(node)
    return sorted(found)
