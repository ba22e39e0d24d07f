"""Puts the search's points to the check, which reads the model as the user wrote it."""

from collections.abc import Iterable
from functools import cached_property

from ..interfaces.lp import Floats
from ..model.check import breaks_exactly, evaluator_at, value_at, violations
from ..model.constraints import Comparison, Constraint
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable
from ..model.noise import is_noisy
from ..model.numbers import Exact, magnitude
from ..model.sparse import SparseRow, has_parts
from ..model.truth import passes
from ..model.walk import bottom_up
from ..nlp.brinks import Brinks
from ..nlp.points import Points, Values
from ..presolve.noise import margin_of

_COSTLY = 3e5


class Checker:
    def __init__(self, points: Points, brinks: Brinks) -> None:
        self._points = points
        self._brinks = brinks
        self._problem = points.problem
        self._written = written = points.problem.written
        self._is_exact = not points.reals and all(constraint.is_exact for constraint in written.constraints)

    @cached_property
    def _work_of_a_check(self) -> float:
        return 5000 + 300 * len(self._problem.original.variables) + _size_of(self._problem.original.constraints) * 150

    @cached_property
    def _work_of_the_objective(self) -> float:
        return 0 if self._written.objective is None else _size_of([self._written.objective]) * 1000

    @property
    def is_costly(self) -> bool:
        return self._work_of_a_check + self._work_of_the_objective > _COSTLY

    def passes(self, values: Values) -> bool:
        self._points.functions.work += self._work_of_a_check
        problem, point = self._problem, self._points.restored(values)
        if point is None or any(violations(point, problem.original.constraints, problem.original.objective)):
            return False
        if self._brinks.holds(point) or (problem.written is not problem.original and self._is_shut_out(values)):
            return False
        return not self._needs_refused_noise(point)

    def was_exact(self, values: Values) -> bool:
        """Whether the point passes the check of what presolve left, with no tolerance and no rounding."""
        if not self._is_exact:
            return False
        point, written = self._points.exact(values), self._written
        if written is not self._problem.original and (
            any(violations(point, written.constraints, written.objective)) or self._needs_refused_noise(point)
        ):
            return False
        return not evaluator_at(point, written.constraints, written.objective).has_rounded

    def needs_noise(self, values: Values) -> bool:
        """Whether the point may be a solution only because a computed number is forgiven its noise."""
        if not (self._problem.noisy and self._problem.with_noise):
            return False
        evaluator = Evaluator(self._points.exact(values))
        try:
            return any(_needs_noise(constraint, evaluator) for constraint in self._problem.noisy)
        except TooLargeError:
            return True

    def is_refuted(self, box: Floats) -> bool:
        """Whether the box fixes the discrete variables to values that break an exact constraint."""
        points = self._points
        if not points.is_assigned(box):
            return False
        exact = [constraint for constraint in self._written.constraints if constraint.is_exact]
        return breaks_exactly(points.exact(points.values(points.centre(box))), exact)

    def objective(self, values: Values) -> Exact:
        self._points.functions.work += self._work_of_the_objective
        value = self._objective_at(values)
        assert value is not None  # the check has seen to that
        return value

    def has_exact_objective(self, values: Values) -> bool:
        """Whether `objective` is the true value, with no rounding and no reading of a close call in it."""
        assert self._written.objective is not None
        evaluator = Evaluator(self._points.exact(values))
        evaluator.value(self._written.objective)
        return not (evaluator.has_rounded or evaluator.has_close_call)

    def _needs_refused_noise(self, point: dict[Variable, Exact]) -> bool:
        evaluator, problem = Evaluator(point), self._problem
        return not (problem.with_noise or all(passes(constraint, evaluator) for constraint in problem.noisy))

    def _objective_at(self, values: Values) -> Exact | None:
        objective = self._written.objective
        assert objective is not None
        restored = self._points.restoration(values)
        value = None if restored is None else restored.evaluator.value(objective)
        if restored is None or restored.evaluator.has_close_call:
            return value_at(objective, self._points.exact(values), self._written.constraints, objective)
        return value

    @cached_property
    def _unpolished_rows(self) -> list[Constraint]:
        """Those that presolve made, and that polishing does not look at."""
        own, has_reals = set(self._problem.original.constraints), bool(self._points.reals)
        return [row for row in self._written.constraints if row not in own and (row.is_exact or not has_reals)]

    def _is_shut_out(self, values: Values) -> bool:
        """Whether the point passes the check only by the tolerance or the rounding of a real that presolve removed."""
        if self._unpolished_rows and any(violations(self._points.exact(values), self._unpolished_rows)):
            return True
        try:
            return self._written.objective is not None and self._objective_at(values) is None
        except TooLargeError:
            return True


def _size_of(roots: Iterable[Expr]) -> float:
    return sum(
        len(node.weights) / 8 if isinstance(node, SparseRow) else 1 for node in bottom_up(roots, enter=has_parts)
    )


def _needs_noise(constraint: Constraint, evaluator: Evaluator) -> bool:
    if constraint.is_exact:
        return not passes(constraint, evaluator)
    # The tolerance on reals could hide the need, so any comparison counts that is as close as the search allowed.
    parts = [node for node in bottom_up([constraint]) if isinstance(node, Comparison) and is_noisy(node)]
    misses = ((evaluator.difference(*part.args), evaluator.value(margin_of(part))) for part in parts)
    return any(miss and margin and magnitude(miss) <= margin for miss, margin in misses)
