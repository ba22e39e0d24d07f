"""What comparisons ask of one node: their limits in exact arithmetic, and rounded for the kernel."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .. import _kernel
from ..model.constraints import STRICT, Constraint
from ..model.numbers import Exact, enclose, enclose_ratio, nearest_double

_Ends = tuple[float, float]
_ENTIRE, _EMPTY = (-math.inf, math.inf), (math.inf, -math.inf)


class Span(NamedTuple):
    """`outer` loses no solution, and `inner` admits only solutions."""

    outer: _Ends
    inner: _Ends
    strict: _Ends  # the node is strictly between these
    exact_limits: tuple[
        tuple[Exact, bool, bool], ...
    ]  # (value, is lower, is strict): at most one a side, the lower first
    equals: _Ends | None  # for an equation. No limit is strict at that value, or the row would be empty

    def __and__(self, other: "Span") -> "Span":
        limits = self.exact_limits + other.exact_limits
        # Of many limits on one side, the tightest stays: a strict one at a tie.
        lower = [max(own)] if (own := [limit for limit in limits if limit[1]]) else []
        upper = [min(own, key=_looseness)] if (own := [limit for limit in limits if not limit[1]]) else []
        equals = enclose(lower[0][0]) if lower and upper and lower[0][0] == upper[0][0] else None
        outer, inner, strict = ((max(a[0], b[0]), min(a[1], b[1])) for a, b in zip(self[:3], other[:3], strict=True))
        return Span(outer, inner, strict, (*lower, *upper), equals)

    def row(self) -> _kernel.Row:
        if self.strict != _ENTIRE:  # intervals are closed, and would never refute x < y < x
            (least, _, is_above), (most, _, is_below) = self.exact_limits[0], self.exact_limits[-1]
            if len(self.exact_limits) == 2 and least == most and (is_above or is_below):
                return _kernel.Row.within(_EMPTY, _EMPTY, False, False)
        lo, hi = self.outer
        return _kernel.Row.within(self.outer, self.inner, self.strict[0] == lo, self.strict[1] == hi, self.equals)


class Demand:
    """`op value`, for any node. Most rows of a large model share theirs with many others."""

    __slots__ = ("doubles", "is_exact", "op", "row", "scale", "slack", "span", "value")

    def __init__(self, op: str, value: Fraction, scale: Exact, is_exact: bool, on_integer: bool, slack: Exact) -> None:
        """`slack` is the solve's, and `scale` multiplies each tolerance."""
        self.op, self.value, self.scale, self.is_exact = op, value, scale, is_exact
        self.slack: Exact = 0 if is_exact or op in STRICT else slack if scale == 1 else slack * scale
        self.doubles = nearest_double(value), nearest_double(scale)
        self.span = self._span(on_integer and not self.slack)
        self.row = _kernel.Row.unequal(enclose(value)) if op == "!=" else self.span.row()

    def _span(self, is_whole: bool) -> Span:
        op, value = self.op, self.value
        is_strict = op in STRICT and not is_whole
        (outer_lo, outer_hi), (inner_lo, inner_hi), (strict_lo, strict_hi) = _ENTIRE, _ENTIRE, _ENTIRE
        limits: list[tuple[Exact, bool, bool]] = []
        if op in ("==", ">=", ">"):
            least = (math.floor(value) + 1 if op == ">" else math.ceil(value)) if is_whole else value
            limits.append((least, True, is_strict))
            below, above = enclose(least)
            outer_lo, inner_lo = _shifted(least, -1, self.slack)[0], above
            if is_strict:
                strict_lo, inner_lo = below, math.nextafter(above, math.inf) if below == above else above
        if op in ("==", "<=", "<"):
            most = (math.ceil(value) - 1 if op == "<" else math.floor(value)) if is_whole else value
            limits.append((most, False, is_strict))
            below, above = enclose(most)
            outer_hi, inner_hi = _shifted(most, 1, self.slack)[1], below
            if is_strict:
                strict_hi, inner_hi = above, math.nextafter(below, -math.inf) if below == above else below
        equals = (below, above) if op == "==" and (not is_whole or value.denominator == 1) else None
        return Span((outer_lo, outer_hi), (inner_lo, inner_hi), (strict_lo, strict_hi), tuple(limits), equals)


@dataclass(slots=True)
class Range:
    """All the comparisons of one node."""

    span: Span
    row: _kernel.Row
    comparisons: list[Constraint]

    @property
    def outer(self) -> _Ends:
        return self.span.outer

    @property
    def equals(self) -> _Ends | None:
        return self.span.equals

    def add(self, span: Span, comparison: Constraint) -> None:
        self.span &= span
        self.row = self.span.row()
        self.comparisons.append(comparison)


def _looseness(upper: tuple[Exact, bool, bool]) -> tuple[Exact, bool]:
    return upper[0], not upper[2]


def _shifted(value: Exact, sign: int, slack: Exact) -> _Ends:
    (top, bottom), (above, below) = value.as_integer_ratio(), slack.as_integer_ratio()
    return enclose_ratio(top * below + sign * above * bottom, bottom * below)
