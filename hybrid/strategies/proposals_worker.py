"""Discrete-led as a worker of `auto`: how much it is likely to pay, judged from the model's structure."""

from typing import ClassVar

from ..compile.filters import has_filter
from ..exchange.split import without_pieces
from ..interfaces.options import NATIVE
from ..model.expression import Constant
from ..model.globals.base import GlobalConstraint
from ..model.sparse import has_parts
from ..model.walk import bottom_up, variables_of
from ..search.component import Component
from .discrete_led import DiscreteLed


class ProposalsWorker:
    name: ClassVar[str] = "discrete-led"

    def start(self, component: Component) -> DiscreteLed:
        return DiscreteLed(component)

    def share(self, component: Component) -> tuple[float, str]:
        options, problem = component.context.options, component.problem
        if options.discrete == NATIVE:
            return 0, "there is no outside discrete solver to lead"
        if options.all:
            return 0, "a tree lists solutions faster than proposals do"
        discrete = component.split.discrete
        unfiltered = sorted({c.op for c in discrete if isinstance(c, GlobalConstraint) and not has_filter(c, options)})
        taken = set(discrete)
        arithmetic = [constraint for constraint in without_pieces(problem, taken) if constraint not in taken]
        size = len(variables_of(*arithmetic))
        if unfiltered and size > component.context.tuning.small_subproblem:
            return (
                0.15,
                f"the arithmetic has {size} variables, so each proposal is costly to settle and rules out little",
            )
        if unfiltered:
            return (
                0.9,
                f"{options.discrete} has propagators for {', '.join(unfiltered)}, which the kernel only decomposes",
            )
        if len(discrete) == len(problem.constraints) and _suits_the_lp(component):
            return 0.12, f"{options.discrete} can take the whole model, but the LP bounds its products better"
        if len(discrete) == len(problem.constraints):
            return 0.4, f"{options.discrete} can take the whole model"
        return 0, "the kernel has a filter for each global constraint, and the arithmetic needs intervals"


def _suits_the_lp(component: Component) -> bool:
    """An objective and polynomials, with no logic and no global constraint."""
    problem = component.problem
    if problem.objective is None or len(problem.variables) > len(problem.written.variables) + 1:
        return False
    if any(isinstance(constraint, GlobalConstraint) for constraint in problem.constraints):
        return False
    return any(
        node.op == "**" or (node.op == "*" and not any(isinstance(arg, Constant) for arg in node.args))
        for node in bottom_up(problem.constraints, enter=has_parts)
    )
