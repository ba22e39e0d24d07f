"""Passes as a newcomer would add them."""

from dataclasses import replace
from random import Random

from hybrid.model.constraints import Comparison
from hybrid.model.expression import Variable
from hybrid.model.numbers import nearest_double
from hybrid.model.walk import variables_of
from hybrid.presolve.passes import Pass
from hybrid.presolve.problem import Submodel
from hybrid.presolve.substitution import Substitution


def _drop_outputs(problem, _):
    """An unbounded variable that occurs only in `y == f(x)` constrains nothing, if f is total and y can take it."""
    for row in problem.written.constraints:
        written = problem.written
        if isinstance(row, Comparison) and row.op == "==" and isinstance(y := row.left, Variable):
            others = tuple(each for each in written.constraints if each is not row)
            goal = [] if written.objective is None else [written.objective]
            if y.lo is y.hi is None and y not in set(variables_of(*others, *goal, row.right)):
                smaller = Submodel(tuple(v for v in written.variables if v is not y), others, written.objective)
                problem = problem.reduced(smaller, Substitution(y, row.right, nearest_double))
    return problem


def shuffle(seed):
    """Seed 0 reverses the variables, which puts the objective first and the user's last."""

    def apply(problem, _):
        variables = problem.variables[::-1]
        return replace(problem, variables=tuple(Random(seed).sample(variables, len(variables))) if seed else variables)

    return Pass(apply)


DROP_OUTPUTS = Pass(_drop_outputs, removes_variables=True)
