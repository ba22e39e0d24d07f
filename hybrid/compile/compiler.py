"""Compiles variables and constraints into a system for the kernel, rounding every limit outward."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from .. import _kernel
from ..base.checkpoint import paced
from ..interfaces.options import Options
from ..model.constraints import NEGATED, STRICT, Comparison, Constraint
from ..model.expression import Variable
from ..model.numbers import (
    Exact,
    double_above,
    double_below,
    enclose,
    exact,
    magnitude,
    nearest_double,
    whole_if_possible,
)
from ..model.totality import is_total
from ..presolve.problem import Defining, Definition, Reified, Selection, is_decision
from ..presolve.scaling import common_step
from .declarations import add_variable, choose_methods
from .equalities import Equalities
from .factoring import Factoring
from .filters import add_filter, has_filter
from .graph import GraphBuilder
from .monomials import Expansions
from .origins import Origins
from .quadratic import convex_underestimate
from .sums import Sum

_MIRRORED = {"==": "==", "!=": "!=", "<=": ">=", "<": ">", ">=": "<=", ">": "<"}
_LARGEST_WHOLE_WEIGHT = 10**12


class Limit(NamedTuple):
    """A comparison as `node op value`, for the local solver. Its tolerances are multiples of `scale`."""

    node: int
    op: str
    value: float
    scale: float
    when: tuple[int, int] | None  # it applies only where this variable has this value


class Statement(NamedTuple):
    """`node op value` in exact arithmetic; or `node == variable`."""

    node: int
    op: str
    value: Exact
    slack: Exact  # what the search lets it miss by
    when: tuple[int, int] | None  # it applies only where this variable has this value
    variable: int | None = None
    may_be_undefined: bool = False  # and then it says nothing


class _Side(NamedTuple):
    """A comparison as `node op value`, exactly."""

    node: int
    op: str
    value: Exact
    scale: Exact
    is_exact: bool


@dataclass
class _Range:
    """The limits on one node: `outer` loses no solution, and `inner` admits only solutions."""

    outer: tuple[float, float] = (-math.inf, math.inf)
    inner: tuple[float, float] = (-math.inf, math.inf)
    strict_lo: float = -math.inf  # the node is strictly above this
    strict_hi: float = math.inf
    exact_limits: list[tuple[Exact, bool, bool]] = field(default_factory=list)  # (value, is lower, is strict)
    comparisons: list[Constraint] = field(default_factory=list)

    def at_least(self, value: Exact, slack: Exact, strict: bool) -> None:
        self.exact_limits.append((value, True, strict))
        below, above = enclose(value)
        certain = math.nextafter(above, math.inf) if strict and below == above else above
        self.outer = (max(self.outer[0], double_below(value - slack)), self.outer[1])
        self.inner = (max(self.inner[0], certain), self.inner[1])
        self.strict_lo = max(self.strict_lo, below) if strict else self.strict_lo

    def at_most(self, value: Exact, slack: Exact, strict: bool) -> None:
        self.exact_limits.append((value, False, strict))
        below, above = enclose(value)
        certain = math.nextafter(below, -math.inf) if strict and below == above else below
        self.outer = (self.outer[0], min(self.outer[1], double_above(value + slack)))
        self.inner = (self.inner[0], min(self.inner[1], certain))
        self.strict_hi = min(self.strict_hi, above) if strict else self.strict_hi

    def row(self) -> _kernel.Row:
        lo, hi = self.outer
        # Intervals are closed, and would never refute x < y < x.
        limits = {(value, is_lower) for value, is_lower, _ in self.exact_limits}
        if any(is_strict and (value, not is_lower) in limits for value, is_lower, is_strict in self.exact_limits):
            return _kernel.Row.within((math.inf, -math.inf), (math.inf, -math.inf), False, False)
        return _kernel.Row.within(self.outer, self.inner, self.strict_lo == lo, self.strict_hi == hi, self.equals)

    @property
    def equals(self) -> tuple[float, float] | None:
        """For an equation. No limit is strict at that value, or the row would be empty."""
        lower = [value for value, is_lower, _ in self.exact_limits if is_lower]
        upper = [value for value, is_lower, _ in self.exact_limits if not is_lower]
        return enclose(max(lower)) if lower and upper and max(lower) == min(upper) else None


class Compiled:
    """The kernel's system for some constraints. Variable k of the system is `variables[k]`."""

    def __init__(
        self,
        variables: Sequence[Variable],
        constraints: Iterable[Constraint],
        slack: float,
        objective: Variable | None = None,
        options: Options | None = None,
    ) -> None:
        self._constraints = constraints = list(constraints)
        self.system = _kernel.System()
        self.variables = variables
        self.position = {variable: k for k, variable in enumerate(variables)}
        self.limits: list[Limit] = []
        self.statements: list[Statement] = []
        self.definitions: dict[Variable, int] = {}  # the node that each derived variable equals
        self.origins = Origins()
        self.objective = objective
        self.has_sums = False  # so a linear relaxation could tell more than intervals do
        self._options = options
        self._given_slack, self._slack = slack, exact(slack)
        self._ranges: dict[int, _Range] = {}

        derived = {c.variable for c in constraints if isinstance(c, Defining) and not is_decision(c)}
        # The discrete variables that a search splits.
        self.decisions = [k for k, variable in enumerate(variables) if variable.is_discrete and variable not in derived]
        for variable in paced(variables):
            add_variable(self.system, variable, variable in derived)
        if options is not None and options.filtering == "forward-checking":
            self.system.use_forward_checking()
        if options is not None:
            choose_methods(self.system, options)
        rewrites = options is None or not options.contractors  # a named contractor sees the model as it was written
        self._equalities = Equalities(self.position, paced(constraints) if rewrites else ())
        self._graph = GraphBuilder(self.system, self.position, rewrites, self._equalities)
        self.expansions = Expansions(self._graph)
        for constraint in paced(constraints):
            self._add(constraint)
        for node, limits in paced(self._ranges.items()):
            is_replaced = rewrites and self._add_convex_forms(node, limits)
            self._require(node, limits.row(), limits.comparisons, is_relaxed=not is_replaced)
        if rewrites:
            self._add_factored_forms(constraints)
        if objective is not None:
            defining = [c for c in constraints if isinstance(c, Definition) and c.variable is objective]
            self._minimize(objective, defining, rewrites)

    def reordered(self, variables: Sequence[Variable]) -> "Compiled":
        if all(map(operator.is_, variables, self.variables)):
            return self
        return Compiled(variables, self._constraints, self._given_slack, self.objective, self._options)

    def as_sums(self) -> tuple[Sum, list[tuple[Sum, float]]]:
        """The objective, and each side of a comparison as a sum that is at most a limit, over the nonlinear terms."""
        assert self.objective is not None
        rows = []
        for node, limits in paced(self._ranges.items()):
            weights, offset = terms = self._graph.terms_of(node)
            rows += [(terms, limits.outer[1]), (Sum({k: -w for k, w in weights.items()}, -offset), -limits.outer[0])]
        return self._graph.terms_of(self.definitions[self.objective]), [row for row in rows if math.isfinite(row[1])]

    def _require(self, node: int, row: _kernel.Row, origins: Sequence[Constraint], is_relaxed: bool = True) -> None:
        self.system.require(node, row, is_relaxed)
        self.origins.rows.append(origins)

    def _minimize(self, objective: Variable, defining: Sequence[Constraint], rewrites: bool) -> None:
        graph, position, node = self._graph, self.position[objective], self.definitions.get(objective)
        below = None if node is None or not rewrites else convex_underestimate(graph, graph.terms_of(node))
        if below is not None:
            excess = graph.node_of(Sum({**below.weights, position: -1}, below.offset))
            self._require(excess, _implied(-math.inf, 0.0), defining, is_relaxed=False)
            self.statements.append(Statement(excess, "<=", 0, 0, None))
        self.system.minimize(position, -1 if below is None else graph.node_of(below))

    def _add_convex_forms(self, node: int, limits: _Range) -> bool:
        """State each convex quadratic side again as a sum of squares. True if the LP then needs nothing else."""
        weights, offset = self._graph.terms_of(node)
        if self._options is not None and self._options.all and limits.equals is not None:
            return False  # Newton and the affine relaxation serve a system of equations better
        (lo, hi), is_replaced = limits.outer, True
        for sign, limit in ((1, hi), (-1, -lo)):
            if limit < math.inf:
                signed = weights if sign > 0 else {term: -weight for term, weight in weights.items()}
                below = convex_underestimate(self._graph, Sum(signed, sign * offset))
                if below is not None:
                    self._require(self._graph.node_of(below), _implied(-math.inf, limit), limits.comparisons)
                    self.statements.append(Statement(self._graph.node_of(below), "<=", Fraction(limit), 0, None))
                is_replaced = is_replaced and below is not None
        return is_replaced and (lo > -math.inf or hi < math.inf)

    def _add_factored_forms(self, constraints: Sequence[Constraint]) -> None:
        graph, factoring = self._graph, Factoring(self.expansions, self.variables, self._equalities.stand_ins)
        for node, limits in paced(self._ranges.items()):
            if (form := factoring.form_of(node)) is not None and (factored := graph.node_of(form)) != node:
                self._require(factored, _implied(*limits.outer), limits.comparisons, is_relaxed=False)
        for definition in (constraint for constraint in constraints if isinstance(constraint, Definition)):
            node = self.definitions[definition.variable]
            if (form := factoring.form_of(node)) is not None and graph.node_of(form) != node:
                excess = Sum({**form.weights, self.position[definition.variable]: -1}, form.offset)
                self._require(graph.node_of(excess), _implied(0.0, 0.0), [definition], is_relaxed=False)

    def _add(self, constraint: Constraint) -> None:
        if isinstance(constraint, Definition):
            node = self._graph.node_of(self._graph.sum_of(constraint.right))
            self.definitions[constraint.variable] = node
            self.system.define(self.position[constraint.variable], node)
            self.origins.rows.append([constraint])
            self.statements.append(Statement(node, "==", 0, 0, None, self.position[constraint.variable]))
        elif isinstance(constraint, Comparison):
            self._add_comparison(constraint)
        elif isinstance(constraint, Reified):
            self._add_reified(constraint)
        elif isinstance(constraint, Selection):
            self._add_selection(constraint)
        elif has_filter(constraint, self._options):  # else its decomposition is among the constraints
            add_filter(self.system, self.position, constraint, self.origins, self._options)

    def _add_comparison(self, comparison: Comparison) -> None:
        side = self._side(comparison)
        self._note_limit(side, None)
        side = side._replace(is_exact=True) if comparison in self._equalities.exact else side
        self._state(side, None)
        if side.op == "!=":
            self._require(side.node, self._row(side), [comparison])
        else:
            self._restrict(self._ranges.setdefault(side.node, _Range()), side).comparisons.append(comparison)

    def _add_reified(self, reified: Reified) -> None:
        variable, side = self.position[reified.variable], self._side(reified.comparison)
        opposite = side._replace(op=NEGATED[side.op])
        self.system.reify(variable, side.node, self._row(side), self._row(opposite))
        self.origins.reified.append(reified)
        self._note_limit(side, (variable, 1))
        self._note_limit(opposite, (variable, 0))
        self._state(side, (variable, 1))
        self._state(opposite, (variable, 0), may_be_undefined=not is_total(*reified.comparison.args))

    def _add_selection(self, selection: Selection) -> None:
        graph, variable, index = self._graph, self.position[selection.variable], self.position[selection.index]
        options = [graph.sum_of(option) for option in selection.options]
        self.system.select(variable, index, [graph.node_of(option) for option in options])
        self.origins.selections.append(selection)
        for k, option in enumerate(options):
            self.statements.append(Statement(graph.node_of(option), "==", 0, 0, (index, k), variable))
            if option.weights or not selection.variable.is_integer:
                difference = graph.node_of(Sum({**option.weights, variable: -1}, option.offset))
                if option.weights:
                    self.system.imply(index, k, difference, (0, 0))
                if not selection.variable.is_integer:
                    self.limits.append(Limit(difference, "==", 0.0, 1.0, (index, k)))

    def _side(self, comparison: Comparison) -> _Side:
        weights, offset = self._graph.sum_of(comparison.left, comparison.right, comparison in self._equalities.used)
        self.has_sums = self.has_sums or (len(weights) > 1 and comparison.op != "!=")
        divisor = self._normaliser(weights)
        if divisor != 1:
            weights = {node: whole_if_possible(Fraction(weight, divisor)) for node, weight in weights.items()}
        return _Side(
            self._graph.node_of(Sum(weights, 0)),
            comparison.op if divisor > 0 else _MIRRORED[comparison.op],
            Fraction(-offset, divisor),
            Fraction(comparison.scale, magnitude(divisor)),
            comparison.is_exact,
        )

    def _note_limit(self, side: _Side, when: tuple[int, int] | None) -> None:
        if not side.is_exact and side.op != "!=":
            self.limits.append(Limit(side.node, side.op, nearest_double(side.value), nearest_double(side.scale), when))

    def _state(self, side: _Side, when: tuple[int, int] | None, may_be_undefined: bool = False) -> None:
        slack = self._slack_of(side)
        self.statements.append(Statement(side.node, side.op, side.value, slack, when, None, may_be_undefined))

    def _slack_of(self, side: _Side) -> Exact:
        return 0 if side.is_exact or side.op in STRICT else self._slack * side.scale

    def _row(self, side: _Side) -> _kernel.Row:
        return _kernel.Row.unequal(enclose(side.value)) if side.op == "!=" else self._restrict(_Range(), side).row()

    def _restrict(self, limits: _Range, side: _Side) -> _Range:
        op, value = side.op, side.value
        slack = self._slack_of(side)
        is_whole = self._graph.is_integer(side.node) and not slack
        if op in ("==", ">=", ">"):
            least = (math.floor(value) + 1 if op == ">" else math.ceil(value)) if is_whole else value
            limits.at_least(least, slack, op == ">" and not is_whole)
        if op in ("==", "<=", "<"):
            most = (math.ceil(value) - 1 if op == "<" else math.floor(value)) if is_whole else value
            limits.at_most(most, slack, op == "<" and not is_whole)
        return limits

    def _normaliser(self, weights: dict[int, Exact]) -> Exact:
        """What to divide by, so that equal sides share a node, and doubles hold a sum of integers exactly."""
        first = weights[min(weights)] if weights else 0
        if len(weights) == 1 and first:
            return first
        is_discrete = all(map(self._graph.is_integer, weights))
        step = (common_step(weights.values(), _LARGEST_WHOLE_WEIGHT) if is_discrete else None) or 1
        return -step if first < 0 else step


def _implied(lo: float, hi: float) -> _kernel.Row:
    """A row that follows from another one, so that a proof need not look at it."""
    return _kernel.Row.within((lo, hi), (-math.inf, math.inf), False, False)
