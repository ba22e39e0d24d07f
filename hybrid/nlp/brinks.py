"""Points at the brink of a jump, where a miss that the tolerance forgives changes a term by a whole step.

With x + y <= 3, the point x + y = 3 + 1e-15 passes the check, and makes ceil(x + y) 4. So such a point is moved onto
the jump if a few doubles do it, and otherwise needs a proof.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable
from ..model.numbers import Exact, magnitude, nearest_double
from ..model.walk import bottom_up, variables_of
from ..presolve.jumps import JUMPS
from ..presolve.problem import Submodel

_Point = dict[Variable, Exact]

_ROUNDING = 1e-12  # relative: how far polishing may miss, and how far a variable is moved
_FARTHEST = Fraction(1, 1000)  # from a jump; far out, any number is relatively near an integer
_PADS = (0, 1, 4, 16)  # how far past a jump to aim, in doubles
_STEP = Fraction(1, 2**40)  # relative, of a difference quotient


class Edge(NamedTuple):
    """Something jumps where `term` reaches an integer from below."""

    term: Expr
    is_only_at_zero: bool
    reals: dict[Variable, None]


def edges_in(constraints: Iterable[Expr], objective: Expr | None) -> list[Edge]:
    edges = []
    for node in bottom_up(
        constraints if objective is None else [*constraints, objective], enter=lambda n: not n._is_simple
    ):
        if node.is_exact or not (node.op in JUMPS or node.op == "atan2"):
            continue
        first = node.args[0]
        terms = {"ceil": [-first], "sign": [first, -first]}.get(node.op, [first])
        for term in [first / node.args[1]] if node.op in ("//", "%") else terms:
            if reals := {variable: None for variable in variables_of(term) if not variable.is_discrete}:
                edges.append(Edge(term, node.op in ("sign", "atan2"), reals))
    return edges


class Brinks:
    def __init__(self, written: Submodel, slack: float) -> None:
        self._written = written
        self._reach = Fraction(max(_ROUNDING, 10 * slack))

    @cached_property
    def edges(self) -> list[Edge]:
        return edges_in(self._written.constraints, self._written.objective)

    def holds(self, point: _Point) -> bool:
        """Whether the point is just short of some jump."""
        return any(excess < 0 for _, excess in self._near(point))

    def crossed(self, point: _Point) -> _Point:
        """A point a few doubles away that is at no brink, or else the same one."""
        near = self._near(point)
        if not any(excess < 0 for _, excess in near):
            return point
        reals = list(dict.fromkeys(variable for edge, _ in near for variable in edge.reals))
        start = np.array([nearest_double(point[variable]) for variable in reals])
        slopes = np.array([[_relative_slope(edge, point, variable) for variable in reals] for edge, _ in near])
        excesses = np.array([nearest_double(excess) for _, excess in near])
        for pad in _PADS:
            wanted = np.maximum(0, pad * np.finfo(float).eps * np.abs(slopes).sum(axis=1) - excesses)
            shares = np.linalg.lstsq(slopes, wanted, rcond=None)[0]
            if not np.abs(shares).max() <= _ROUNDING:
                break
            moved = point | dict(zip(reals, map(Fraction, (start + start * shares).tolist()), strict=True))
            if not self.holds(moved):
                return moved
        return point

    def _near(self, point: _Point) -> list[tuple[Edge, Exact]]:
        """The edges next to a jump, each with how far its term is past it."""
        evaluator, near = Evaluator(point), []
        for edge in self.edges:
            if (value := _value(evaluator, edge.term)) is not None:
                jump = 0 if edge.is_only_at_zero else round(value)
                if magnitude(value - jump) <= min(self._reach * max(1, abs(jump)), _FARTHEST):
                    near.append((edge, value - jump))
        return near


def _relative_slope(edge: Edge, point: _Point, variable: Variable) -> float:
    if variable not in edge.reals:
        return 0.0
    own = {each: point[each] for each in variables_of(edge.term)}
    here, there = (_value(Evaluator(at), edge.term) for at in (own, own | {variable: own[variable] * (1 + _STEP)}))
    return 0.0 if here is None or there is None else nearest_double((there - here) / _STEP)


def _value(evaluator: Evaluator, term: Expr) -> Exact | None:
    try:
        return evaluator.value(term)
    except TooLargeError:
        return None
