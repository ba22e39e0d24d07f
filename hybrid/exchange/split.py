"""The split: which parts of a model are independent, and which constraint goes to which side."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..base import plugins
from ..base.checkpoint import paced
from ..compile.filters import has_filter
from ..interfaces.options import NATIVE, Options
from ..model.constraints import Constraint
from ..model.expression import Expr, Variable
from ..model.globals.all_different import AllDifferent
from ..model.globals.base import GlobalConstraint
from ..model.model import Model, sets_of
from ..model.sets import names_of_flags
from ..model.walk import bottom_up, connected, variables_of
from ..presolve.all_different import reformulate
from ..presolve.passes import Request, presolve
from ..presolve.problem import Defining, Problem, Submodel

MOST_PARTS = 32  # that a solve keeps apart


@dataclass(frozen=True)
class Shares:
    """A constraint is on both sides when both can prune with it."""

    discrete: list[Constraint]
    continuous: list[Constraint]


def independent_parts(model: Model, most: int | None = None) -> list[Submodel]:
    """The components of the variable-constraint graph, the objective counting as a constraint.

    Beyond `most` of them, several share a part, since each part has a fixed cost.
    """
    objective = -model.objective if model.objective is not None and model.sense == "maximize" else model.objective
    variables, written = model.variables, model.constraints
    roots: list[Expr] = [*variables, *written, *([] if objective is None else [objective])]
    # A statement without variables is a group of its own, and goes to the first part.
    components = [group for group in connected(roots) if group[0] < len(variables)]
    count = max(1, min(len(components), most or len(components)))
    part_of = {root: k % count for k, component in enumerate(components) for root in component}
    members: list[list[Variable]] = [[] for _ in range(count)]
    constraints: list[list[Constraint]] = [[] for _ in range(count)]
    for k, variable in enumerate(variables):
        members[part_of[k]].append(variable)
    for k, constraint in enumerate(written, len(variables)):
        constraints[part_of.get(k, 0)].append(constraint)
    with_objective = part_of.get(len(variables) + len(written), 0)
    return [
        Submodel(tuple(members[k]), tuple(constraints[k]), objective if k == with_objective else None)
        for k in range(count)
    ]


def standard_form(written: Submodel, options: Options, keeps_variables: bool = False) -> Problem:
    """A global constraint stays whole if a side can take it, and is decomposed if some side cannot."""

    def treat(constraint: GlobalConstraint, simple: GlobalConstraint) -> tuple[bool, list[Constraint]]:
        if options.decompose:
            return False, simple.decompose()
        if isinstance(constraint, AllDifferent):
            pieces = reformulate(constraint, options.all_different)
            if pieces is not None:
                return False, pieces
        takers = [has_filter(constraint, options), discrete_supports(constraint, options)]
        return any(takers), [] if all(takers) else simple.decompose()

    return presolve(written, Request(options, treat), keeps_variables)


def split(problem: Problem, options: Options) -> Shares:
    """Global constraints, logic and exact integer arithmetic are discrete. All but global constraints is continuous."""
    taken = {constraint for constraint in paced(problem.constraints) if discrete_supports(constraint, options)}
    sides = Shares([], [])
    for constraint in without_pieces(problem, taken):
        if constraint in taken:
            sides.discrete.append(constraint)
        if not isinstance(constraint, GlobalConstraint):
            sides.continuous.append(constraint)
    return sides


def discrete_supports(constraint: Constraint, options: Options) -> bool:
    """The back-end is imported only if there is something to ask about."""
    if options.discrete == NATIVE:
        return isinstance(constraint, GlobalConstraint) and has_filter(constraint, options)
    if not constraint.is_exact or constraint.owner is None:
        return False
    return bool(plugins.load("discrete", options.discrete).supports(constraint))


def without_pieces(problem: Problem, taken: set[Constraint]) -> list[Constraint]:
    """Leaves out the decompositions of the global constraints that are taken whole, and what only they use."""
    covered: set[Constraint] = set()
    for piece, whole in problem.wholes.items():
        if whole in taken or whole in covered:
            covered.add(piece)
    if not covered:
        return list(problem.constraints)
    kept: list[Constraint] = []
    used: set[Expr] = set() if problem.objective is None else {problem.objective.variable}
    for constraint in reversed(problem.constraints):
        is_unused = isinstance(constraint, Defining) and constraint.variable not in used
        if constraint not in covered and not is_unused:
            kept.append(constraint)
            used.update(list(bottom_up([constraint], known=used)))
    return kept[::-1]


@dataclass(frozen=True)
class Placement:
    name: str
    text: str
    discrete: bool
    continuous: bool


@dataclass(frozen=True)
class SplitReport:
    constraints: list[Placement]
    shared: list[str]  # the variables whose domains travel between the sides
    components: list[list[str]]


def describe_split(model: Model, discrete: str = Options.discrete) -> SplitReport:
    """The split in the user's terms: a constraint is on each side that gets some piece of it."""
    options = Options(discrete=discrete)
    parts = independent_parts(model)
    placements: list[Placement] = []
    scopes: tuple[set[Variable], set[Variable]] = (set(), set())

    def place(name: str, text: str, piece: Submodel) -> None:
        sides = split(standard_form(piece, options), options)
        placements.append(Placement(name, text, bool(sides.discrete), bool(sides.continuous)))
        for scope, constraints in zip(scopes, (sides.discrete, sides.continuous), strict=True):
            scope.update(variables_of(*constraints))

    for constraint in model.constraints:
        place(constraint.name, repr(constraint), Submodel(tuple(variables_of(constraint)), (constraint,), None))
    if model.objective is not None:
        place(
            "objective",
            f"{model.sense} {model.objective}",
            Submodel(tuple(variables_of(model.objective)), (), model.objective),
        )
    shared = [variable for variable in model.variables if all(variable in scope for scope in scopes)]
    set_of = names_of_flags(sets_of(model))

    def names(variables: Iterable[Variable]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(set_of.get(variable.name, variable.name) for variable in variables))

    # The members of a set can fall into several parts. It is named in each, and parts that read alike are one.
    components = dict.fromkeys(names(part.variables) for part in parts if part.variables)
    return SplitReport(placements, list(names(shared)), list(map(list, components)))
