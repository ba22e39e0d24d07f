"""One independent part of a model, with what every search of it shares."""

from functools import cached_property

from .. import _kernel
from ..answers.best import BestSolution
from ..answers.every import EverySolution
from ..answers.store import SolutionStore
from ..base.checkpoint import checkpoint, paced
from ..compile.compiler import Compiled
from ..exchange.fixpoint import Side
from ..exchange.sides import Sides
from ..exchange.split import Shares, split
from ..exchange.tracer import Tracer
from ..interfaces.domain import Domain
from ..interfaces.options import NATIVE
from ..model.model import Model
from ..nlp.points import Points
from ..presolve.problem import Problem
from .context import Context


class Component:
    def __init__(self, problem: Problem, context: Context, sign: int) -> None:
        """`sign` is -1 if the user maximises."""
        self.problem = problem
        self.context: Context = context
        self.experience: _kernel.Experience | None = None  # of a tree that gave nodes away, for one that takes them
        self.sides = Sides(problem, context.options, context.accounts)
        objective = None if problem.objective is None else problem.objective.variable
        self.compiled = Compiled(problem.variables, problem.constraints, context.slack, objective, context.options)
        self.objective = None if objective is None else self.compiled.position[objective]
        points = Points(problem, self.compiled, context.slack, context.clock)
        options, on_found = context.options, context.recorder.found if context.recorder else None
        self.store: SolutionStore = (
            EverySolution(points, options, on_found) if options.all else BestSolution(points, options, sign, on_found)
        )

    @cached_property
    def split(self) -> Shares:
        return split(self.problem, self.context.options)

    def outside_side(self) -> Side | None:
        """The outside discrete back-end, if there is one and it has something to do."""
        share = [] if self.context.options.discrete == NATIVE else self.split.discrete
        return self.sides.discrete(self.sides.part(share)) if share else None

    def check_for_ray(self, bound: float) -> None:
        """For as long as the objective has no bound, given the search's."""
        if isinstance(self.store, BestSolution) and self.store.may_be_unbounded(bound):
            self.store.look_for_ray()

    def new_tracer(self) -> Tracer | None:
        """For one search, if the solve is traced."""
        return self.context.recorder.tracer(self) if self.context.recorder else None

    def declared_domains(self) -> list[Domain]:
        return [Domain.of(variable) for variable in paced(self.problem.variables)]

    def new_contractor(self) -> _kernel.Contractor:
        checkpoint(len(self.problem.constraints))
        return _kernel.Contractor(self.compiled.system)


def sign_of(model: Model) -> int:
    return -1 if model.sense == "maximize" else 1
