"""Linear conditions on a direction, which say where to look for a ray from a point. They prove nothing.

A term that is not linear is made so by holding still its arguments, or just one factor of a product; or else it is
replaced by its tangent.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .._kernel import Interval
from ..compile.values import Value, compute, enclosure
from ..model.constraints import Comparison, Constraint
from ..model.evaluate import Evaluator
from ..model.expression import Constant, Expr, Variable
from ..model.linear import is_linear_step, linear_form
from ..model.numbers import Exact, magnitude, nearest_double
from ..model.walk import bottom_up
from .grounds import grounds

Row: TypeAlias = dict[int, Exact]  # by column, without zeros
# By variable, or by product whose constant factor is irrational: the slope of that one is only known within bounds.
_Slope: TypeAlias = dict[Expr, Exact]

_MARGIN = 1024  # an irrational factor is widened to 3 digits, so that an LP can tell its two bounds apart
_BOUNDED = frozenset({"sin", "cos", "atan", "tanh", "erf", "sign", "atan2", "%"})


class _Bounds(NamedTuple):
    """The columns that stand below and above the slope of a product with an irrational factor."""

    below: int
    above: int


def can_move(variable: Variable) -> bool:
    return variable.lo is None or variable.hi is None


class Cone:
    """The directions d with `row . d == 0` for the `level` rows and `row . d <= 0` for the `falling` ones."""

    def __init__(self, point: Mapping[Variable, Exact], held_factor: int) -> None:
        """`held_factor` is 0 or 1: the side of a product that is held still when both could move."""
        self.level: list[Row] = []
        self.falling: list[Row] = []
        self.signs: list[set[int]] = []  # those that each column may take, besides 0
        self.columns: dict[Variable, int] = {}
        self.had_choice = False  # holding the other factor would give another cone
        self.is_linear = True  # so tangents would give the same cone
        self._held_factor = held_factor
        self._slopes: dict[Expr, _Slope] = {}
        self._bounds: dict[Expr, _Bounds] = {}
        self._point = point
        self._evaluator = Evaluator(point)
        self._values: dict[Expr, Value] = {}

    def require(self, constraint: Constraint) -> None:
        """Keep to the directions along which it holds at least as well as at the point, and for the same reasons."""
        for part, op in grounds(constraint, self._evaluator):
            if isinstance(part, Comparison):
                self._compare(op, *part.args)
            else:
                for arg in part.args:
                    self._hold(self._slope(arg))

    def _compare(self, op: str, left: Expr, right: Expr) -> None:
        slope = self._slope(left, right)
        if op in ("==", "!="):
            self._hold(slope)
        elif slope:
            self.falling.append(self._above(slope, 1 if op in ("<", "<=") else -1))

    def rate_of(self, expr: Expr) -> Row:
        """A row whose product with a direction of the cone is at least the expression's change per step."""
        return self._above(self._slope(expr), 1)

    def _hold(self, slope: _Slope) -> None:
        if any(key in self._bounds for key in slope):
            self.falling += [self._above(slope, 1), self._above(slope, -1)]
        elif slope:
            self.level.append(self._above(slope, 1))

    def _above(self, slope: _Slope, factor: Exact) -> Row:
        row = {}
        for key, weight in slope.items():
            scaled = weight if factor == 1 else weight * factor
            row[self.columns[key] if isinstance(key, Variable) else self._bounds[key][scaled > 0]] = scaled
        return row

    def _slope(self, expr: Expr, minus: Expr | None = None) -> _Slope:
        terms = linear_form(expr, minus).weights
        for node in bottom_up(terms, known=self._slopes, enter=self._looks_into):
            if isinstance(node, Variable):
                self._slopes[node] = self._variable_slope(node)
            elif not is_linear_step(node):
                self._slopes[node] = self._term_slope(node)
        return self._combine(terms)

    def _looks_into(self, node: Expr) -> bool:
        return True

    def _combine(self, terms: Mapping[Expr, Exact]) -> _Slope:
        slope: _Slope = {}
        for term, factor in terms.items():
            for key, weight in self._slopes[term].items():
                share = factor if weight == 1 else factor * weight
                slope[key] = slope[key] + share if key in slope else share
        return {key: weight for key, weight in slope.items() if weight}

    def _variable_slope(self, variable: Variable) -> _Slope:
        if not can_move(variable):
            return {}
        signs = {sign for sign, bound in ((-1, variable.lo), (1, variable.hi)) if bound is None}
        self.columns[variable] = self._new_column(signs)
        return {variable: 1}

    def _term_slope(self, node: Expr) -> _Slope:
        slopes = self._argument_slopes(node)
        self.is_linear = self.is_linear and not any(slopes)
        if node.op not in ("*", "/"):
            for slope in slopes:
                self._hold(slope)
            return {}
        self.had_choice |= node.op == "*" and all(slopes)
        held = 1 if node.op == "/" or not slopes[1] else self._held_factor if slopes[0] else 0
        self._hold(slopes[held])
        moving = slopes[1 - held]
        if not moving:
            return {}
        factor = self._value(node.args[held])
        if node.op == "/":
            factor = compute("/", [1, factor])
        if isinstance(factor, Interval):
            return self._irrational_multiple(node, factor, moving)
        return {key: weight * factor for key, weight in moving.items()} if factor else {}

    def _argument_slopes(self, node: Expr) -> list[_Slope]:
        return [
            self._slopes[arg] if arg in self._slopes else self._combine(linear_form(arg).weights) for arg in node.args
        ]

    def _irrational_multiple(self, node: Expr, factor: Interval, slope: _Slope) -> _Slope:
        if factor.is_empty or math.isinf(factor.lo) or math.isinf(factor.hi):
            self._hold(slope)
            return {}
        bounds = _Bounds(self._new_column({-1, 1}), self._new_column({-1, 1}))
        for end in (_rounded(factor.lo, math.floor), _rounded(factor.hi, math.ceil)):
            self.falling.append((self._above(slope, end) if end else {}) | {bounds.above: -1})
            self.falling.append((self._above(slope, -end) if end else {}) | {bounds.below: 1})
        self._bounds[node] = bounds
        return {node: 1}

    def _new_column(self, signs: set[int]) -> int:
        self.signs.append(signs)
        return len(self.signs) - 1

    def _value(self, expr: Expr) -> Value:
        """At the point: exact if it is rational and of a workable size, else enclosed."""
        for node in bottom_up([expr], known=self._values):
            if isinstance(node, Variable | Constant):
                self._values[node] = self._point[node] if isinstance(node, Variable) else node.value
            else:
                self._values[node] = compute(node.op, [self._values[arg] for arg in node.args])
        return self._values[expr]


class TangentCone(Cone):
    """Far out, a term mostly goes on the way that it is going. A truth value or a bounded term goes nowhere."""

    def __init__(self, point: Mapping[Variable, Exact]) -> None:
        super().__init__(point, 0)

    def _looks_into(self, node: Expr) -> bool:
        return not isinstance(node, Constraint) and node.op not in _BOUNDED

    def _term_slope(self, node: Expr) -> _Slope:
        slope: _Slope = {}
        if not self._looks_into(node):
            return slope
        for k, inner in enumerate(self._argument_slopes(node)):
            factor = self._derivative(node, k) if inner else 0
            for key, weight in inner.items():
                slope[key] = slope.get(key, 0) + factor * weight
        return {key: weight for key, weight in slope.items() if weight}

    def _derivative(self, node: Expr, k: int) -> Exact:
        """Along one argument, to three digits."""
        values = [self._evaluator.value(arg) for arg in node.args]
        if node.op == "element":
            return int(k - 1 == values[0])
        here = values[k]
        if here is None or None in values:
            return 0
        step = (
            1 if node.op in ("floor", "ceil", "//") or (node.op == "**" and k) else magnitude(here) / Fraction(_MARGIN)
        )
        before, after = (enclosure(compute(node.op, [*values[:k], x, *values[k + 1 :]])) for x in (here, here + step))
        rate = (after.lo - before.lo) / nearest_double(step) if nearest_double(step) else 0.0
        return _rounded(rate, round) if math.isfinite(rate) else 0


def _rounded(end: float, direction: Callable[[float], int]) -> Fraction:
    mantissa, exponent = math.frexp(end)
    return Fraction(direction(mantissa * _MARGIN), _MARGIN) * Fraction(2) ** exponent
