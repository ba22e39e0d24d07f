"""A mixed-integer nonlinear program as plain data, and the rows that state a comparison in it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from ..._kernel import Interval
from ...model.constraints import RELATIONS, Comparison
from ...model.enclosures import Enclosures
from ...model.expression import Expr, Variable, variable
from ...model.linear import LinearForm, linear_form
from ...model.numbers import Exact, enclose, magnitude, whole_if_possible
from ...presolve.scaling import common_step

Weights: TypeAlias = Mapping[Expr, Exact]

_LARGEST_BOUND = 1e12  # of a new variable; a larger one only harms the LP
_LARGEST_M = 10**4  # beyond, SCIP's integrality tolerance lets too much through, and an indicator takes over
_MOST_STEPS = 10**6  # in one coefficient
_RESOLVED_STEPS = 10**5  # in a limit, for SCIP's relative tolerance to tell neighbours apart
_SMALL_STEP = Fraction(1, 1000)


@dataclass(frozen=True)
class Row:
    """`lo <= sum(weight * term) <= hi`. With `when`, it is linear, has no `lo`, and applies where that is 1."""

    weights: Weights
    lo: Exact | None
    hi: Exact | None
    when: Variable | None = None


class Program:
    """Without a margin, a strict comparison on reals is closed, which loses no solution. With one, it adds none."""

    def __init__(self, variables: Iterable[Variable], owner: object, margin: Exact) -> None:
        self.variables = list(variables)
        self.rows: list[Row] = []
        self.objective = LinearForm({}, 0)  # to minimise, and linear
        self.margin = margin
        self.is_relaxed = False  # whether the translation itself may have let in points that are no solutions
        self.ranges = Enclosures()
        self.flags: dict[Variable, dict[Exact, Variable]] = {}
        self._owner = owner

    def new(self, is_integer: bool, span: Interval) -> Variable:
        lo, hi = _ends(span)
        if is_integer:
            lo, hi = None if lo is None else math.floor(lo), None if hi is None else math.ceil(hi)
        made = variable(self._owner, f"#{len(self.variables)}", "integer" if is_integer else "real", lo, hi)
        self.variables.append(made)
        return made

    def binary(self) -> Variable:
        return self.new(True, Interval(0, 1))

    def confine(self, named: Variable, span: Interval) -> None:
        """Bounds for a variable that was made without any."""
        lo, hi = _ends(span)
        if lo is not None or hi is not None:
            self.rows.append(Row({named: 1}, lo, hi))
            self.ranges.known[named] = Interval(-math.inf if lo is None else lo, math.inf if hi is None else hi)

    def flags_of(self, term: Variable, values: Iterable[Exact]) -> dict[Exact, Variable]:
        """A 0/1 variable for each value. The first call settles which values the term can take."""
        if term not in self.flags:
            flags = self.flags[term] = {value: self.binary() for value in values}
            self.rows.append(Row(dict.fromkeys(flags.values(), 1), 1, 1))
            self.rows.append(Row({term: -1} | {flag: value for value, flag in flags.items() if value}, 0, 0))
        return self.flags[term]

    def forbid(self, when: Variable | None) -> None:
        self.rows.append(Row({}, 1, None) if when is None else Row({when: 1}, None, 0))

    def require(self, comparison: Comparison, when: Variable | None = None) -> None:
        """The comparison, on functions that SCIP has, holds where `when` is 1."""
        form = linear_form(comparison.left, comparison.right)
        weights: Weights = {term: weight for term, weight in form.weights.items() if weight}
        op, limit = comparison.op, -form.offset
        step = step_of(weights) if comparison.is_exact else None
        if step is None:
            self.is_relaxed |= comparison.is_exact and bool(weights)
        else:
            self.is_relaxed |= magnitude(limit) > step * _RESOLVED_STEPS
            if step < _SMALL_STEP:
                weights = {term: Fraction(weight, step) for term, weight in weights.items()}
                limit, step = Fraction(limit, step), 1
        if not weights and comparison.is_exact:
            if not RELATIONS[op](0, limit):
                self.forbid(when)
        elif op in ("==", "!=") and step is not None and limit % step:
            if op == "==":
                self.forbid(when)
        elif op == "!=":
            self._differ(weights, limit, step, when)
        elif op == "==" and when is None:
            self.rows.append(Row(weights, limit, limit))
        else:
            for side in ("<=", ">=") if op == "==" else (op,):
                self._bound(weights, side, limit, step, when)

    def _differ(self, weights: Weights, limit: Exact, step: Exact | None, when: Variable | None) -> None:
        span = self._span(weights)
        if not span.lo <= limit <= span.hi:
            return
        if step is None and not self.margin:
            self.is_relaxed = True
        elif limit in (span.lo, span.hi):
            self._bound(weights, ">" if limit == span.lo else "<", limit, step, when)
        else:
            below, above = self.binary(), self.binary()
            sides: dict[Expr, Exact] = {below: 1, above: 1}
            self.rows.append(Row(sides, 1, 1) if when is None else Row(sides | {when: -1}, 0, 0))
            self._bound(weights, "<", limit, step, below)
            self._bound(weights, ">", limit, step, above)

    def _bound(self, weights: Weights, op: str, limit: Exact, step: Exact | None, when: Variable | None) -> None:
        sign, is_strict = 1 if op[0] == "<" else -1, len(op) == 1
        most = sign * limit
        if step is not None:
            steps = Fraction(most, step)
            most = step * (math.ceil(steps) - 1 if is_strict else math.floor(steps))
        elif is_strict:
            self.is_relaxed = True
            most -= self.margin * max(1, magnitude(most))
        if when is None:
            self.rows.append(Row(weights, None, most) if sign > 0 else Row(weights, -most, None))
        else:
            self._at_most_when({term: sign * weight for term, weight in weights.items()}, most, step, when)

    def _at_most_when(self, weights: dict[Expr, Exact], most: Exact, step: Exact | None, when: Variable) -> None:
        span = self._span(weights)
        if span.hi <= most:
            return
        if span.hi <= most + _LARGEST_M * (step or 1) and (step is not None or not self.margin):
            self.is_relaxed |= step is None  # M multiplies the integrality tolerance
            highest = whole_if_possible(Fraction(span.hi))
            self.rows.append(Row(weights | {when: weights.get(when, 0) + highest - most}, None, highest))
            return
        if not weights or not all(isinstance(term, Variable) for term in weights):
            above = self.new(False, span)
            self.rows.append(Row(weights | {above: -1}, None, 0))
            weights = {above: 1}
        self.rows.append(Row(weights, None, most, when))

    def _span(self, weights: Weights) -> Interval:
        parts = (Interval(*enclose(weight)) * self.ranges.of(term) for term, weight in weights.items())
        span = sum(parts, Interval(0))
        return Interval.entire() if span.is_empty else span


def step_of(weights: Weights) -> Exact | None:
    """A number of which the sum is always a multiple, if there is one that is not too fine."""
    units: list[Exact] = []
    for term, weight in weights.items():
        if term.is_integer:
            units.append(weight)
        elif isinstance(term, Variable) and term.values is not None:
            units += [weight * value for value in term.values]
        else:
            return None
    return common_step(units, _MOST_STEPS)


def _ends(span: Interval) -> tuple[Exact | None, Exact | None]:
    lo, hi = (whole_if_possible(Fraction(end)) if abs(end) <= _LARGEST_BOUND else None for end in (span.lo, span.hi))
    return lo, hi
