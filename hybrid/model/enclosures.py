"""Encloses the values of an expression within the bounds of its variables."""

import math
import operator
from collections.abc import Callable
from functools import reduce

from .._kernel import Interval, interval
from .constraints import Constraint
from .expression import Constant, Expr, Variable
from .numbers import double_above, double_below, enclose
from .walk import bottom_up

_FROM_ZERO = Interval(0, math.inf)
_FOLDS: dict[str, Callable[[Interval, Interval], Interval]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "min": interval.min,
    "max": interval.max,
}


class Enclosures:
    def __init__(self) -> None:
        self.known: dict[Expr, Interval] = {}

    def of(self, expr: Expr) -> Interval:
        """Holds its value wherever it has one."""
        for node in bottom_up([expr], known=self.known, enter=lambda node: not isinstance(node, Constraint)):
            is_truth = isinstance(node, Constraint)
            self.known[node] = Interval(0, 1) if is_truth else _range(node, [self.known[arg] for arg in node.args])
        return self.known[expr]


def hull(*spans: Interval) -> Interval:
    kept = [span for span in spans if not span.is_empty]
    return Interval(min(span.lo for span in kept), max(span.hi for span in kept)) if kept else Interval.empty()


def _range(node: Expr, args: list[Interval]) -> Interval:
    if isinstance(node, Constant):
        return Interval(*enclose(node.value))
    if isinstance(node, Variable):
        return Interval(double_below(node.lo), double_above(node.hi))
    if node.op == "element":
        return hull(*args[1:])
    if node.op == "%" and node.is_integer:  # a whole remainder stays 1 short of the divisor
        return (args[0] % args[1]) & hull(Interval(0), (args[1] - 1) & _FROM_ZERO, (args[1] + 1) & -_FROM_ZERO)
    if node.op in ("/", "//") and node.args[1].is_integer:
        return hull(*(_FOLDS[node.op](args[0], side) for side in _without_zero(args[1])))
    if node.op in _FOLDS:
        return reduce(_FOLDS[node.op], args)
    if node.op == "neg":
        return -args[0]
    if node.op == "**" and node.args[0].is_integer:
        at_zero = Interval(0, 1) if args[0].lo <= 0 <= args[0].hi else Interval.empty()
        return hull(at_zero, *(_power(side, args[1], node.args[1].is_integer) for side in _without_zero(args[0])))
    if node.op == "**":
        return _power(args[0], args[1], node.args[1].is_integer)
    span: Interval = getattr(interval, node.op)(*args)
    return span


def _without_zero(span: Interval) -> list[Interval]:
    """An integer stays a whole step away from a pole at 0, so what is built on it has finite bounds."""
    return [span & Interval(-math.inf, -1), span & Interval(1, math.inf)]


def _power(base: Interval, exponent: Interval, is_whole: bool) -> Interval:
    if is_whole and exponent.lo == exponent.hi and abs(exponent.lo) < 2**31:
        return base ** int(exponent.lo)
    span = interval.exp(exponent * interval.log(interval.abs(base) if is_whole else base))
    if base.lo <= 0 <= base.hi:
        span = hull(span, Interval(0, int(is_whole)))
    return hull(span, -span) if is_whole and base.lo < 0 else span
