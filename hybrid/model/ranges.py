"""Cheap, exact bounds on integer expressions, so that the variables that presolve makes get finite domains."""

import math
from typing import TypeAlias

from .._kernel import Interval
from .constraints import Constraint
from .enclosures import Enclosures
from .expression import STEPS, Constant, Expr, Variable
from .linear import linear_form
from .numbers import LARGEST_INTEGER
from .walk import bottom_up

Range: TypeAlias = tuple[float, float]  # Python integers, or infinities

_UNKNOWN: Range = (-math.inf, math.inf)


class IntegerRanges:
    def __init__(self) -> None:
        self._known: dict[Expr, Range] = {}
        self._enclosures = Enclosures()

    def of(self, expr: Expr) -> Range:
        """Infinite at an end that is unknown or beyond 2**53, and for an expression that is not integer-valued."""
        for node in bottom_up([expr], known=self._known, enter=lambda node: node.is_integer):
            if node.op in (*STEPS, "//", "%") and node.is_integer:
                lo, hi = _of_rounded_sum(node) or _whole(self.enclosure(node))
            else:
                lo, hi = _range(node, [self._known[arg] for arg in node.args]) if node.is_integer else _UNKNOWN
            self._known[node] = (
                lo if abs(lo) <= LARGEST_INTEGER else -math.inf,
                hi if abs(hi) <= LARGEST_INTEGER else math.inf,
            )
        return self._known[expr]

    def enclosure(self, expr: Expr) -> Interval:
        """Of any expression, integer-valued or not."""
        return self._enclosures.of(expr)


def _of_rounded_sum(node: Expr) -> Range | None:
    """Exactly, since decimals often put a bound right on a jump: ceil(x / 0.3) is at most 3 for x up to 0.9."""
    if node.op not in ("floor", "ceil"):
        return None
    form = linear_form(node.args[0])
    lo = hi = form.offset
    for term, weight in form.weights.items():
        if not isinstance(term, Variable) or term.lo is None or term.hi is None:
            return None
        lo, hi = lo + weight * (term.lo if weight > 0 else term.hi), hi + weight * (term.hi if weight > 0 else term.lo)
    return (math.floor(lo), math.floor(hi)) if node.op == "floor" else (math.ceil(lo), math.ceil(hi))


def _whole(span: Interval) -> Range:
    """Any range holds the values of a term that has none."""
    lo, hi = (0.0, 0.0) if span.is_empty else (span.lo, span.hi)
    return math.floor(lo) if math.isfinite(lo) else lo, math.ceil(hi) if math.isfinite(hi) else hi


def _range(node: Expr, args: list[Range]) -> Range:
    if isinstance(node, Constant):
        return int(node.value), int(node.value)
    if isinstance(node, Variable):
        return -math.inf if node.lo is None else int(node.lo), math.inf if node.hi is None else int(node.hi)
    if isinstance(node, Constraint):
        return 0, 1
    lows, highs = [lo for lo, _ in args], [hi for _, hi in args]
    match node.op:
        case "+":
            return sum(lows), sum(highs)
        case "-":
            return lows[0] - highs[1], highs[0] - lows[1]
        case "neg":
            return -highs[0], -lows[0]
        case "abs":
            return max(0, lows[0], -highs[0]), max(-lows[0], highs[0])
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "element":
            return min(lows[1:]), max(highs[1:])
        case "*":
            corners = [a * b if a and b else 0 for a in args[0] for b in args[1]]
            return min(corners), max(corners)
        case "**" if highs[1] <= 64:
            largest = max(1, -lows[0], highs[0]) ** highs[1]
            return 0 if lows[0] >= 0 else -largest, largest
    return _UNKNOWN
