"""Compiles variables and constraints into a system for the kernel, rounding every limit outward."""

import math
import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from .. import _kernel
from ..base.checkpoint import paced
from ..interfaces.options import Options
from ..model.constraints import NEGATED, Comparison, Constraint
from ..model.expression import Variable
from ..model.numbers import Exact, exact, magnitude, whole_if_possible
from ..model.totality import is_total
from ..presolve.problem import Defining, Definition, Reified, Selection, is_decision
from ..presolve.scaling import common_step
from .declarations import add_variable, choose_methods
from .equalities import Equalities
from .factoring import Factoring
from .filters import add_filter, has_filter
from .graph import GraphBuilder
from .limits import Demand, Range
from .monomials import Expansions
from .origins import Origins
from .quadratic import convex_underestimate, may_have_convex_block
from .restating import restated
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
        self.implications = _kernel.Implications()  # which probing fills in
        self.objective = objective
        self.estimate: int | None = None  # a node that is never above the objective, with its convex part as squares
        self.has_sums = False  # so a linear relaxation could tell more than intervals do
        self._options = options
        self._given_slack, self._slack = slack, exact(slack)
        self._ranges: dict[int, Range] = {}
        self._demands: dict[tuple[object, ...], Demand] = {}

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
            self._require(node, limits.row, limits.comparisons, is_relaxed=not is_replaced)
        if rewrites:
            self._add_factored_forms(constraints)
        if objective is not None:
            defining = [c for c in constraints if isinstance(c, Definition) and c.variable is objective]
            self._minimize(objective, defining, rewrites)

    @cached_property
    def relaxed_system(self) -> _kernel.System:
        """What the linear relaxation reads."""
        if self._options is not None and self._options.contractors:
            return self.system
        limits = (s[:4] for s in self.statements if s.when is None and s.variable is None)
        objective = -1 if self.objective is None else self.position[self.objective]
        return restated(self.system, self._graph, self.variables, limits, objective, self._slack)

    @property
    def has_nonlinear_objective(self) -> bool:
        return self.objective in self.definitions and not self._graph.is_linear(self.definitions[self.objective])

    def written_ranges(self) -> list[tuple[int, float, float]]:
        """Each node that comparisons limit, with ends that lose no solution."""
        return [(node, *limits.outer) for node, limits in self._ranges.items()]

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
            self.estimate = graph.node_of(below)
        self.system.minimize(position, -1 if self.estimate is None else self.estimate)

    def _add_convex_forms(self, node: int, limits: Range) -> bool:
        """State each convex quadratic side again as a sum of squares. True if the LP then needs nothing else."""
        weights, offset = self._graph.terms_of(node)
        if not may_have_convex_block(self._graph, weights):
            return False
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
        node, demand = self._side(comparison)
        self._note_limit(node, demand, None)
        if comparison in self._equalities.exact:
            demand = self._like(node, demand, demand.op, is_exact=True)
        self.statements.append(Statement(node, demand.op, demand.value, demand.slack, None))
        if demand.op == "!=":
            self._require(node, demand.row, [comparison])
        elif node in self._ranges:
            self._ranges[node].add(demand.span, comparison)
        else:
            self._ranges[node] = Range(demand.span, demand.row, [comparison])

    def _add_reified(self, reified: Reified) -> None:
        variable, (node, demand) = self.position[reified.variable], self._side(reified.comparison)
        opposite = self._like(node, demand, NEGATED[demand.op], demand.is_exact)
        self.system.reify(variable, node, demand.row, opposite.row)
        self.origins.reified.append(reified)
        for truth, own in ((1, demand), (0, opposite)):
            when, may_be_undefined = (variable, truth), not truth and not is_total(*reified.comparison.args)
            self._note_limit(node, own, when)
            self.statements.append(Statement(node, own.op, own.value, own.slack, when, None, may_be_undefined))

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

    def _side(self, comparison: Comparison) -> tuple[int, Demand]:
        graph, (left, right) = self._graph, comparison.args
        weights, offset = graph.sum_of(left, right, comparison in self._equalities.used)
        self.has_sums = self.has_sums or (len(weights) > 1 and comparison.op != "!=")
        divisor = self._normaliser(weights)
        if len(weights) == 1 and any(weights.values()):
            weights = dict.fromkeys(weights, 1)
        elif divisor == -1:
            weights = {node: -weight for node, weight in weights.items()}
        elif divisor != 1:
            weights = {node: whole_if_possible(Fraction(weight, divisor)) for node, weight in weights.items()}
        node, scale = graph.node_of(Sum(weights, 0)), comparison.scale
        kind = comparison.is_exact, graph.is_integer(node)
        # Fractions are slow to hash.
        key = comparison.op, kind, offset.as_integer_ratio(), divisor.as_integer_ratio(), scale.as_integer_ratio()
        if (demand := self._demands.get(key)) is None:
            op, size = comparison.op if divisor > 0 else _MIRRORED[comparison.op], magnitude(divisor)
            scale = scale if size == 1 else Fraction(scale, size)
            demand = self._demands[key] = Demand(op, Fraction(-offset, divisor), scale, *kind, self._slack)
        return node, demand

    def _like(self, node: int, demand: Demand, op: str, is_exact: bool) -> Demand:
        key = demand, op, is_exact
        if key not in self._demands:
            is_integer = self._graph.is_integer(node)
            self._demands[key] = Demand(op, demand.value, demand.scale, is_exact, is_integer, self._slack)
        return self._demands[key]

    def _note_limit(self, node: int, demand: Demand, when: tuple[int, int] | None) -> None:
        if not demand.is_exact and demand.op != "!=":
            self.limits.append(Limit(node, demand.op, *demand.doubles, when))

    def _normaliser(self, weights: dict[int, Exact]) -> Exact:
        """What to divide by, so that equal sides share a node, and doubles hold a sum of integers exactly."""
        first = weights[min(weights)] if weights else 0
        if len(weights) == 1 and first:
            return first
        is_discrete = all(map(self._graph.is_integer, weights))
        step = (common_step(weights.values(), _LARGEST_WHOLE_WEIGHT) if is_discrete else None) or 1
        return -step if first.numerator < 0 else step


def _implied(lo: float, hi: float) -> _kernel.Row:
    """A row that follows from another one, so that a proof need not look at it."""
    return _kernel.Row.within((lo, hi), (-math.inf, math.inf), False, False)
