"""Compiles a model for the kernel without presolve, for the tests that look inside."""

from hybrid.compile.compiler import Compiled
from hybrid.model.constraints import Comparison
from hybrid.model.expression import variable
from hybrid.presolve.problem import Definition


def minimising(model, expr):
    """The model's comparisons, with one more variable at the end, which equals `expr` and is the objective."""
    goal = variable(model, "goal", "real", None, None)
    comparisons = [constraint for constraint in model.constraints if isinstance(constraint, Comparison)]
    definition = Definition("==", (goal, expr), model, True, False, "objective")
    return Compiled([*model.variables, goal], [*comparisons, definition], 0, goal)
