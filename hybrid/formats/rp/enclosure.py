"""Rigorous limits on a constant expression, such as the bound 2*PI, by mpmath's interval arithmetic."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath

from ...base.errors import InputError
from ...model.constraints import RELATIONS
from ...model.expression import Constant, Expr
from ...model.numbers import Exact, exact
from ...model.walk import bottom_up

_BITS = 512
_DIGITS = 40  # so far beyond a double's 17 that the search cannot tell a limit from the value
_STEPS_A_NODE = 20
_LARGEST_EXPONENT = 2**64
_LARGEST_MAGNITUDE_BITS = 16_000
_LARGEST_LOGARITHM = 11_000  # about the same size, as the argument of exp


class UndefinedError(InputError):
    def __init__(self) -> None:
        super().__init__("this constant is undefined: look for a division by 0, or a function outside its domain")


class _OutOfRangeError(InputError):
    def __init__(self) -> None:
        super().__init__("this works out to a constant that is too large or too small to hold")


class Enclosures:
    def __init__(self, spend: Callable[[int], None]) -> None:
        self._spend = spend
        self._known: dict[Expr, Any] = {}

    def of(self, expr: Expr) -> tuple[Exact, Exact]:
        """Decimals at or below and at or above every value of an expression without variables."""
        if isinstance(expr, Constant):
            return expr.value, expr.value
        for node in bottom_up([expr], known=self._known):
            self._spend(_STEPS_A_NODE)
            try:
                value = _enclose(node, [self._known[arg] for arg in node.args])
            except mpmath.libmp.ComplexResult:
                raise UndefinedError from None
            self._known[node] = _require_moderate(value)
        lo, hi = self._known[expr]._mpi_
        return _decimal(lo, ROUND_FLOOR), _decimal(hi, ROUND_CEILING)


@cache
def _intervals() -> Any:
    context = mpmath.MPIntervalContext()
    context.prec = _BITS
    return context


def _enclose(node: Expr, args: list[Any]) -> Any:
    iv = _intervals()
    if isinstance(node, Constant):
        return iv.mpf(node.value.numerator) / node.value.denominator
    if node.op == "pi":
        return +iv.pi
    if node.op == "inf":
        raise InputError("an interval without an end cannot be used in arithmetic on constants")
    x, y = args[0], args[-1]
    match node.op:
        case "interval":
            return iv.mpf([x.a, max(x.a, y.b)])
        case "+":
            return sum(args)
        case "-":
            return x - y
        case "neg":
            return -x
        case "*":
            return x * y
        case "/":
            return x / _require(y, 0 not in y)
        case "**":
            return _power(x, y, node.args[1].is_integer)
        case "abs":
            return abs(x)
        case "min" | "max":
            choose = min if node.op == "min" else max
            return iv.mpf([choose(x.a, y.a), choose(x.b, y.b)])
        case "sgn":
            return iv.mpf([(end > 0) - (end < 0) for end in (x.a, x.b)])
        case "<" | ">" | ">=":
            return iv.mpf(sorted(int(RELATIONS[node.op](end, 0)) for end in ((x - y).a, (x - y).b)))
        case "not":
            return 1 - x
        case "element":  # a sign, whose argument has been found to be defined
            return y
        case "sqrt":
            return iv.sqrt(iv.mpf([max(0, x.a), _require(x.b, x.b >= 0)]))
        case "log":
            return iv.log(_require(x, x.a > 0))
        case "exp":
            return _exp(x)
        case "sinh":
            return (_exp(x) - _exp(-x)) / 2
        case "cosh":
            least, most = ((_exp(end) + _exp(-end)) / 2 for end in (abs(x).a, abs(x).b))
            return iv.mpf([least.a, most.b])
        case "tanh":
            ends = [1 - 2 / (iv.exp(2 * max(-_BITS, min(end, _BITS))) + 1) for end in (x.a, x.b)]  # ±1 beyond those
            return iv.mpf([-1 if x.a < -_BITS else ends[0].a, 1 if x.b > _BITS else ends[1].b])
        case "tan":
            return iv.tan(_require(x, 0 not in iv.cos(x)))
    return getattr(iv, node.op)(x)


def _power(base: Any, exponent: Any, is_whole: bool) -> Any:
    iv = _intervals()
    if is_whole and exponent.a == exponent.b:
        if abs(exponent.a) > _LARGEST_EXPONENT:
            raise _OutOfRangeError
        return _require(base, exponent.a >= 0 or 0 not in base) ** int(exponent.a)
    if base.a > 0:
        return _exp(exponent * iv.log(base))
    _require(base, base.b >= 0 and exponent.a > 0)
    return iv.mpf([0, _exp(exponent * iv.log(base.b)).b if base.b > 0 else 0])


def _exp(x: Any) -> Any:
    if abs(x).b > _LARGEST_LOGARITHM:
        raise _OutOfRangeError
    return _intervals().exp(x)


def _require(value: Any, is_defined: bool) -> Any:
    if not is_defined:
        raise UndefinedError
    return value


def _require_moderate(value: Any) -> Any:
    for end in value._mpi_:
        _, mantissa, exponent, bits = end
        if end != mpmath.libmp.fzero and (not mantissa or abs(exponent + bits) > _LARGEST_MAGNITUDE_BITS):
            raise _OutOfRangeError
    return value


def _decimal(end: Any, rounding: str) -> Exact:
    value = Fraction(*mpmath.libmp.to_rational(end))
    return exact(Context(_DIGITS, rounding).divide(value.numerator, value.denominator))
