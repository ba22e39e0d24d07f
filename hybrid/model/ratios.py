"""Exact values of rational expressions, on pairs of integers. Reducing a fraction at each step costs far more."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ..base.checkpoint import checkpoint
from .expression import Constant, Expr, Variable
from .numbers import Exact
from .sparse import SparseRow

Ratio: TypeAlias = tuple[int, int]  # the second is positive; they may have a common factor

_LONGEST = 4096  # bits
_HIGHEST_POWER = 64
_NODES_BETWEEN_CHECKPOINTS = 64
_RATIONAL = frozenset({"+", "-", "*", "/", "**", "neg", "abs"})


class Ratios:
    def __init__(self, point: Mapping[Variable, Exact]) -> None:
        self._point = point
        self._known: dict[Expr, Any] = {}  # a ratio, or None

    def of(self, root: Expr) -> Ratio | None:
        """None if it has another operation, is undefined, or needs long numbers."""
        known, stack = self._known, [root]
        while stack:
            node = stack.pop()
            if node in known:
                continue
            if type(node) is Variable:
                ratio: Ratio | None = self._point[node].as_integer_ratio()
            elif type(node) is Constant:
                ratio = node.value.as_integer_ratio()
            elif type(node) is SparseRow:
                ratio = self._of_row(node)
            elif node.op not in _RATIONAL:
                ratio = None
            elif False in (args := [known.get(arg, False) for arg in node.args]):
                stack.append(node)
                stack += node.args
                continue
            else:
                ratio = None if None in args else _operate(node, args)
            known[node] = None if ratio is None or (abs(ratio[0]) | ratio[1]).bit_length() > _LONGEST else ratio
            if not len(known) % _NODES_BETWEEN_CHECKPOINTS:
                checkpoint(_NODES_BETWEEN_CHECKPOINTS)
        found: Ratio | None = known[root]
        return found

    def _of_row(self, row: SparseRow) -> Ratio | None:
        checkpoint(len(row.weights))
        known, products = self._known, []
        for term, weight in row.weights.items():
            if (value := known.get(term) or self.of(term)) is None:
                return None
            if value[0]:
                top, bottom = weight.as_integer_ratio()
                products.append((top * value[0], bottom * value[1]))
        return _sum(products)


def _operate(node: Expr, args: list[Ratio]) -> Ratio | None:
    op = node.op
    if op == "+":
        return _sum(args)
    (a, b), (c, d) = args[0], args[-1]
    if op == "*":
        return (a * c, b * d) if a and c else (0, 1)
    if op == "-":
        return (a - c, b) if b == d else _sum([(a, b), (-c, d)])
    if op == "/":
        return None if not c else (a * d, b * c) if c > 0 else (-a * d, -b * c)
    if op == "**":
        return (a**c, b**c) if node.args[1].is_integer and d == 1 and 0 <= c <= _HIGHEST_POWER else None
    return -a if op == "neg" else abs(a), b


def _sum(terms: Iterable[Ratio]) -> Ratio | None:
    tops: dict[int, int] = {}  # by denominator
    for top, bottom in terms:
        tops[bottom] = tops.get(bottom, 0) + top
    if len(tops) == 1:
        return tops[bottom], bottom
    common = 1
    for bottom in tops:
        if (common := math.lcm(common, bottom)).bit_length() > _LONGEST:
            return None
    return sum([top * (common // bottom) for bottom, top in tops.items()]), common
