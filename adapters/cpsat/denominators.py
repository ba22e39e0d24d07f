"""Clears the denominators of a comparison, as a user must before CP-SAT will take it."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ...model.constraints import Comparison, compare
from ...model.expression import Constant, Expr, apply, constant
from ...model.linear import is_linear_step, linear_form
from ...model.ranges import IntegerRanges
from ...model.walk import bottom_up

_ONE: Expr = constant(1)


class Cleared(NamedTuple):
    """The original holds exactly where `comparison` and all the `conditions` do."""

    comparison: Comparison
    conditions: list[Comparison]  # that no divisor is 0


class _Ratio(NamedTuple):
    top: Expr
    bottom: Expr = _ONE  # positive wherever the ratio is defined


class Clearer:
    """A division by something of unknown sign stays as it is."""

    def __init__(self) -> None:
        self._ranges = IntegerRanges()

    def clear(self, comparison: Comparison) -> Cleared:
        ratios: dict[Expr, _Ratio] = {}
        conditions: list[Comparison] = []
        for node in bottom_up(comparison.args):
            ratios[node] = self._ratio(node, [ratios[arg] for arg in node.args], conditions) or _Ratio(node)
        (left, right), _ = _over_one_bottom([ratios[side] for side in comparison.args])
        return Cleared(compare(comparison.op, left, right, comparison.name), conditions)

    def _ratio(self, node: Expr, args: list[_Ratio], conditions: list[Comparison]) -> _Ratio | None:
        if node.op == "/" and not is_linear_step(node):
            inverse = self._inverse(args[1], conditions)
            return inverse and _multiply(args[0], inverse)
        if node.op == "**":
            exponent = node.args[1]
            if not isinstance(exponent, Constant) or not exponent.is_integer:
                return None
            base = args[0] if exponent.value >= 0 else self._inverse(args[0], conditions)
            return base and _Ratio(*(part if part is _ONE else part ** abs(int(exponent.value)) for part in base))
        if all(ratio.top is arg and ratio.bottom is _ONE for ratio, arg in zip(args, node.args, strict=True)):
            return None
        match node.op:
            case "*":
                return _multiply(*args)
            case "/":
                return _Ratio(args[0].top / node.args[1], args[0].bottom)
            case "+" | "-" | "neg" | "abs" | "min" | "max":
                tops, bottom = _over_one_bottom(args)
                return _Ratio(apply(node.op, *tops), bottom)
        return None

    def _inverse(self, ratio: _Ratio, conditions: list[Comparison]) -> _Ratio | None:
        form = linear_form(ratio.top)
        spans = [[weight * end for end in self._ranges.of(term)] for term, weight in form.weights.items() if weight]
        lo, hi = form.offset + sum(map(min, spans)), form.offset + sum(map(max, spans))
        if lo < 0 < hi:
            return None
        if lo == 0 or hi == 0:
            conditions.append(compare("!=", ratio.top, 0))
        return _Ratio(ratio.bottom, ratio.top) if lo >= 0 else _Ratio(-ratio.bottom, -ratio.top)


def _multiply(left: _Ratio, right: _Ratio) -> _Ratio:
    return _Ratio(_times(left.top, right.top), _times(left.bottom, right.bottom))


def _over_one_bottom(ratios: Sequence[_Ratio]) -> tuple[list[Expr], Expr]:
    """Each top is multiplied by the bottoms before and after its own, so the products stay linear in number."""
    bottoms = list(dict.fromkeys(ratio.bottom for ratio in ratios))
    before = list(accumulate(bottoms, _times, initial=_ONE))
    after = list(accumulate(reversed(bottoms), _times, initial=_ONE))[::-1]
    others = {bottom: _times(before[k], after[k + 1]) for k, bottom in enumerate(bottoms)}
    return [_times(ratio.top, others[ratio.bottom]) for ratio in ratios], before[-1]


def _times(left: Expr, right: Expr) -> Expr:
    return left if right is _ONE else right if left is _ONE else left * right
