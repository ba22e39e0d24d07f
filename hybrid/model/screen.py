"""The check's first look, in doubles with a bound on their error. What it cannot tell is evaluated exactly.

It only ever says that a comparison holds with the tolerance, or that a term is defined, and only where that is so.
"""

import math
from collections.abc import Callable, Mapping
from operator import mul
from typing import Any, TypeAlias

from ..base.checkpoint import checkpoint
from .constraints import STRICT, Comparison, Constraint
from .expression import Constant, Expr, Variable
from .numbers import Exact
from .sparse import SparseRow

Ball: TypeAlias = tuple[float, float]  # the true value is within the second of the first

_ROUNDING = 2.0**-50  # relative: eight times that of one operation
_LIBRARY = 2.0**-40  # the same for a function of the C library
_UNDERFLOW = 2.0**-500  # absolute; a product of two radii still does not underflow
_LARGEST = 2.0**200  # so that no product overflows, or magnifies an underflow
_OUTWARD = 1 + 2.0**-20  # pays for the rounding of a radius itself
_TOLERANCE = 0.99e-6  # a little short of the check's
_LARGEST_ANGLE = 1e6
_LARGEST_EXPONENT = 1000
_NODES_BETWEEN_CHECKPOINTS = 256
_UNKNOWN: Ball = (math.nan, math.nan)  # which spreads to all that is built on it, and fails each comparison

# Each is monotone on its domain, which is an interval, and raises ValueError outside.
_MONOTONE: dict[str, Callable[[float], float]] = {
    name: getattr(math, name) for name in ("sqrt", "exp", "log", "log10", "asin", "acos", "atan", "sinh", "tanh", "erf")
}


class Screen:
    def __init__(self, point: Mapping[Variable, Exact]) -> None:
        self._point = point
        self._balls: dict[Expr, Ball] = {}

    def passes(self, constraint: Constraint) -> bool:
        """True only if it certainly passes the check."""
        if type(constraint) is not Comparison:
            return False
        checkpoint()
        (left, right), op = constraint.args, constraint.op
        (a, radius_a), (b, radius_b) = self._ball(left), self._ball(right)
        excess = abs(a - b) if op in ("==", "!=") else a - b if op[0] == "<" else b - a
        radius = (radius_a + radius_b + _ROUNDING * abs(excess)) * _OUTWARD
        if op == "!=":
            return excess > radius
        if constraint.is_exact or op in STRICT:
            return excess < -radius
        scale = max(1.0, abs(a) if type(left) is Constant else 0, abs(b) if type(right) is Constant else 0)
        return excess + radius < _TOLERANCE * scale

    def is_defined(self, expr: Expr) -> bool:
        """True only if it certainly is."""
        return not math.isnan(self._ball(expr)[0])

    def _ball(self, root: Expr) -> Ball:
        if not root._is_simple:
            return _UNKNOWN
        balls, stack = self._balls, [root]
        while stack:
            if (node := stack.pop()) in balls:
                continue
            try:
                if type(node) is Variable:
                    ball = _of_number(self._point[node])
                elif type(node) is Constant:
                    ball = _of_number(node.value)
                elif type(node) is SparseRow:
                    ball = self._of_row(node)
                elif None in (args := list(map(balls.get, node.args))):
                    stack.append(node)
                    stack += node.args
                    continue
                else:
                    value, radius = _operate(node, args)
                    ball = value, (radius + _ROUNDING * abs(value) + _UNDERFLOW) * _OUTWARD
            except (ArithmeticError, ValueError):
                ball = _UNKNOWN
            balls[node] = ball if abs(ball[0]) + ball[1] < _LARGEST else _UNKNOWN
            if not len(balls) % _NODES_BETWEEN_CHECKPOINTS:
                checkpoint(_NODES_BETWEEN_CHECKPOINTS)
        return balls[root]

    def _of_row(self, row: SparseRow) -> Ball:
        """Each product has three roundings, and the sum one. An underflow counts for less than the absolute term."""
        checkpoint(len(row.weights))
        weights, balls = row.doubles, self._balls
        if max(map(abs, weights)) > _LARGEST:
            return _UNKNOWN
        products = list(map(mul, weights, [(balls.get(term) or self._of_variable(term))[0] for term in row.weights]))
        return math.fsum(products), _ROUNDING * math.fsum(map(abs, products)) + _UNDERFLOW

    def _of_variable(self, variable: Any) -> Ball:
        ball = _of_number(self._point[variable])
        self._balls[variable] = ball = ball if abs(ball[0]) < _LARGEST else _UNKNOWN
        return ball


def _of_number(number: Exact) -> Ball:
    top, bottom = number.as_integer_ratio()
    value = top / bottom
    return value, _ROUNDING * abs(value) + _UNDERFLOW if top else 0.0


def _operate(node: Expr, args: list[Any]) -> Ball:
    """Without the last rounding of the value."""
    op = node.op
    if op == "+":
        values, radii = zip(*args, strict=True)
        return math.fsum(values), math.fsum(radii)
    if not args:
        return (math.pi, 0.0) if op == "pi" else _UNKNOWN
    (a, radius_a), (b, radius_b) = args[0], args[-1]
    if math.isnan(a + b):
        return _UNKNOWN
    if op == "*":
        return a * b, abs(a) * radius_b + abs(b) * radius_a + radius_a * radius_b
    if op == "-":
        return a - b, radius_a + radius_b
    if op in ("neg", "abs"):
        return -a if op == "neg" else abs(a), radius_a
    if op == "/" and abs(b) > 2 * radius_b + _UNDERFLOW:
        return a / b, 2 * (radius_a + (abs(a / b) + _UNDERFLOW) * radius_b) / abs(b)
    if op == "**" and isinstance(exponent := node.args[1], Constant) and abs(b) < _LARGEST_EXPONENT:
        return _power(args[0], b, exponent.is_integer)
    if op in ("sin", "cos") and abs(a) < _LARGEST_ANGLE:
        return math.sin(a) if op == "sin" else math.cos(a), radius_a + _LIBRARY
    return _between(*map(_MONOTONE[op], _ends(args[0]))) if op in _MONOTONE else _UNKNOWN


def _power(base: Ball, exponent: float, is_whole: bool) -> Ball:
    lo, hi = _ends(base)
    if lo > 0 or (hi < 0 and is_whole):
        # Rounding the exponent changes a power within the doubles' range by under 750 * 2**-53 of itself.
        return _between(math.pow(lo, exponent), math.pow(hi, exponent))
    if exponent > 0 and (is_whole or lo == hi == 0):
        return 0.0, 2 * math.pow(max(-lo, hi), exponent)
    return _UNKNOWN


def _ends(ball: Ball) -> tuple[float, float]:
    value, radius = ball
    reach = (radius + _ROUNDING * abs(value)) * _OUTWARD
    return value - reach, value + reach


def _between(first: float, second: float) -> Ball:
    """From the library's values of a monotone function at two ends."""
    return first, abs(second - first) + _LIBRARY * (abs(first) + abs(second))
