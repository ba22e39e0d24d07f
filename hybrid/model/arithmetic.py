"""The check's operations at one precision: exact where they are rational, else rounded with an eye on cancellation."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import mpmath

from .expression import Expr
from .linear import WEIGHT_BITS
from .numbers import Exact, bit_length

PRECISIONS = (256, 4096, 16384)  # in bits; all but the first may take a cancelled result for 0

_GUARD_BITS = 56  # a result that keeps fewer bits of its inputs may be rounding noise
_HARMLESS_BITS = 8  # a loss that the guard covers
_NEGLIGIBLE_BITS = -100
_EXTREME_BITS = 1100  # beyond any double
_LARGEST_EXACT_BITS = 1 << 20
_LARGEST_MAGNITUDE_BITS = 4096  # the limit for an argument whose size sets the cost of a function
_NONE = -math.inf  # the binary exponent of 0

Value = Any  # an exact number, an mpmath float, or None for undefined

_DOMAINS: dict[str, Callable[[Value], bool]] = {
    "sqrt": lambda x: x >= 0,
    "log": lambda x: x > 0,
    "log10": lambda x: x > 0,
    "asin": lambda x: abs(x) <= 1,
    "acos": lambda x: abs(x) <= 1,
    "acosh": lambda x: x >= 1,
    "atanh": lambda x: abs(x) < 1,
}
_HAS_EDGE_AT_ONE = frozenset({"log", "log10", "asin", "acos", "acosh", "atanh"})
_COSTLY_WHEN_HUGE = frozenset({"exp", "sinh", "cosh", "sin", "cos", "tan"})
_EXACT_VALUES = {
    **{(name, 0): 0 for name in ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "erf")},
    **{(name, 0): 1 for name in ("exp", "cos", "cosh")},
    **{(name, 1): 0 for name in ("log", "log10", "acos", "acosh")},
}


class TooLargeError(ArithmeticError):
    """A value such as exp(exp(1e300)), which no memory can hold, or one that no precision can tell from noise."""


class CancelledError(ArithmeticError):
    """A result that this precision cannot tell from noise."""


@cache
def _context(bits: int) -> tuple[Any, Value]:
    context = mpmath.MPContext()
    context.prec = bits
    return context, context.ldexp(1, _GUARD_BITS - bits)


class Arithmetic:
    """It serves one point, and keeps the values there.

    For a node that rests on a cancellation it also keeps, as binary exponents, the `error` that rounding may have left,
    and the `doubt`: how far off it would be if a result that was taken for 0, as sin(pi) is, were only tiny.
    """

    def __init__(self, bits: int, values: dict[Expr, Value]) -> None:
        self.values = values
        self.has_guessed = False  # it has taken noise for 0
        self._bits = bits
        self._mp, self._noise = _context(bits)
        self._errors: dict[Expr, float] = {}
        self._doubts: dict[Expr, float] = {}
        self._has_met_extremes = False
        # Of the operation under way: the error that it inherits, and the error and the doubt that it adds.
        self._inherited = self._error = self._doubt = _NONE

    @property
    def wants_more_bits(self) -> bool:
        """Whether it guessed among numbers so unlike in size that the next precision may know better."""
        return self.has_guessed and self._has_met_extremes

    def apply(self, node: Expr, args: list[Value]) -> Value:
        errors = self._start(node.args)
        result = self._operate(node, args, errors)
        if self._bits == PRECISIONS[1] and not self._has_met_extremes:
            self._has_met_extremes = any(map(self._is_extreme, [*args, result])) or _is_saturated(node.op, args)
        if result is None or not (self._errors or self._doubts or max(self._error, self._doubt) > _NONE):
            return result
        doubts = [self._doubts.get(arg, _NONE) for arg in node.args]
        error = _NONE if _is_exact(result) else max(self._error, self._spread(node.op, args, result, errors))
        doubt = max(self._doubt, self._spread(node.op, args, result, doubts))
        if max(error, doubt) > _NEGLIGIBLE_BITS + max(0, self._size(result)):
            raise self._too_coarse()
        for known, amount in ((self._errors, error), (self._doubts, doubt)):
            if amount > _NONE:
                known[node] = amount
        return result

    def difference(self, left: Expr, right: Expr) -> Exact | None:
        """Of two nodes that have their values."""
        a, b = self.values[left], self.values[right]
        self._start((left, right))
        return None if a is None or b is None else rational(self._sum([a, -b]))

    def take_over(self, node: Expr, option: Expr) -> Value:
        """For a node whose value is that of another."""
        for known in (self._errors, self._doubts):
            if option in known:
                known[node] = known[option]
        return self.values[option]

    def _start(self, args: Sequence[Expr]) -> list[float]:
        errors = [self._errors.get(arg, _NONE) for arg in args] if self._errors else []
        self._inherited, self._error, self._doubt = max(errors, default=_NONE), _NONE, _NONE
        return errors

    def _operate(self, node: Expr, args: list[Value], errors: list[float]) -> Value:
        match node.op:
            case "+":
                return self._sum(args)
            case "-":
                return self._sum([args[0], -args[1]])
            case "*":
                return reduce(operator.mul, self._alike(args))
            case "/":
                top, bottom = self._alike(args)
                return None if bottom == 0 else Fraction(top, bottom) if _is_exact(top) else top / bottom
            case "**":
                return self._power(args[0], args[1], node.args[1].is_integer)
            case "neg":
                return -args[0]
            case "abs":
                return abs(args[0])
            case "min":
                return min(self._alike(args))
            case "max":
                return max(self._alike(args))
            case "pi":
                return +self._mp.pi
            case "floor":
                return self._floor(args[0])[0]
            case "ceil":
                return -self._floor(-args[0])[0]
            case "sign":
                return (args[0] > 0) - (args[0] < 0)
            case "//" | "%":
                return None if args[1] == 0 else self._divide(args, errors)[node.op == "%"]
            case "atan2":
                y, x = args
                return None if y == 0 == x else 0 if y == 0 and x > 0 else self._mp.atan2(*map(self._float, args))
        return self._function(node.op, args[0])

    def _sum(self, terms: list[Value]) -> Value:
        terms = self._alike(terms)
        result = sum(terms)
        return 0 if not _is_exact(result) and self._is_zero(result, max(map(abs, terms))) else result

    def _floor(self, x: Value) -> tuple[int, bool]:
        """And whether x is whole, which a rounded one is if only noise sets it apart from an integer."""
        if _is_exact(x):
            return math.floor(x), x.denominator == 1
        nearest = self._mp.nint(x)
        is_whole = self._is_zero(x - nearest, x)
        return int(nearest) - (not is_whole and x < nearest), is_whole

    def _divide(self, args: list[Value], errors: list[float]) -> tuple[int, Value]:
        if all(map(_is_exact, args)):
            exactly: tuple[int, Value] = divmod(args[0], args[1])
            return exactly
        top, bottom = map(self._float, args)
        ratio = top / bottom
        self._inherited = self._spread("/", args, ratio, errors)
        quotient, is_whole = self._floor(ratio)
        self._error, self._doubt = self._error + self._size(bottom), self._doubt + self._size(bottom)
        return quotient, 0 if is_whole else top - quotient * bottom

    def _is_zero(self, result: Value, size: Value) -> bool:
        """Whether a result, which was computed from rounded inputs of that size, stands for 0."""
        noise = self._noise * abs(size)
        if self._inherited > _NONE:
            noise = max(noise, self._mp.ldexp(1, int(self._inherited)))
        if abs(result) > noise:
            if self._size(result) < self._size(size) - _HARMLESS_BITS:
                self._error = max(self._error, self._size(noise))
            return False
        if noise:
            if self._bits == PRECISIONS[0] or self._size(noise) > _NEGLIGIBLE_BITS:
                raise self._too_coarse()
            self.has_guessed = True
            self._doubt = max(self._doubt, self._size(noise))
        return True

    def _too_coarse(self) -> ArithmeticError:
        return TooLargeError() if self._bits == PRECISIONS[-1] else CancelledError()

    def _spread(self, op: str, args: list[Value], result: Value, offsets: list[float]) -> float:
        """About how far the result moves when the arguments move by `offsets`. All are binary exponents."""
        most = max(offsets, default=_NONE)
        if most == _NONE or op in ("floor", "ceil", "sign", "//"):
            return _NONE
        if op in ("+", "-", "neg", "abs", "min", "max"):
            return most
        first, last, own = self._size(args[0]), self._size(args[-1]), self._size(result)
        match op:
            case "*":
                return max(offsets[0] + max(last, offsets[1]), offsets[1] + first)
            case "/":
                return max(offsets[0], offsets[1] + own) - last
            case "%":
                return max(offsets[0], offsets[1] + first - last)
            case "**" if args[0] == 0:
                return offsets[0] * max(float(min(args[1], 1)), 1e-300) if args[1] else _NONE
            case "**":
                return max(offsets[0] + last - first, offsets[1] + _HARMLESS_BITS) + own
            case "sqrt":
                return most - own if result else most / 2
            case "log" | "log10" | "atan2":
                return most - max(first, last)
            case "exp":
                return most + own
        return most + max(0, own) * (2 if op == "tan" else 1)

    def _size(self, value: Value) -> float:
        """The binary exponent, give or take 1."""
        if not value:
            return _NONE
        bits = (
            value.numerator.bit_length() - value.denominator.bit_length() if _is_exact(value) else self._mp.mag(value)
        )
        return float(max(-(2**1000), min(bits, 2**1000)))

    def _is_extreme(self, value: Value) -> bool:
        if value is None:
            return False
        return _EXTREME_BITS < (bit_length(value) / 2 if _is_exact(value) else abs(self._size(value))) < PRECISIONS[-1]

    def _power(self, base: Value, exponent: Value, whole: bool) -> Value:
        if base == 0:
            return 0 if exponent > 0 else 1 if whole and exponent == 0 else None
        if base < 0 and not whole:
            return None
        is_rational = _is_exact(base) and _is_exact(exponent) and exponent.denominator == 1
        if is_rational and (abs(base) == 1 or bit_length(base) * abs(exponent) <= _LARGEST_EXACT_BITS):
            return Fraction(base) ** int(exponent)
        if base < 0 and not _is_exact(exponent):
            raise TooLargeError  # a whole exponent that had to be rounded has lost its parity
        self._require_moderate(self._float(exponent) * self._mp.log(abs(self._float(base))))
        self._require_moderate(self._float(exponent))
        # The exponent multiplies the error of the base.
        with self._mp.extraprec(max(0, self._mp.mag(self._float(exponent)))):
            return self._mp.power(self._float(base), int(exponent) if base < 0 else self._float(exponent))

    def _function(self, name: str, arg: Value) -> Value:
        if name in _HAS_EDGE_AT_ONE and not _is_exact(arg) and self._is_zero(abs(arg) - 1, 1):
            arg = 1 if arg > 0 else -1
        if name in _DOMAINS and not _DOMAINS[name](arg):
            return None
        if _is_exact(arg) and (known := _exact_value(name, arg)) is not None:
            return known
        x = self._float(arg)
        if name in _COSTLY_WHEN_HUGE:
            self._require_moderate(x)
        with self._mp.extraprec(min(bit_length(arg), _LARGEST_MAGNITUDE_BITS) if _is_exact(arg) else 0):
            result = getattr(self._mp, name)(self._float(arg))  # the extra bits keep a long exact argument whole
        if name in ("sin", "cos", "tan") and not _is_exact(arg):
            if name == "tan" and self._is_zero(self._mp.cos(x), x):
                return None
            if self._is_zero(result, x):
                return 0
        return result

    def _require_moderate(self, x: Value) -> None:
        if self._mp.mag(x) > _LARGEST_MAGNITUDE_BITS:
            raise TooLargeError

    def _alike(self, values: list[Value]) -> list[Value]:
        """The values as they are if all are exact and of a workable size, else all as floats."""
        return values if all(map(is_workable, values)) else [self._float(value) for value in values]

    def _float(self, value: Value) -> Value:
        if not _is_exact(value):
            return value
        # mpmath takes quadratic time over a long integer, most of whose digits it then rounds away.
        top, bottom = value.numerator, value.denominator
        up, down = (max(0, part.bit_length() - 2 * self._mp.prec) for part in (top, bottom))
        ratio = self._mp.mpf(top >> up) / (bottom >> down)
        return self._mp.ldexp(ratio, up - down) if up or down else ratio


def _exact_value(name: str, arg: Exact) -> Exact | None:
    """For the common cases in which a function is rational, so that they need no guess."""
    if name != "sqrt":
        return _EXACT_VALUES.get((name, arg.numerator)) if arg.denominator == 1 else None
    if bit_length(arg) > _LARGEST_MAGNITUDE_BITS:
        return None
    top, bottom = math.isqrt(arg.numerator), math.isqrt(arg.denominator)
    return Fraction(top, bottom) if (top * top, bottom * bottom) == (arg.numerator, arg.denominator) else None


def _is_saturated(op: str, args: list[Value]) -> bool:
    """Whether only the last precision can tell the value from ±1. tanh(x) is about 2**(-3 x) away."""
    return op == "tanh" and _EXTREME_BITS < 3 * abs(args[0]) < PRECISIONS[-1]


def _is_exact(value: Value) -> bool:
    return isinstance(value, (int, Fraction))


def is_workable(value: Value) -> bool:
    return _is_exact(value) and bit_length(value) <= (_LARGEST_EXACT_BITS if value.denominator == 1 else WEIGHT_BITS)


def rational(value: Value) -> Exact | None:
    if value is not None and not _is_exact(value):
        mantissa, exponent = abs(value).man_exp
        sign, bits = 1 if value > 0 else -1, exponent + int(mantissa).bit_length()
        if bits < -_LARGEST_EXACT_BITS:
            return Fraction(sign, 1 << _LARGEST_EXACT_BITS)  # only its sign can matter
        if bits > _LARGEST_EXACT_BITS:
            return sign << _LARGEST_EXACT_BITS
        value = sign * int(mantissa) * Fraction(2) ** int(exponent)
    found: Exact | None = value
    return found
