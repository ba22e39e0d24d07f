"""From the constraints of the standard form to rules."""

import math
from collections.abc import Mapping
from operator import eq, ge, gt, le, lt, ne
from typing import Any, cast

from hybrid import Variable
from hybrid.backend import (
    NEGATED,
    Comparison,
    Constraint,
    Domain,
    GlobalConstraint,
    Reified,
    Selection,
    as_shifted_variable,
    compare,
    linear_form,
)

from .formula import Formula, is_rational
from .linear import Linear
from .rules import Choice, Different, Point, Predicate, Result, Rule

_RELATIONS = {"==": eq, "!=": ne, "<=": le, "<": lt, ">=": ge, ">": gt}

_MOST_TUPLES = 1000  # a check alone prunes too late in a larger global constraint, which is better decomposed


def supports(constraint: Constraint) -> bool:
    if isinstance(constraint, GlobalConstraint):
        terms = [term for arg in constraint.args if (term := as_shifted_variable(arg))]
        tuples = math.prod(Domain.of(variable).size + 1 for variable in {variable for variable, _ in terms})
        return len(terms) == len(constraint.args) and (_is_all_different(constraint) or tuples <= _MOST_TUPLES)
    plain = constraint.comparison if isinstance(constraint, Reified) else constraint
    return isinstance(plain, Comparison | Selection) and is_rational(*plain.args)


def rule_for(constraint: Constraint, positions: Mapping[Variable, int]) -> Rule:
    if isinstance(constraint, GlobalConstraint):
        terms = [(positions[term[0]], term[1]) for arg in constraint.args if (term := as_shifted_variable(arg))]
        if _is_all_different(constraint):
            return Different(terms)
        return Predicate((k for k, _ in terms), lambda at: constraint.holds([at[k] + shift for k, shift in terms]))
    if isinstance(constraint, Reified):
        cases = [_comparison(constraint.comparison, positions, truth) for truth in (False, True)]
        return Choice(positions[constraint.variable], cases)
    if isinstance(constraint, Selection):
        cases = [_comparison(compare("==", constraint.variable, option), positions) for option in constraint.options]
        return Choice(positions[constraint.index], cases)
    assert isinstance(constraint, Comparison)
    return _comparison(constraint, positions)


def _is_all_different(constraint: Constraint) -> bool:
    return constraint.op == "all_different" and not cast("Any", constraint).exceptions


def _comparison(comparison: Comparison, positions: Mapping[Variable, int], truth: bool = True) -> Rule:
    left, right = comparison.args
    form = linear_form(left, right)
    weights = {positions[term]: weight for term, weight in form.weights.items() if isinstance(term, Variable)}
    if len(weights) == len(form.weights):
        op = comparison.op if truth else NEGATED[comparison.op]
        factor = math.lcm(form.offset.denominator, *(weight.denominator for weight in weights.values()))
        factor *= -1 if op[0] == ">" else 1
        whole = {k: int(factor * weight) for k, weight in weights.items()}
        return Linear(whole, op if op in ("==", "!=") else "<=", int(-factor * form.offset) - (op in ("<", ">")))
    if truth and comparison.op == "==":
        for variable, other in ((left, right), (right, left)):
            if isinstance(variable, Variable) and positions[variable] not in (value := Formula(other, positions)).scope:
                return Result(positions[variable], value)
    difference, relation = Formula(left - right, positions), _RELATIONS[comparison.op]

    def test(point: Point) -> bool:
        value = difference.at(point)
        return (value is not None and relation(value, 0)) == truth

    return Predicate(difference.scope, test, difference.size)
