"""What a trace's events refer to: the model and its split, in the user's terms."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..base.checkpoint import paced
from ..interfaces.domain import Domain
from ..interfaces.events import Statement
from ..model.constraints import Constraint
from ..model.expression import Variable, constant
from ..model.mathml import mathml, objective_mathml
from ..model.model import Model
from ..model.walk import variables_of
from ..presolve.problem import Definition, Problem, Reified, Selection

if TYPE_CHECKING:
    from ..search.component import Component


@dataclass(frozen=True)
class Unknown:
    """A variable of the search."""

    name: str
    is_integer: bool
    declared: Domain
    part: int  # of the independent ones
    is_shared: bool  # its domain travels between the sides
    meaning: str  # what it stands for, if presolve made it; else empty


@dataclass(frozen=True)
class Outline:
    name: str
    discrete: str  # the back-ends
    continuous: str
    unknowns: Sequence[Unknown]
    statements: Sequence[Statement]


class Legend:
    """Turns one part's positions into names, and its rewritten constraints into the user's."""

    def __init__(self, names: list[str], origins: dict[Constraint, list[int]], statements: Sequence[Statement]) -> None:
        self.names = names
        self._origins = origins
        self._statements = statements

    def statements(self, constraints: Iterable[Constraint]) -> tuple[Statement, ...]:
        numbers = {number for constraint in constraints for number in self._origins[constraint]}
        return tuple(self._statements[number] for number in sorted(numbers))


def outline_of(model: Model, components: Sequence["Component"]) -> tuple[Outline, list[Legend]]:
    numbers = {constraint: number for number, constraint in enumerate(model.constraints)}
    origins = [_origins(component.problem, numbers) for component in components]
    discrete: set[int] = set()
    continuous: set[int] = set()
    for component, origin in zip(components, origins, strict=True):
        discrete.update(number for constraint in component.split.discrete for number in origin[constraint])
        continuous.update(number for constraint in component.split.continuous for number in origin[constraint])
    written = [(each.name, repr(each), mathml(each), variables_of(each)) for each in paced(model.constraints, 50)]
    if (goal := model.objective) is not None and model.sense is not None:
        written.append(("objective", f"{model.sense} {goal}", objective_mathml(model.sense, goal), variables_of(goal)))
    statements = [
        Statement(k, name, text, math, tuple(variable.name for variable in scope), k in discrete, k in continuous)
        for k, (name, text, math, scope) in enumerate(written)
    ]
    taken = {variable.name for variable in model.variables}
    parts = [_unknowns(component, part, model.sense, taken) for part, component in enumerate(components)]
    legends = [
        Legend([unknown.name for unknown in part], origin, statements)
        for part, origin in zip(parts, origins, strict=True)
    ]
    options = components[0].context.options
    unknowns = [unknown for part in parts for unknown in part]
    return Outline(model.name, options.discrete, options.continuous, unknowns, statements), legends


def _origins(problem: Problem, numbers: dict[Constraint, int]) -> dict[Constraint, list[int]]:
    """A constraint that was substituted away lives on in the objective, and in the bounds of its variable."""
    kept = {each: problem.postsolve.sources.get(each, each) for each in problem.written.constraints}
    substituted = [numbers[constraint] for constraint in problem.postsolve.substituted if constraint in numbers]
    written: dict[Constraint | None, list[int]] = {None: [*substituted, len(numbers)]}
    written.update((each, [numbers[source]] if source in numbers else substituted) for each, source in kept.items())
    return {own: [k for each in origin for k in written[each]] for own, origin in problem.origins.items()}


def _unknowns(component: "Component", part: int, sense: str | None, taken: set[str]) -> list[Unknown]:
    """Presolve names its variables part by part, so two may have got the same name."""
    problem = component.problem
    shared = set(variables_of(*component.split.discrete)) & set(variables_of(*component.split.continuous))
    meanings = _meanings(problem)
    written = set(problem.written_positions)
    unknowns = []
    for position, variable in enumerate(paced(problem.variables)):
        name, meaning = variable.name, meanings[variable]
        if position == component.objective:
            name, meaning = _objective(problem, sense)
        if position not in written:
            while name in taken:
                name += "'"
            taken.add(name)
        unknowns.append(Unknown(name, variable.is_integer, Domain.of(variable), part, variable in shared, meaning))
    return unknowns


def _meanings(problem: Problem) -> dict[Variable, str]:
    meanings: dict[Variable, str] = defaultdict(str)
    for constraint in paced(problem.constraints, 10):
        if isinstance(constraint, Definition):
            meanings[constraint.variable] = repr(constraint.right)
        elif isinstance(constraint, Reified):
            meanings[constraint.variable] = f"1 if {constraint.comparison}, else 0"
        elif isinstance(constraint, Selection):
            meanings[constraint.variable] = f"the option that {constraint.index} selects"
    return meanings


def _objective(problem: Problem, sense: str | None) -> tuple[str, str]:
    """The search always minimises, and counts an objective that moves in steps in those."""
    assert problem.objective is not None
    unit, offset = problem.objective.unit, problem.objective.offset
    signed = "-objective" if sense == "maximize" else "objective"
    if (unit, offset) == (1, 0):
        return signed, "what the search minimises"
    return "objective steps", f"what the search minimises: {signed} = {constant(unit)} * steps + {constant(offset)}"
