"""Substitutes back a variable that only stands for the objective, as in `minimize t` with `t == f(x)`."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..model.constraints import Comparison, Constraint, compare
from ..model.evaluate import Evaluator
from ..model.expression import Expr, Variable, apply, total
from ..model.linear import LinearForm, linear_form
from ..model.numbers import Exact, double_above, double_below, nearest_double
from ..model.walk import variables_of
from .postsolve import Range
from .problem import Problem, Submodel

_LONGEST_CHAIN = 3


class Substitution(NamedTuple):
    variable: Variable
    value: Expr
    to_double: Callable[[Exact], float]

    def value_at(self, evaluator: Evaluator) -> Exact | None:
        return evaluator.value(self.value)

    def range_over(self, enclosure: Callable[[Expr], Range | None]) -> Range | None:
        return enclosure(self.value)


def substitute_objective(problem: Problem) -> Problem:
    """It keeps the optimum: each solution maps to one of the other model whose objective is no worse."""
    for _ in range(_LONGEST_CHAIN):
        if (step := _substitute_one(problem.written)) is None:
            break
        left = set(step[0].constraints)
        gone = [constraint for constraint in problem.written.constraints if constraint not in left]
        problem = problem.reduced(*step)
        postsolve = replace(problem.postsolve, substituted=(*problem.postsolve.substituted, *gone))
        problem = replace(problem, postsolve=postsolve)
    return problem


def _substitute_one(written: Submodel) -> tuple[Submodel, Substitution] | None:
    if written.objective is None:
        return None
    goal = linear_form(written.objective)
    free = [v for v in _only_linear(goal) if not v.is_discrete and (len(goal.weights) == 1 or v.lo is v.hi is None)]
    if not free:
        return None
    scopes = [variables_of(constraint) for constraint in written.constraints]
    uses = Counter(variable for scope in scopes for variable in scope)
    wanted = {variable for variable in free if uses[variable] == 1}
    for constraint, scope in zip(written.constraints, scopes, strict=True):
        for variable in (variable for variable in scope if variable in wanted):
            is_pushed_down = goal.weights[variable] > 0
            value = _value_of(variable, constraint, is_pushed_down)
            if value is None:
                continue
            ends = ((">=", variable.lo), ("<=", variable.hi))
            bounds = [compare(op, value, end, variable.name) for op, end in ends if end is not None]
            if bounds and value.is_exact and constraint.computed_float is not None:
                continue  # the bounds would become exact, and lose the tolerance that a computed number needs
            terms = [apply("*", weight, value if term is variable else term) for term, weight in goal.weights.items()]
            smaller = Submodel(
                tuple(other for other in written.variables if other is not variable),
                (*(other for other in written.constraints if other is not constraint), *bounds),
                total([*terms, goal.offset]),
            )
            inward = double_above if is_pushed_down else double_below
            return smaller, Substitution(variable, value, nearest_double if constraint.op == "==" else inward)
    return None


def _value_of(variable: Variable, constraint: Constraint, is_pushed_down: bool) -> Expr | None:
    """What the constraint makes of the variable at an optimum, if it decides that."""
    if not isinstance(constraint, Comparison) or constraint.op not in ("==", "<=", ">="):
        return None
    form = linear_form(constraint.left, constraint.right)
    if variable not in set(_only_linear(form)):
        return None
    own = form.weights.pop(variable)
    if constraint.op != "==":
        holds_up = (constraint.op == ">=") == (own > 0)
        if holds_up != is_pushed_down or (variable.lo if is_pushed_down else variable.hi) is not None:
            return None
    terms = [apply("*", Fraction(-weight, own), term) for term, weight in form.weights.items()]
    return total([*terms, Fraction(-form.offset, own)])


def _only_linear(form: LinearForm) -> list[Variable]:
    nested = set(variables_of(*(term for term in form.weights if not isinstance(term, Variable))))
    return [term for term in form.weights if isinstance(term, Variable) and term not in nested]
