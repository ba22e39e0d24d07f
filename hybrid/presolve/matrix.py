"""The comparisons of a model as sparse rows in exact numbers: the form that the reductions work on."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..base.checkpoint import checkpoint
from ..model.constraints import STRICT, Comparison, Constraint, compare
from ..model.expression import Expr, Variable, constant, operation, total
from ..model.linear import LinearForm, linear_form
from ..model.noise import is_noisy
from ..model.numbers import Exact, magnitude, nearest_double, whole_if_possible
from ..model.sparse import sparse_row
from ..model.walk import variables_of
from .problem import Submodel
from .terms import nested_variables

Weights = dict[int, Exact]  # by column

_REAL_ZERO = operation("sqrt", (constant(0),))  # is not rational in form, so a row that holds it has the tolerance
_LONG_ROW = 50
_LARGEST_WHOLE_SCALE = 10**5  # up to here, a row of whole numbers cannot miss by less than its tolerance


@dataclass(slots=True, eq=False)
class Row:
    """`sum(weight * term) <= limit`, or `==`. A nonlinear term stays even at weight 0, since it may be undefined."""

    weights: Weights
    limit: Exact
    is_equation: bool
    source: Comparison  # which gives it its name and its tolerance
    scale: float  # of that tolerance; 0 if it has none
    is_changed: bool = False


class Matrix:
    """The variables are the first columns, and each nonlinear term has one after them.

    A row on one variable stays a row, and so keeps its slack. It also counts among that variable's `bounds`.
    """

    def __init__(self, written: Submodel) -> None:
        self._written = written
        self.size = len(written.variables)
        self.variables = written.variables
        self.terms: list[Expr] = list(written.variables)
        self._column_of: dict[Expr, int] = {variable: k for k, variable in enumerate(written.variables)}
        self.columns: list[dict[Row, None]] = [{} for _ in written.variables]
        self.rows: dict[Row, None] = {}
        self.is_removed = [False] * self.size
        # Each of these has the lower ends, then the upper ends.
        self.bounds: tuple[list[Exact | None], ...] = ([v.lo for v in self.variables], [v.hi for v in self.variables])
        self.bounding_rows: tuple[dict[int, Row], ...] = ({}, {})
        self.reach = tuple(  # how far a point may go, with the slack, in doubles
            [far if end is None else nearest_double(end) for end in ends]
            for ends, far in zip(self.bounds, (-math.inf, math.inf), strict=True)
        )
        self.waiting_rows: tuple[dict[Row, None], ...] = ({}, {})  # the short ones, and the long ones
        self.waiting_columns = dict.fromkeys(range(self.size))
        self.work = 0  # in entries visited

        self._others: list[Constraint] = []
        for constraint in written.constraints:
            if type(constraint) is Comparison and constraint.op not in STRICT and not is_noisy(constraint):
                self._read(constraint)
            else:
                self._others.append(constraint)
        goal = LinearForm({}, 0) if written.objective is None else linear_form(written.objective)
        self.cost, self._constant_cost, self._is_cost_changed = self.weights_of(goal), goal.offset, False
        self.is_frozen = [v.values is not None or v.tolerance is not None for v in self.variables]
        self._freeze(variables_of(*self._others))
        self.is_nested: list[bool] = []  # in a nonlinear term
        self.recorded_terms: list[Expr] = []  # that give removed variables their values, and so must not overflow
        self.survey_terms()

    def weights_of(self, form: LinearForm) -> Weights:
        column_of = self._column_of
        for term in form.weights:
            if term not in column_of:
                column_of[term] = len(self.terms)
                self.terms.append(term)
                self.columns.append({})
        # In order, so that a copy of the model on a cluster is reduced alike, however its sums were stored.
        return dict(sorted([(column_of[term], weight) for term, weight in form.weights.items()]))

    def nonlinear_columns(self) -> list[int]:
        return [k for k in range(self.size, len(self.terms)) if self.columns[k] or k in self.cost]

    def survey_terms(self) -> None:
        nested, frozen = nested_variables([self.terms[k] for k in self.nonlinear_columns()] + self.recorded_terms)
        self._freeze(frozen)
        was_nested, self.is_nested = self.is_nested, [variable in nested for variable in self.variables]
        for k, was in enumerate(was_nested):
            if was and not self.is_nested[k]:
                self.wake_column(k)

    def is_linear(self, row: Row) -> bool:
        return max(row.weights, default=-1) < self.size

    def add(self, row: Row) -> None:
        self.rows[row] = None
        for k in row.weights:
            self.columns[k][row] = None
        self.wake(row)

    def drop(self, row: Row) -> None:
        del self.rows[row]
        for k in row.weights:
            del self.columns[k][row]
            self.waiting_columns[k] = None

    def wake(self, row: Row) -> None:
        self.waiting_rows[len(row.weights) > _LONG_ROW][row] = None

    def wake_column(self, k: int) -> None:
        self.waiting_columns[k] = None
        for row in self.columns[k]:
            self.wake(row)

    def substitute(self, k: int, weights: Weights, offset: Exact) -> None:
        """Puts a sum in the place of a column, in every row and in the objective."""
        rows, self.columns[k] = self.columns[k], {}
        self.spend((1 + len(rows)) * (1 + len(weights)))
        for row in rows:
            factor = row.weights.pop(k)
            self._add_multiple(row.weights, factor, weights)
            for other in weights:
                if other in row.weights:
                    self.columns[other][row] = None
                else:
                    self.columns[other].pop(row, None)
            if offset:
                row.limit = whole_if_possible(row.limit - factor * offset)
            row.is_changed = True
            self.wake(row)
        if k in self.cost:
            factor, self._is_cost_changed = self.cost.pop(k), True
            self._add_multiple(self.cost, factor, weights)
            self._constant_cost += factor * offset
        self.waiting_columns.update(dict.fromkeys(weights))

    def spend(self, entries: int) -> None:
        self.work += entries
        checkpoint(entries)

    def expression(self, weights: Mapping[int, Exact], offset: Exact) -> Expr:
        terms = self.terms
        linear = {terms[k]: weight for k, weight in weights.items() if k < self.size}
        parts = [sparse_row(linear, None)] if len(linear) > 1 else []
        single = ((terms[k], weight) for k, weight in weights.items() if k >= self.size or len(linear) == 1)
        parts += [term if weight == 1 else operation("*", (constant(weight), term)) for term, weight in single]
        return total([*parts, offset] if offset or not parts else parts)

    def submodel(self) -> tuple[Submodel, dict[Constraint, Constraint]]:
        """What is left, in the order in which it was written, and the source of each rewritten constraint."""
        written = self._written
        heirs: dict[Constraint, dict[Constraint, None]] = {other: {other: None} for other in self._others}
        sources: dict[Constraint, Constraint] = {}
        gone = {variable for variable, is_gone in zip(self.variables, self.is_removed, strict=True) if is_gone}

        def is_stale(expr: Expr | None) -> bool:
            """A variable of weight 0 is in no row of the matrix, but still in what was written."""
            return bool(gone) and expr is not None and not gone.isdisjoint(variables_of(expr))

        for row in self.rows:
            comparison = row.source
            if row.is_changed or is_stale(comparison):
                sources[comparison := self._comparison(row)] = row.source
            heirs.setdefault(row.source, {})[comparison] = None
        is_new_objective = self._is_cost_changed or is_stale(written.objective)
        return Submodel(
            tuple(variable for variable in self.variables if variable not in gone),
            tuple(heir for constraint in written.constraints for heir in heirs.pop(constraint, ())),
            self.expression(self.cost, self._constant_cost) if is_new_objective else written.objective,
        ), sources

    def _read(self, comparison: Comparison) -> None:
        form = linear_form(*(comparison.args[::-1] if comparison.op == ">=" else comparison.args))
        scale = 0.0 if comparison.is_exact else nearest_double(comparison.scale)
        self.add(Row(self.weights_of(form), -form.offset, comparison.op == "==", comparison, scale))

    def _freeze(self, variables: Iterable[Variable]) -> None:
        for variable in variables:
            self.is_frozen[self._column_of[variable]] = True

    def _add_multiple(self, weights: Weights, factor: Exact, others: Weights) -> None:
        for k, other in others.items():
            weight = other if factor == 1 else factor * other
            if k in weights:
                weight += weights[k]
            if weight or k >= self.size:
                weights[k] = whole_if_possible(weight)
            else:
                weights.pop(k, None)

    def _comparison(self, row: Row) -> Comparison:
        """It has its source's tolerance, whatever has become of its limit and of its real variables."""
        checkpoint(len(row.weights))
        op, name = "==" if row.is_equation else "<=", row.source.name
        if not row.scale or self._is_whole(row):
            return compare(op, self.expression(row.weights, 0), row.limit, name)
        scale = row.source.scale
        shown = row.limit if max(1, magnitude(row.limit)) == scale or not row.weights else 0 if scale == 1 else scale
        body = self.expression(row.weights, shown - row.limit)
        return compare(op, body + _REAL_ZERO if body.is_exact else body, shown, name)

    def _is_whole(self, row: Row) -> bool:
        return (
            row.scale <= _LARGEST_WHOLE_SCALE
            and row.limit.denominator == 1
            and all(k < self.size and self.terms[k].is_integer and w.denominator == 1 for k, w in row.weights.items())
        )


def quotient(top: Exact, bottom: Exact) -> Exact:
    return top if bottom == 1 else -top if bottom == -1 else whole_if_possible(Fraction(top, bottom))
