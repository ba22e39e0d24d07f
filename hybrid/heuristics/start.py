"""The user's starting point: a first incumbent if it is a solution, and a start for the local search."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ..answers.best import BestSolution
from ..answers.store import SolutionStore
from ..base.actors import START
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable
from ..model.numbers import Exact, magnitude, nearest_double
from ..presolve.problem import Defining, Problem, Selection
from .rounding import Rounding
from .toolkit import Toolkit


def try_start(store: SolutionStore, start: Mapping[Variable, Exact], seed: int) -> None:
    """A variable without a value starts at 0, as in AMPL. Each is first moved into its domain."""
    problem = store.points.problem
    if not isinstance(store, BestSolution) or not any(variable in start for variable in problem.written.variables):
        return
    point = {variable: _inside(variable, start.get(variable, 0)) for variable in problem.variables}
    _derive(problem, point)
    target = np.array([nearest_double(value) for value in point.values()])
    store.offer(target.copy(), START)
    if not store.is_done and not store.points.clock.expired:
        Rounding(Toolkit(store, seed)).try_near(target, START)


def _inside(variable: Variable, value: Exact) -> Exact:
    if variable.values is not None:
        return min(variable.values, key=lambda listed: magnitude(listed - value))
    value = value if variable.lo is None else max(value, variable.lo)
    value = value if variable.hi is None else min(value, variable.hi)
    return round(value) if variable.is_integer else value


def _derive(problem: Problem, point: dict[Variable, Exact]) -> None:
    """Sets the variables that presolve made, so that the local search stays on the start's side of each disjunction."""
    evaluator = Evaluator(point)
    for constraint in problem.constraints:
        if not isinstance(constraint, Defining) or constraint.variable is getattr(problem.objective, "variable", None):
            continue
        source: Expr = constraint.args[1]
        if isinstance(constraint, Selection):
            source = constraint.options[int(min(max(point[constraint.index], 0), len(constraint.options) - 1))]
        with suppress(TooLargeError):
            point[constraint.variable] = _inside(constraint.variable, evaluator.value(source) or 0)
