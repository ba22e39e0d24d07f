"""Encloses a node at one point to far more digits than doubles hold, so that a close call can be told."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import mpmath

from ..compile.graph import GraphBuilder
from ..compile.monomials import nodes_below
from ..compile.values import compute
from ..model.numbers import Exact, bit_length, magnitude
from .fraction_simplex import Budget

Ends: TypeAlias = tuple[Exact, Exact]

_GUARD_BITS = 64  # of mpmath's result are not relied on
_LARGEST_ARGUMENT = 10**5
_INF = float("inf")
# The functions that are monotone on their domains, with the open interval that those hold.
_MONOTONE: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("exp", "atan", "sinh", "tanh", "asinh", "erf"), (-_INF, _INF)),
    **dict.fromkeys(("sqrt", "log", "log10"), (0, _INF)),
    **dict.fromkeys(("asin", "acos", "atanh"), (-1, 1)),
    "acosh": (1 + 2.0**-40, _INF),  # nearer to 1, mpmath cancels more than the guard bits
}


class NotEnclosedError(Exception):
    """The node may be undefined, or is too large, or has a variable that is not fixed."""


@cache
def _context(bits: int) -> Any:
    context = mpmath.MPContext()
    context.prec = bits + _GUARD_BITS
    return context


class Precise:
    def __init__(self, graph: GraphBuilder, point: Mapping[int, Exact], bits: int, budget: Budget) -> None:
        self._graph, self._bits, self._mp, self._budget = graph, bits, _context(bits), budget
        self._known: dict[int, Ends] = {k: (value, value) for k, value in point.items()}

    def of(self, root: int) -> Ends:
        for node in nodes_below(root, self._known, self._graph.arguments_of):
            self._budget.spend(10 + self._bits / 50)
            lo, hi = self._enclosed(node)
            self._known[node] = (self._shortened(lo, -1), self._shortened(hi, 1))
        return self._known[root]

    def _enclosed(self, node: int) -> Ends:
        name, a, b = self._graph.operation_of(node)
        if name == "+":
            weights, offset = self._graph.terms_of(node)
            terms = [_product((weight, weight), self._known[k]) for k, weight in weights.items()]
            return offset + sum(lo for lo, _ in terms), offset + sum(hi for _, hi in terms)
        if name in ("variable", "pi"):
            return self._around(+self._mp.pi) if name == "pi" else _fail()
        first = self._known[a]
        if name == "power":
            return self._whole_power(first, b)
        second = self._known[b]
        if name in ("*", "/"):
            return _product(first, second if name == "*" else _inverse(second))
        if name in ("min", "max"):
            pick = min if name == "min" else max
            return pick(first[0], second[0]), pick(first[1], second[1])
        if name == "**whole" and second[0] == second[1]:
            return self._whole_power(first, int(second[0]))
        if name in ("**", "xlogx"):
            logarithm = _product(second, self._function("log", first))
            return self._function("exp", logarithm) if name == "**" else logarithm
        if name in ("//", "%") and first[0] == first[1] and second[0] == second[1] != 0:
            value = first[0] // second[0] if name == "//" else first[0] % second[0]
            return value, value
        return self._function(name, first)

    def _function(self, name: str, x: Ends) -> Ends:
        if name in ("floor", "ceil", "sign"):
            lo, hi = (compute(name, [end]) for end in x)
            return (lo, hi) if isinstance(lo, int) and isinstance(hi, int) else _fail()
        if name == "abs":
            return max(0, x[0], -x[1]), max(-x[0], x[1])
        if name == "tan":
            return _product(self._function("sin", x), _inverse(self._function("cos", x)))
        if name in ("exp", "sinh", "cosh", "erf", "sin", "cos") and max(-x[0], x[1]) > _LARGEST_ARGUMENT:
            return _fail()
        below, above = self._rounded(x[0], "f"), self._rounded(x[1], "c")
        if name in ("sin", "cos"):  # their slope is at most 1
            (lo, hi), width = self._around(getattr(self._mp, name)(below)), x[1] - _fraction(below)
            return lo - width, hi + width
        if name == "cosh":
            rising, falling = self._function("exp", x), self._function("exp", (-x[1], -x[0]))
            return Fraction(rising[0] + falling[0], 2), Fraction(rising[1] + falling[1], 2)
        if name not in _MONOTONE or not _MONOTONE[name][0] < below <= above < _MONOTONE[name][1]:
            return _fail()
        found = [end for argument in (below, above) for end in self._around(getattr(self._mp, name)(argument))]
        return min(found), max(found)

    def _whole_power(self, x: Ends, exponent: int) -> Ends:
        if abs(exponent) * max(map(bit_length, x)) > 64 * self._bits:
            return _fail()
        base = _inverse(x) if exponent < 0 else x
        powers = [end ** abs(exponent) for end in (*base, *([0] if base[0] < 0 < base[1] else []))]
        return min(powers), max(powers)

    def _around(self, value: Any) -> Ends:
        middle = _fraction(value)
        radius = Fraction(magnitude(middle), 2**self._bits)
        return middle - radius, middle + radius

    def _rounded(self, value: Exact, way: str) -> Any:
        """Down for "f", and up for "c"."""
        return self._mp.fdiv(value.numerator, value.denominator, rounding=way)

    def _shortened(self, value: Exact, way: int) -> Exact:
        is_short = bit_length(value) <= 4 * self._bits
        return value if is_short else _fraction(self._rounded(value, "c" if way > 0 else "f"))


def _fraction(value: Any) -> Exact:
    sign, mantissa, exponent, _ = value._mpf_
    if abs(exponent) > 4 * _LARGEST_ARGUMENT:
        raise NotEnclosedError
    return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)


def _product(a: Ends, b: Ends) -> Ends:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def _inverse(x: Ends) -> Ends:
    return _fail() if x[0] <= 0 <= x[1] else (Fraction(1, x[1]), Fraction(1, x[0]))


def _fail() -> Ends:
    raise NotEnclosedError
