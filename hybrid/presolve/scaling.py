"""Whole coefficients for a sum of integer terms."""

import math
from collections.abc import Iterable
from fractions import Fraction

from ..model.numbers import Exact, magnitude, whole_if_possible


def common_step(weights: Iterable[Exact], largest_multiple: int) -> Exact | None:
    """The greatest number that divides every weight, unless some weight is over `largest_multiple` times it."""
    listed = [weight for weight in weights if weight]
    if not listed:
        return None
    if all(type(weight) is int for weight in listed):
        whole = math.gcd(*map(int, listed))
        return whole if max(max(listed), -min(listed)) <= whole * largest_multiple else None
    step = Fraction(math.gcd(*(w.numerator for w in listed)), math.lcm(*{w.denominator for w in listed}))
    return whole_if_possible(step) if max(map(magnitude, listed)) <= step * largest_multiple else None
