"""A model of a few-valued integers as polynomials in whole numbers, from which tables of costs are made."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ..base.checkpoint import paced
from ..interfaces.lp import Floats
from ..model.numbers import Exact, magnitude
from .compiler import Compiled
from .monomials import Monomial, Polynomial

# For each choice in a term, in order: the number that each of its options multiplies the term by.
Factors: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]

_MOST_OPTIONS = 32
_LARGEST_SUM = 2**40


class Terms(NamedTuple):
    """`scale` times a polynomial is within `error` of the sum of these terms, which is at most `size` in magnitude."""

    weights: dict[Factors, int]
    scale: Exact
    error: Exact
    size: int


class Limited(NamedTuple):
    """The sum of the terms lies within `lo` and `hi` at each solution."""

    terms: Terms
    lo: float
    hi: float


class NotTabularError(Exception):
    """Something is not a polynomial in the choices."""


class Choices:
    """A choice is one variable, or several 0/1 variables of which exactly one is 1."""

    def __init__(self, compiled: Compiled, box: Floats) -> None:
        self._compiled = compiled
        self.sizes: list[int] = []  # how many options each has
        self.places: dict[int, tuple[int, tuple[int, ...]]] = {}  # a variable's choice, and its value by option
        ranges = {}
        for k, (variable, (lo, hi)) in enumerate(zip(compiled.variables, box.tolist(), strict=True)):
            if variable is compiled.objective:
                continue
            if not variable.is_integer or not hi - lo < _MOST_OPTIONS or variable in compiled.definitions:
                raise NotTabularError
            ranges[k] = range(int(lo), int(hi) + 1)
        self.fixed = {k: values[0] for k, values in ranges.items() if len(values) == 1}
        for members in self._exactly_one(ranges):
            self._add({k: tuple(int(k == other) for other in members) for k in members})
        for k in sorted(ranges.keys() - self.places.keys() - self.fixed.keys()):
            self._add({k: tuple(ranges[k])})

    def objective(self) -> Terms:
        assert self._compiled.objective is not None
        return self._terms(self._compiled.definitions[self._compiled.objective])

    def rows(self) -> Iterator[Limited]:
        for node, lo, hi in paced(self._compiled.written_ranges()):
            terms = self._terms(node)
            yield Limited(
                terms,
                math.ceil(Fraction(lo) * terms.scale - terms.error) if lo > -math.inf else lo,
                math.floor(Fraction(hi) * terms.scale + terms.error) if hi < math.inf else hi,
            )

    def _add(self, values: dict[int, tuple[int, ...]]) -> None:
        self.places.update({k: (len(self.sizes), own) for k, own in values.items()})
        self.sizes.append(len(next(iter(values.values()))))

    def _exactly_one(self, ranges: dict[int, range]) -> Iterator[list[int]]:
        for node, lo, hi in self._compiled.written_ranges():
            weights, offset = self._compiled.expansions.graph.terms_of(node)
            members = [k for k in weights if self.fixed.get(k) != 0]
            is_free = (weights[k] == 1 and ranges.get(k) == range(2) and k not in self.places for k in members)
            if lo == hi == 1 and not offset and 1 < len(members) <= _MOST_OPTIONS and all(is_free):
                yield members

    def _terms(self, node: int) -> Terms:
        expansions = self._compiled.expansions
        polynomial: Polynomial | None = expansions.of(node)
        if polynomial and any(k >= len(self._compiled.variables) for monomial in polynomial for k, _ in monomial):
            polynomial = expansions.multiplied_out(polynomial, {})
        if polynomial is None:
            raise NotTabularError
        exact: dict[Factors, Exact] = defaultdict(int)
        for monomial, weight in paced(polynomial.items()):
            multiple, factors = self._factors(monomial)
            exact[factors] += multiple * weight
        sizes = {factors: math.prod(max(map(abs, values)) for _, values in factors) for factors in exact}
        exact = {factors: weight for factors, weight in exact.items() if weight and sizes[factors]}
        size = sum(magnitude(weight) * sizes[factors] for factors, weight in exact.items())
        if sum(sizes.values()) > _LARGEST_SUM:
            raise NotTabularError
        scale: Exact = math.lcm(*(weight.denominator for weight in exact.values()))
        if size * scale > _LARGEST_SUM:
            scale = Fraction(2) ** (_LARGEST_SUM.bit_length() - math.ceil(size).bit_length())
        whole = {factors: own for factors, weight in exact.items() if (own := round(weight * scale))}
        error = sum(
            magnitude(weight * scale - whole.get(factors, 0)) * sizes[factors] for factors, weight in exact.items()
        )
        return Terms(whole, scale, error, sum(abs(weight) * sizes[factors] for factors, weight in whole.items()))

    def _factors(self, monomial: Monomial) -> tuple[int, Factors]:
        multiple, found = 1, dict[int, tuple[int, ...]]()
        for k, power in monomial:
            if not 0 < power <= 64 or not (k in self.places or k in self.fixed):
                raise NotTabularError
            if k in self.fixed:
                multiple *= self.fixed[k] ** power
                continue
            choice, values = self.places[k]
            if power > 1 or choice in found:
                values = tuple(x**power * y for x, y in zip(values, found.get(choice, [1] * len(values)), strict=True))
            found[choice] = values
        return multiple, tuple(sorted(found.items()))
