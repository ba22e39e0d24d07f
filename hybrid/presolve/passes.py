"""Presolve is a list of passes. To add one, put it in `PASSES`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..interfaces.options import Options
from .channels import add_channels
from .problem import Problem, Submodel
from .reduction import reduce
from .standard import Treatment, standardise
from .substitution import substitute_objective


class Request(NamedTuple):
    options: Options
    treat: Treatment  # what the back-ends want done with a global constraint


class Pass(NamedTuple):
    """Before the standard form, a pass may rewrite `written` and remove variables, by `Problem.reduced`. It must keep
    the optimum, and under `options.all` map solutions one to one. After it, a pass may add and reorder."""

    apply: Callable[[Problem, Request], Problem]
    removes_variables: bool = False


def _to_standard_form(problem: Problem, request: Request) -> Problem:
    with_noise = request.options.slack > 0 or not request.options.is_slack_given
    standard = standardise(problem.written, request.treat, with_noise)
    return replace(standard, original=problem.original, postsolve=problem.postsolve)


PASSES = [
    Pass(lambda problem, _: substitute_objective(problem), removes_variables=True),
    Pass(lambda problem, request: reduce(problem, request.options), removes_variables=True),
    Pass(_to_standard_form),
    Pass(lambda problem, _: add_channels(problem)),
]


def presolve(written: Submodel, request: Request, keeps_variables: bool = False) -> Problem:
    """`keeps_variables` is for a caller that works on the domain of each of them."""
    problem = Problem.of(written)
    for each in PASSES:
        if not (keeps_variables and each.removes_variables):
            problem = each.apply(problem, request)
    return problem
