"""The images of the operations of two arguments that jump: //, % and atan2."""

import math
from fractions import Fraction

from .arithmetic import EMPTY, NONNEGATIVE, PI, ZERO, Span, add, around, divide, hull, multiply
from .functions import HALF_PI, atan


def floor_quotients(a: Span, b: Span) -> Span:
    return hull([_by_positive(a, b), _by_positive(-a, -b)])


def remainders(a: Span, b: Span) -> Span:
    return hull([_left_by_positive(a, b), -_left_by_positive(-a, -b)])


def _by_positive(a: Span, b: Span) -> Span:
    """In fractions, since pyinterval divides by a reciprocal, and so misses that 6 / 3 is whole."""
    if b.hi <= 0:
        return EMPTY
    least = max(0.0, b.lo)
    return Span(_floor_of(a.lo, least if a.lo < 0 else b.hi).lo, _floor_of(a.hi, least if a.hi > 0 else b.hi).hi)


def _floor_of(top: float, bottom: float) -> Span:
    """Or its limit, where one of the two is infinite or the bottom is 0."""
    if top == 0 or (math.isfinite(top) and bottom == math.inf):
        end = 0.0 if top >= 0 else -1.0
    elif math.isinf(top) or bottom == 0:
        end = math.copysign(math.inf, top)
    else:
        return around(Fraction(top) // Fraction(bottom))
    return Span(end, end)


def _left_by_positive(a: Span, b: Span) -> Span:
    if b.hi <= 0:
        return EMPTY
    return add(a, -multiply(_by_positive(a, b), b & NONNEGATIVE)) & Span(0.0, b.hi)


def angles(y: Span, x: Span) -> Span:
    on_axis = [angle for angle, is_met in ((ZERO, x.hi > 0), (PI, x.lo < 0)) if is_met and y.has_zero]
    return hull([*on_axis, _angles_above(y, x), -_angles_above(-y, x)])


def _angles_above(y: Span, x: Span) -> Span:
    return add(HALF_PI, -atan(hull(divide(x, y & NONNEGATIVE)))) if y.hi > 0 else EMPTY
