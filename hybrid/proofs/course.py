"""How a number behaves at start + t * direction, for all t >= 0 at once."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import zip_longest

from .._kernel import Interval, interval
from ..compile.values import Value, compute, enclosure, ends
from ..model.numbers import Exact

_HIGHEST_DEGREE = 12
_ALL_TIMES = Interval(0, math.inf)
_RISING = {"sqrt", "exp", "log", "log10", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "erf"}
_RISING |= {"floor", "ceil", "sign"}  # cosh gets the size of its argument
_UNBOUNDED_ABOVE = {"sqrt", "exp", "log", "log10", "sinh", "cosh", "asinh", "acosh", "floor", "ceil"}
_UNBOUNDED_BELOW = {"sinh", "asinh", "floor", "ceil"}


@dataclass(frozen=True)
class Course:
    """All that it says holds where the number is defined."""

    start: Value
    range: Interval
    trend: int | None  # 1 if it never falls, -1 if it never rises, 0 if it is constant
    limit: int = 0  # 1 or -1 if it tends to that infinity
    powers: tuple[Value, ...] = ()  # if it is a polynomial, the weights of 1, t, t**2...

    def never_passes(self, sign: int, is_strict: bool = False) -> bool:
        """Whether sign * the number is always at most 0, or always below 0."""
        highest = ends(self.start if self.trend in (0, -sign) else self.range)[sign > 0] * sign
        return highest < 0 or (highest == 0 and not is_strict)

    @property
    def sign(self) -> int | None:
        """1 if it is never negative, -1 if it is never positive."""
        return 1 if self.never_passes(-1) else -1 if self.never_passes(1) else None


def polynomial(powers: Iterable[Value]) -> Course:
    listed = list(powers)
    while len(listed) > 1 and ends(listed[-1]) == (0, 0):
        listed.pop()
    span = reduce(lambda inner, weight: inner * _ALL_TIMES + enclosure(weight), listed[::-1], Interval(0))
    trend = _common(1 if lo >= 0 else -1 if hi <= 0 else None for lo, hi in map(ends, listed[1:]) if lo or hi)
    lo, hi = ends(listed[-1])
    return Course(listed[0], span, trend, 0 if len(listed) == 1 else (lo > 0) - (hi < 0), tuple(listed))


def weighted_sum(terms: Iterable[tuple[Exact, Course]], offset: Exact = 0) -> Course:
    """The polynomials are added first, so that they can cancel."""
    powers: list[Value] = [offset]
    others = []
    for weight, term in terms:
        if (scaled := product(polynomial([weight]), term)).powers:
            powers = [compute("+", pair) for pair in zip_longest(powers, scaled.powers, fillvalue=0)]
        else:
            others.append(scaled)
    parts = [polynomial(powers), *others]
    if not others:
        return parts[0]
    limit = next((sign for sign in (1, -1) if _runs_off(parts, sign)), 0)
    span = enclosure(compute("+", [part.range for part in parts]))
    return Course(compute("+", [part.start for part in parts]), span, _common(part.trend for part in parts), limit)


def product(a: Course, b: Course) -> Course:
    if a.powers and b.powers and len(a.powers) + len(b.powers) <= _HIGHEST_DEGREE + 2:
        powers: list[Value] = [0] * (len(a.powers) + len(b.powers) - 1)
        for i, first in enumerate(a.powers):
            for j, second in enumerate(b.powers):
                powers[i + j] = compute("+", [powers[i + j], compute("*", [first, second])])
        return polynomial(powers)
    if (0,) in (a.powers, b.powers):
        return polynomial([0])
    trend = _common(_times(own.trend, other.sign) if own.trend != 0 else 0 for own, other in ((a, b), (b, a)))
    limit = _far_sign(a) * _far_sign(b) if a.limit or b.limit else 0
    return Course(compute("*", [a.start, b.start]), a.range * b.range, trend, limit)


def inverse(a: Course) -> Course:
    trend = _times(a.trend, -1) if a.sign else None
    return Course(compute("/", [1, a.start]), 1 / a.range, trend)


def size(a: Course) -> Course:
    if a.sign:
        return weighted_sum([(a.sign, a)])
    return Course(compute("abs", [a.start]), abs(a.range), None, abs(a.limit))


def greatest(a: Course, b: Course) -> Course:
    if sign := weighted_sum([(1, a), (-1, b)]).sign:
        return a if sign > 0 else b
    limit = 1 if 1 in (a.limit, b.limit) else max(a.limit, b.limit)
    return Course(
        compute("max", [a.start, b.start]), interval.max(a.range, b.range), _common([a.trend, b.trend]), limit
    )


def whole_power(a: Course, exponent: int) -> Course:
    if exponent < 0:
        return inverse(whole_power(a, -exponent))
    if a.powers and (len(a.powers) - 1) * exponent <= _HIGHEST_DEGREE:
        found = reduce(product, [a] * exponent, polynomial([1]))
        return replace(found, range=found.range & a.range**exponent)
    base = a if exponent % 2 else size(a)
    span = enclosure(compute("**", [a.range, exponent]))
    return Course(compute("**", [a.start, exponent]), span, base.trend, base.limit if exponent else 0)


def real_power(a: Course, exponent: Course) -> Course:
    """For a base that is never negative."""
    if exponent.trend == 0 and exponent.never_passes(-1, is_strict=True):
        span = enclosure(compute("**", [a.range, exponent.start]))
        return Course(compute("**", [a.start, exponent.start]), span, a.trend, a.limit)
    if a.never_passes(-1, is_strict=True):
        return function("exp", product(exponent, function("log", a)))
    return unknown(Interval(0, math.inf))


def function(name: str, a: Course) -> Course:
    a = size(a) if name == "cosh" else a
    trend = a.trend if name in _RISING else _times(a.trend, -1) if name == "acos" else None
    limit = a.limit if name in (_UNBOUNDED_ABOVE if a.limit > 0 else _UNBOUNDED_BELOW) else 0
    return Course(compute(name, [a.start]), enclosure(compute(name, [a.range])), trend, limit)


def whole_quotient(a: Course, b: Course) -> Course:
    return function("floor", product(a, inverse(b)))


def remainder(a: Course, b: Course) -> Course:
    """For whole t only, as all that is built on it then is."""
    steps = [compute("%", [weight, b.start]) for weight in a.powers[1:]]
    is_periodic = a.powers and b.trend == 0 and all(ends(step) == (0, 0) for step in steps)
    return polynomial([compute("%", [a.start, b.start])]) if is_periodic else unknown(b.range | Interval(0))


def unknown(span: Interval) -> Course:
    return Course(span, span, None)


def _runs_off(parts: Sequence[Course], sign: int) -> bool:
    """One part does, and no other can make up for it."""
    holds_back = (part.limit != sign and math.isinf(ends(part.range)[sign < 0]) for part in parts)
    return any(part.limit == sign for part in parts) and not any(holds_back)


def _far_sign(a: Course) -> int:
    """Its sign in the end, if it stays away from 0."""
    lo, hi = ends(a.start if a.trend == 0 else a.range)
    return a.limit or (lo > 0) - (hi < 0)


def _times(a: int | None, b: int | None) -> int | None:
    return None if a is None or b is None else a * b


def _common(trends: Iterable[int | None]) -> int | None:
    """The trend of a sum."""
    moving = set(trends) - {0}
    return 0 if not moving else moving.pop() if len(moving) == 1 else None
