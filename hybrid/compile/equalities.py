"""Reads the equations `x == c` and `a * x + b * y == c` on reals, so that the other rows can use them exactly.

The slack lets the sides of an equation differ by a hair. An unbounded factor turns that hair into anything, and a
strict comparison lives on it: `x == y` with `x != y` would have solutions.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..model.constraints import Comparison, Constraint
from ..model.expression import Variable
from ..model.linear import LinearForm, linear_form
from ..model.numbers import Exact, bit_length, whole_if_possible
from .sums import Sum

_LONGEST_NUMBER = 256  # bits, in a chain of equations


class _Alias(NamedTuple):
    """`factor * variable + offset`, by position."""

    variable: int
    factor: Exact
    offset: Exact


class Equalities:
    """Groups of variables, each member a function of the group's leader. A discrete variable can only be a leader."""

    def __init__(self, position: Mapping[Variable, int], constraints: Iterable[Constraint] = ()) -> None:
        self.used: set[Constraint] = set()  # these must be stated as they were written
        self.exact: set[Constraint] = set()  # and these need no slack, since no other row holds both their sides
        self._variables: Sequence[Variable] = list(position)
        self._aliases: dict[int, _Alias] = {}
        self._members: dict[int, list[int]] = {}
        self._ranges: dict[int, tuple[Exact | float, Exact | float]] = {}  # of a leader, by all its members' bounds
        self._longer: dict[frozenset[int], Sum] = {}  # sums that are 0, by their variables
        for constraint in constraints:
            if type(constraint) is Comparison and constraint.op == "==" and not constraint.is_exact:
                form = linear_form(*constraint.args)
                weights = {position[term]: w for term, w in form.weights.items() if isinstance(term, Variable)}
                if len(weights) == len(form.weights) > 2:
                    self._longer.setdefault(frozenset(weights), Sum(weights, form.offset))
                elif len(weights) == len(form.weights) > 0:
                    self._take(constraint, form, position)

    def without_members(self, position: Mapping[Variable, int]) -> Mapping[Variable, int]:
        return {v: k for v, k in position.items() if k not in self._aliases} if self._aliases else position

    def as_argument(self, terms: Sum) -> Sum:
        """The number that a sum is, if it is a multiple of a longer equation's."""
        if len(terms.weights) < 3 or (known := self._longer.get(frozenset(terms.weights))) is None:
            return terms
        ratios = (Fraction(weight, known.weights[k]) for k, weight in terms.weights.items())
        ratio = next(ratios)
        return (
            terms
            if any(other != ratio for other in ratios)
            else Sum({}, whole_if_possible(terms.offset - ratio * known.offset))
        )

    def substituted(self, weights: dict[int, Exact], offset: Exact) -> tuple[dict[int, Exact], Exact]:
        """A sum with constants and equal variables put in. Any other member gives way only beside one of its group."""
        if self._aliases.keys().isdisjoint(weights.keys()):
            return weights, offset
        leaders = Counter(self._aliases[k].variable for k in weights if k in self._aliases)
        new: dict[int, Exact] = {}
        for node, weight in weights.items():
            if (alias := self._aliases.get(node)) is not None:
                lo, hi = self._ranges[alias.variable]
                if lo == hi and not self._variables[node].is_discrete:
                    offset += weight * (alias.factor * Fraction(lo) + alias.offset)
                    continue
                if alias[1:] == (1, 0) or leaders[alias.variable] > 1:
                    node, weight, offset = alias.variable, weight * alias.factor, offset + weight * alias.offset
            new[node] = whole_if_possible(new.get(node, 0) + weight)
        return new, whole_if_possible(offset)

    @cached_property
    def stand_ins(self) -> dict[int, Sum]:
        """Each member but the leader, in terms of that."""
        return {k: Sum({a.variable: a.factor}, a.offset) for k, a in self._aliases.items() if k != a.variable}

    def _take(self, equation: Constraint, form: LinearForm, position: Mapping[Variable, int]) -> None:
        """An equation that is redundant, or at odds with the others or with a bound, is left to the slack."""
        weights, offset = {}, form.offset
        for term, weight in form.weights.items():
            assert isinstance(term, Variable)
            alias = self._alias(position[term])
            weights[alias.variable], offset = weight * alias.factor, offset + weight * alias.offset
        if len(weights) < len(form.weights) or any(
            bit_length(n) > _LONGEST_NUMBER for n in (offset, *weights.values())
        ):
            return
        joining, *rest = sorted(weights, key=lambda k: (self._variables[k].is_discrete, len(self._members[k]), -k))
        if self._variables[joining].is_discrete:
            return
        leader, shift = rest[0] if rest else joining, Fraction(-offset, weights[joining])
        factor = Fraction(-weights[leader], weights[joining]) if rest else 1
        ends = sorted(_preimage(end, factor, shift) for end in self._ranges[joining]) if rest else [shift, shift]
        lo, hi = max(ends[0], self._ranges[leader][0]), min(ends[1], self._ranges[leader][1])
        if lo > hi:
            return
        self._ranges[leader] = (lo, hi)
        for member in self._members.pop(joining) if rest else ():
            _, own, start = self._aliases[member]
            self._aliases[member] = _Alias(leader, own * factor, own * shift + start)
            self._members[leader].append(member)
        self.used.add(equation)
        is_plain = form.offset == 0 and sum(form.weights.values()) == 0 and not self._variables[leader].is_discrete
        if is_plain or not rest:
            self.exact.add(equation)

    def _alias(self, k: int) -> _Alias:
        if k not in self._aliases:
            lo, hi = self._variables[k].lo, self._variables[k].hi
            self._aliases[k], self._members[k] = _Alias(k, 1, 0), [k]
            self._ranges[k] = (-math.inf if lo is None else lo, math.inf if hi is None else hi)
        return self._aliases[k]


def _preimage(end: Exact | float, factor: Exact, shift: Exact) -> Exact | float:
    return (end if factor > 0 else -end) if isinstance(end, float) else Fraction(end - shift, factor)
