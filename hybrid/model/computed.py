"""Computed numbers such as 1.1 * 900: how a file shows one, and where its noise is not forgiven."""

import math
from fractions import Fraction

from .constraints import STRICT, Comparison, Constraint
from .expression import Constant, constant, exact_constant
from .logic import Logic
from .numbers import Exact, Number, exact, is_infinite, is_long_decimal, is_near_simple_fraction, magnitude

_NEAR = Fraction(2, 10**13)  # the noise of a comparison of two equal terms


def written(number: Number) -> Constant:
    """The constant for a number of a file. That is a decimal or a double, so its value tells its digits."""
    if not isinstance(number, Fraction) or number.denominator == 1:
        return constant(number)
    return exact_constant(number, is_long_decimal(number))


def whole_bound(bound: Number | None, is_upper: bool) -> int | None:
    """The integer that a computed bound shuts out by no more than its noise, as 0.29 * 100 does 29."""
    if bound is None or isinstance(bound, int) or is_infinite(bound) or not written(bound).looks_computed:
        return None
    value = exact(bound)
    beyond = math.ceil(value) if is_upper else math.floor(value)
    return beyond if magnitude(beyond - value) <= _NEAR * magnitude(value) else None


def unforgiven_number(constraint: Constraint) -> Exact | None:
    """A computed number whose noise may decide a comparison of discrete variables that is strict, or negated."""
    stack, seen = [(constraint, True)], set[tuple[int, bool]]()
    while stack:
        node, must_hold = stack.pop()
        if node.computed_float is None or (id(node), must_hold) in seen:
            continue
        seen.add((id(node), must_hold))
        if isinstance(node, Logic):
            stack += [(arg, must_hold != (node.op == "not")) for arg in reversed(node.args)]
        is_strict = isinstance(node, Comparison) and node.is_exact and (node.op in STRICT) == must_hold
        # Measured data has many digits too, but no point then lies just on an inequality's edge.
        if is_strict and (node.op in ("==", "!=") or is_near_simple_fraction(node.computed_float)):
            return node.computed_float
    return None
