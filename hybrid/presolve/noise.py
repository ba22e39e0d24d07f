"""Widens the comparisons of discrete variables by the noise of their computed numbers."""

import math
from fractions import Fraction

from ..model.constraints import NEGATED, STRICT, Comparison, Constraint, compare
from ..model.expression import Constant, Expr, constant
from ..model.logic import Logic, all_of, any_of, negation
from ..model.noise import NOISE, is_noisy, size_of_terms
from ..model.numbers import Exact, magnitude
from ..model.ranges import IntegerRanges
from ..model.walk import bottom_up

_LARGEST_TERM = 10**6  # beyond, one margin for all points would let in many that the check refuses


def widen(root: Constraint) -> Constraint:
    """A constraint that holds wherever the check forgives this one its noise. The same one if it has none."""
    if root.computed_float is None or (isinstance(root, Comparison) and not is_noisy(root)):
        return root
    # For each node: one that is true more often, and one that is false more often.
    variants: dict[Expr, tuple[Constraint, Constraint]] = {}
    for node in bottom_up([root], enter=lambda node: isinstance(node, Logic) and node.computed_float is not None):
        assert isinstance(node, Constraint)
        if isinstance(node, Comparison) and is_noisy(node):
            variants[node] = (node, _loosened(node)) if node.op in STRICT else (_loosened(node), node)
        elif isinstance(node, Logic) and node.computed_float is not None:
            variants[node] = (_rebuilt(node, variants, 0), _rebuilt(node, variants, 1))
        else:
            variants[node] = (node, node)
    return variants[root][0]


def _rebuilt(node: Logic, variants: dict[Expr, tuple[Constraint, Constraint]], side: int) -> Constraint:
    args = [variants[arg][side != (node.op == "not")] for arg in node.args]
    if all(new is old for new, old in zip(args, node.args, strict=True)):
        return node
    return negation(args[0]) if node.op == "not" else all_of(args) if node.op == "and" else any_of(args)


def _loosened(comparison: Comparison) -> Constraint:
    """A strict comparison is false more often, and any other is true more often."""
    is_strict = comparison.op in STRICT
    op = NEGATED[comparison.op] if is_strict else comparison.op
    margin, (left, right) = margin_of(comparison), comparison.args
    sides = []
    for side, shift in (("<=", margin), (">=", -margin)):
        if op in (side, "=="):
            # A limit stays a number, since it sets the scale of the slack.
            args = (left - shift, right) if isinstance(right, Constant) else (left, right + shift)
            sides.append(compare(NEGATED[side] if is_strict else side, *args))
    return any_of(sides) if is_strict else all_of(sides)


def margin_of(comparison: Comparison) -> Expr:
    """A number if the terms are bounded, so that whole weights stay whole."""
    size = size_of_terms(comparison)
    ranges = IntegerRanges()
    most: dict[Expr, Exact] = {}
    for node in bottom_up([size], enter=lambda node: node.op != "abs"):
        if isinstance(node, Constant):
            most[node] = node.value
        elif node.op in ("+", "*", "/"):
            parts = [most[arg] for arg in node.args]
            most[node] = sum(parts) if node.op == "+" else math.prod(parts) if node.op == "*" else Fraction(*parts)
        elif (largest := _largest(node.args[0] if node.args else node, ranges)) is not None:
            most[node] = largest
        else:
            return NOISE * size
    return constant(NOISE * most[size])


def _largest(term: Expr, ranges: IntegerRanges) -> Exact | None:
    if values := getattr(term, "values", None):
        largest: Exact | float = max(map(magnitude, values))
    else:
        largest = max(map(abs, ranges.of(term)))
    return Fraction(largest) if largest <= _LARGEST_TERM else None
