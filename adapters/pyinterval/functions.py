"""The functions of one argument: the image of a span, and the arguments that can give a value."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from statistics import NormalDist
from typing import Any, NamedTuple

import mpmath

from .arithmetic import (
    EMPTY,
    ENTIRE,
    HALF,
    MINUS_ONE,
    NONNEGATIVE,
    ONE,
    PI,
    ZERO,
    Span,
    add,
    divide,
    hull,
    magnitude,
    multiply,
    pieces_of,
    power,
    root,
    to_library,
    whole,
)
from .library import crlibm, imath

Image = Callable[[Span], Span]

_UNIT = Span(-1.0, 1.0)
_FROM_ONE = Span(1.0, math.inf)
HALF_PI = multiply(HALF, PI)
_TWO_PI = add(PI, PI)
_FARTHEST_ANGLE = 2.0**40  # up to here, plain division counts the periods to well within one
_LARGEST_TO_SQUARE = 1e150


class Function(NamedTuple):
    image: Image  # of the members at which it is defined
    preimage: Callable[[Span, Span], list[Span]]  # given the value and the argument
    is_defined: Callable[[Span], bool] = lambda x: True  # at every member


def _lifted(function: Callable[[Any], Any]) -> Image:
    return lambda x: EMPTY if x.is_empty else hull(pieces_of(function(to_library(x))))


exp, log = _lifted(imath.exp), _lifted(imath.log)
_log10, _log1p, atan = _lifted(imath.log10), _lifted(imath.log1p), _lifted(imath.atan)
_sin, _cos, _tan = _lifted(imath.sin), _lifted(imath.cos), _lifted(imath.tan)
_sinh, _cosh, _tanh = _lifted(imath.sinh), _lifted(imath.cosh), _lifted(imath.tanh)
_LOG_2, _LOG_10 = log(Span(2.0, 2.0)), log(Span(10.0, 10.0))


def _asin(x: Span) -> Span:
    """pyinterval wraps neither this nor the next, but the library beneath it has them."""
    x &= _UNIT
    return EMPTY if x.is_empty else Span(crlibm.asin_rd(x.lo), crlibm.asin_ru(x.hi))


def _acos(x: Span) -> Span:
    x &= _UNIT
    return EMPTY if x.is_empty else Span(crlibm.acos_rd(x.hi), crlibm.acos_ru(x.lo))


def _increasing(at: Image, domain: Span) -> Image:
    """The image from a formula for one point that is not negative. Where the domain has others, the function is odd."""

    def at_end(x: float) -> Span:
        size = Span(abs(x), abs(x))
        value = size if math.isinf(x) else at(size)
        return -value if x < 0 else value

    def image(x: Span) -> Span:
        x &= domain
        return EMPTY if x.is_empty else hull([Span(at_end(x.lo).lo, at_end(x.hi).hi)])

    return image


def _far_inverse(x: Span) -> Span:
    """Both asinh and acosh are within 1/x**2 of log(2x)."""
    return add(add(log(x), _LOG_2), Span(-1e-300, 1e-300))


def _asinh_at(x: Span) -> Span:
    if x.lo > _LARGEST_TO_SQUARE:
        return _far_inverse(x)
    square = power(x, 2)
    return _log1p(add(x, hull(divide(square, add(ONE, root(add(ONE, square), 2))))))


def _acosh_at(x: Span) -> Span:
    if x.lo > _LARGEST_TO_SQUARE:
        return _far_inverse(x)
    excess = add(x, MINUS_ONE)
    return _log1p(add(excess, root(multiply(excess, add(x, ONE)), 2)))


def _atanh_at(x: Span) -> Span:
    return Span(math.inf, math.inf) if x == ONE else multiply(HALF, add(_log1p(x), -_log1p(-x)))


_asinh, _acosh, _atanh = (
    _increasing(_asinh_at, ENTIRE),
    _increasing(_acosh_at, _FROM_ONE),
    _increasing(_atanh_at, _UNIT),
)


@lru_cache(maxsize=4096)
def _turns(count: int, period: Span) -> Span:
    return multiply(Span(float(count), float(count)), period) if count else ZERO


def _first_from(start: float, piece: Span, period: Span) -> float:
    """No point of `piece + k * period` lies between `start` and the result."""
    if abs(start) > _FARTHEST_ANGLE:
        return start
    count = math.floor((start - piece.hi) / period.lo)
    while (shifted := add(piece, _turns(count, period))).hi < start:
        count += 1
    return max(start, shifted.lo)


def _repeated(pieces: Sequence[Span], period: Span, x: Span) -> list[Span]:
    """For each piece, the span of its periodic copies within `x`."""
    return [Span(_first_from(x.lo, piece, period), -_first_from(-x.hi, -piece, period)) for piece in pieces]


def _angles_with_sine(y: Span, x: Span) -> list[Span]:
    angle = _asin(y)
    return [] if angle.is_empty else _repeated([angle, add(PI, -angle)], _TWO_PI, x)


def _angles_with_cosine(y: Span, x: Span) -> list[Span]:
    angle = _acos(y)
    return [] if angle.is_empty else _repeated([angle, -angle], _TWO_PI, x)


def both_signs(x: Span) -> list[Span]:
    return [x, -x]


def _erf_at(x: float) -> Span:
    """pyinterval lacks it. mpmath's value has bits to spare, so one double on each side encloses it."""
    with mpmath.workprec(100):
        near = float(mpmath.erf(x))
    return Span(math.nextafter(near, -2), math.nextafter(near, 2)) & _UNIT if x else ZERO


def _erf_reaches(y: float) -> float:
    """A number below which erf is below y: a guess, lowered until erf proves it right."""
    if y <= -1 or y >= 1:
        return math.copysign(math.inf, y)
    size = abs(y) * 0.886226925452758 if abs(y) < 1e-5 else -NormalDist().inv_cdf((1 - abs(y)) / 2) / math.sqrt(2)
    guess, step = math.copysign(size, y), math.ulp(size)
    while _erf_at(guess).hi > y:
        guess, step = guess - step, 4 * step
    return guess


def _floor(x: Span) -> Span:
    return Span(_floor_end(x.lo), _floor_end(x.hi))


def _floor_end(x: float) -> float:
    return float(math.floor(x)) if math.isfinite(x) else x


def _with_floor(y: Span, x: Span) -> Span:
    y = whole(y)
    if y.is_empty:
        return EMPTY
    beyond = add(y, ONE).hi
    return EMPTY if x.lo >= beyond else Span(y.lo, beyond)


def _sign(x: Span) -> Span:
    return Span(*(float((end > 0) - (end < 0)) for end in x))


def _with_sign(y: Span, x: Span) -> list[Span]:
    cases = ((-1, -NONNEGATIVE, x.lo < 0), (0, ZERO, True), (1, NONNEGATIVE, x.hi > 0))
    return [side for sign, side, is_met in cases if is_met and y.lo <= sign <= y.hi]


FUNCTIONS = {
    "abs": Function(magnitude, lambda y, x: both_signs(y & NONNEGATIVE)),
    "sqrt": Function(lambda x: root(x, 2), lambda y, x: [power(y, 2)], lambda x: x.lo >= 0),
    "exp": Function(exp, lambda y, x: [log(y)]),
    "log": Function(log, lambda y, x: [exp(y)], lambda x: x.lo > 0),
    "log10": Function(_log10, lambda y, x: [exp(multiply(y, _LOG_10))], lambda x: x.lo > 0),
    "sin": Function(_sin, _angles_with_sine),
    "cos": Function(_cos, _angles_with_cosine),
    "tan": Function(_tan, lambda y, x: _repeated([atan(y)], PI, x), lambda x: not _cos(x).has_zero),
    "asin": Function(_asin, lambda y, x: [_sin(y)], lambda x: x.lo >= -1 and x.hi <= 1),
    "acos": Function(_acos, lambda y, x: [_cos(y)], lambda x: x.lo >= -1 and x.hi <= 1),
    "atan": Function(atan, lambda y, x: [_tangent_on_main_branch(y)]),
    "sinh": Function(_sinh, lambda y, x: [_asinh(y)]),
    "cosh": Function(_cosh, lambda y, x: both_signs(_acosh(y))),
    "tanh": Function(_tanh, lambda y, x: [_atanh(y)]),
    "asinh": Function(_asinh, lambda y, x: [_sinh(y)]),
    "acosh": Function(_acosh, lambda y, x: [_cosh(y)], lambda x: x.lo >= 1),
    "atanh": Function(_atanh, lambda y, x: [_tanh(y)], lambda x: x.lo > -1 and x.hi < 1),
    "erf": Function(
        lambda x: Span(_erf_at(x.lo).lo, _erf_at(x.hi).hi),
        lambda y, x: [Span(_erf_reaches(y.lo), -_erf_reaches(-y.hi))],
    ),
    "floor": Function(_floor, lambda y, x: [_with_floor(y, x)]),
    "ceil": Function(lambda x: -_floor(-x), lambda y, x: [-_with_floor(-y, -x)]),
    "sign": Function(_sign, _with_sign),
}


def _tangent_on_main_branch(y: Span) -> Span:
    """The enclosure of an arc tangent can reach just past a pole."""
    edge = HALF_PI.lo
    if y.lo > edge or y.hi < -edge:
        return EMPTY
    return Span(
        -math.inf if y.lo < -edge else _tan(Span(y.lo, y.lo)).lo,
        math.inf if y.hi > edge else _tan(Span(y.hi, y.hi)).hi,
    )
