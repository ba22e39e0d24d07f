"""Arithmetic that is exact where it can be, and gives an enclosure elsewhere."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from .._kernel import Interval, interval
from ..model.expression import DIVISIONS, FUNCTIONS, STEPS
from ..model.numbers import Exact, bit_length, magnitude

Value: TypeAlias = Exact | Interval

_LARGEST_BITS = 1 << 14
_RATIONAL: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms),
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda top, bottom: (top if isinstance(top, Interval) else Fraction(top)) / bottom,
    "neg": operator.neg,
    "abs": abs,
}
_ONLY_EXACT: dict[str, Callable[..., Any]] = {
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "//": operator.floordiv,
    "%": operator.mod,
    "floor": math.floor,
    "ceil": math.ceil,
    "sign": lambda value: (value > 0) - (value < 0),
}


def compute(op: str, args: Sequence[Any]) -> Value:
    """Encloses the operation's value wherever it has one. Of logic and elements, it knows nothing."""
    if op == "**":
        return _power(*args)
    is_exact = not any(isinstance(arg, Interval) or bit_length(arg) > _LARGEST_BITS for arg in args)
    if op == "*" and any(not isinstance(arg, Interval) and arg == 0 for arg in args):
        return 0
    found: Value = Interval.entire()
    if is_exact and (op in _RATIONAL or op in _ONLY_EXACT) and (op not in DIVISIONS or args[1]):
        found = (_RATIONAL.get(op) or _ONLY_EXACT[op])(*args)
    elif op in _RATIONAL:
        found = _RATIONAL[op](*map(enclosure, args))
    elif op in ("min", "max"):
        found = reduce(getattr(interval, op), map(enclosure, args))
    elif op in ("pi", "atan2", *FUNCTIONS, *STEPS):
        found = getattr(interval, op)(*map(enclosure, args))
    return Fraction(found.lo) if isinstance(found, Interval) and found.lo == found.hi else found


def enclosure(value: Value) -> Interval:
    return value if isinstance(value, Interval) else Interval(value)


def ends(value: Value) -> tuple[Exact | float, Exact | float]:
    return (value.lo, value.hi) if isinstance(value, Interval) else (value, value)


def _power(base: Value, exponent: Value) -> Value:
    if not isinstance(exponent, Interval) and exponent.denominator == 1 and magnitude(exponent) <= _LARGEST_BITS:
        if isinstance(base, Interval) or base == 0 or bit_length(base) * magnitude(exponent) > _LARGEST_BITS:
            return enclosure(base) ** int(exponent)
        return Fraction(base) ** int(exponent)
    is_plain = ends(base)[0] > 0 or (ends(base)[0] == 0 and ends(exponent)[0] > 0)
    return enclosure(base) ** enclosure(exponent) if is_plain else Interval.entire()
