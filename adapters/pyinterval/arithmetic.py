"""Intervals of real numbers, computed by pyinterval.

pyinterval works on the extended reals: it takes log(0) and 1/0 for points at infinity, and 0 * inf for anything.
Here an infinite end only says that there is no bound.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from hybrid.backend import Exact, enclose

from .library import fpu, imath, interval


class Span(NamedTuple):
    """The real numbers from `lo` to `hi`."""

    lo: float
    hi: float

    @property
    def is_empty(self) -> bool:
        return self.lo > self.hi or self.lo == math.inf or self.hi == -math.inf

    @property
    def has_zero(self) -> bool:
        return self.lo <= 0 <= self.hi

    def __neg__(self) -> "Span":
        return Span(-self.hi, -self.lo)

    def __and__(self, other: "Span") -> "Span":
        return Span(max(self.lo, other.lo), min(self.hi, other.hi))


def to_library(x: Span) -> Any:
    return interval.new((interval.Component(*x),))  # the constructor is ten times slower, and swaps reversed ends


def pieces_of(result: Any) -> list[Span]:
    """The connected parts of one of pyinterval's results, less the points at infinity."""
    return [piece for piece in map(Span._make, result) if not piece.is_empty]


EMPTY = Span(math.inf, -math.inf)
ENTIRE = Span(-math.inf, math.inf)
NONNEGATIVE = Span(0.0, math.inf)
ZERO, HALF, ONE, MINUS_ONE = (Span(value, value) for value in (0.0, 0.5, 1.0, -1.0))
(PI,) = pieces_of(imath.pi)


def around(value: Exact) -> Span:
    return Span(*enclose(value))


def hull(pieces: Iterable[Span], within: Span = ENTIRE) -> Span:
    """The least span with all that the pieces have `within`."""
    lo, hi = EMPTY
    for piece in pieces:
        if not (common := piece & within).is_empty:
            lo, hi = min(lo, common.lo), max(hi, common.hi)
    return Span(lo, hi)


def whole(x: Span) -> Span:
    """The span of the integers in `x`."""
    return Span(
        float(math.ceil(x.lo)) if math.isfinite(x.lo) else x.lo,
        float(math.floor(x.hi)) if math.isfinite(x.hi) else x.hi,
    )


def magnitude(x: Span) -> Span:
    return hull([x, -x], NONNEGATIVE)


def add(x: Span, y: Span) -> Span:
    if x == ZERO or y == ZERO:
        return y if x == ZERO else x
    return Span(*(to_library(x) + to_library(y))[0])


def multiply(x: Span, y: Span) -> Span:
    if x in (ONE, MINUS_ONE):
        return y if x == ONE else -y
    if (0 in x and math.inf in map(abs, y)) or (0 in y and math.inf in map(abs, x)):  # among the ends
        corners = [(to_library(Span(a, a)) * b)[0] if a and b else ZERO for a in x for b in y]
        return Span(min(lo for lo, _ in corners), max(hi for _, hi in corners))
    return Span(*(to_library(x) * to_library(y))[0])


def divide(x: Span, y: Span) -> list[Span]:
    """The quotients by the nonzero members of `y`."""
    reciprocals = [y] if y in (ONE, MINUS_ONE) else pieces_of(to_library(y).inverse())
    return [multiply(reciprocal, x) for reciprocal in reciprocals]


def other_factor(product: Span, factor: Span) -> list[Span]:
    return [ENTIRE] if product.has_zero and factor.has_zero else divide(product, factor)


def power(x: Span, n: int) -> Span:
    """For n >= 1."""
    return Span(*(to_library(x) ** n)[0])


def root(x: Span, n: int) -> Span:
    """The n-th roots of the nonnegative members. pyinterval has only a square root, which takes a millisecond."""
    x &= NONNEGATIVE
    return EMPTY if x.is_empty else Span(_root_end(x.lo, n, -1), _root_end(x.hi, n, 1))


def _root_end(x: float, n: int, side: int) -> float:
    """A guess, moved outward until its power proves it right."""
    if x in (0, math.inf):
        return x
    guess: float = math.sqrt(x) if n == 2 else x ** (1 / n)
    step = math.ulp(guess)
    while fpu.power_rd(guess, n) < x if side > 0 else fpu.power_ru(guess, n) > x:
        guess, step = max(0.0, guess + side * step), 2 * step
    return guess
