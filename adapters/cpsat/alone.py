"""CP-SAT on a whole model, as its own user would run it with one worker: the peer in benchmarks."""

import math
from dataclasses import dataclass, field, replace

from ortools.sat.python.cp_model_helper import CpModelProto, CpSatHelper

from ...base.clock import Clock
from ...base.errors import InputError
from ...interfaces.result import Status
from ...model.constraints import Comparison, Constraint
from ...model.expression import Variable
from ...model.globals.base import GlobalConstraint
from ...model.model import Model
from ...model.numbers import double_above, double_below, nearest_double
from ...presolve.problem import Problem, Reified, Submodel
from ...presolve.standard import standardise
from .denominators import Clearer
from .encoding import encode, supports
from .parameters import plain_parameters
from .run import Values, search
from .writing import write_definition, write_row

UNSUPPORTED = "unsupported"

_LIMIT = 2**62 - 1  # half of the 64-bit range, which is all that CP-SAT accepts


@dataclass(frozen=True)
class Answer:
    status: str  # a word of `Status`, or "unsupported"
    objective: float | None = None
    bound: float | None = None
    solutions: list[dict[str, int]] = field(default_factory=list)  # the best first
    seconds: float = 0.0  # with the translation, without imports
    reason: str = ""  # what is unsupported


class _UnsupportedError(Exception):
    pass


def solve_alone(model: Model, all: bool = False, time_limit: float | None = None, seed: int = 0) -> Answer:
    """The best solution; any one if there is no objective; or with `all`, every one. Nothing is checked."""
    if all and model.objective is not None:
        raise InputError(f"model {model.name!r} has an objective, so it cannot be solved for all solutions")
    clock = Clock(time_limit)
    try:
        problem = _standard_form(model)
        proto, columns = _message(problem)
    except _UnsupportedError as error:
        return Answer(UNSUPPORTED, reason=str(error))
    parameters = plain_parameters(seed)
    parameters.enumerate_all_solutions = all
    goal = problem.objective
    wanted = [*model.variables, *([] if goal is None else [goal.variable])]
    found: dict[Values, None] = {}

    def keep(values: Values) -> bool:
        found[values] = None
        return True

    outcome = search(proto, parameters, [columns[variable] for variable in wanted], keep, clock)
    met = list(found) if goal is None else sorted(found, key=lambda values: values[-1])
    names = [variable.name for variable in model.variables]
    solutions = [dict(zip(names, values, strict=False)) for values in met]
    if not met:
        status = Status.INFEASIBLE if outcome.is_finished else Status.UNKNOWN
    elif outcome.is_finished and (all or goal is not None):
        status = Status.COMPLETE if all else Status.OPTIMAL
    else:
        status = Status.FEASIBLE
    objective = bound = None
    if goal is not None:
        sign, round_outward = (-1, double_above) if model.sense == "maximize" else (1, double_below)
        if met:
            objective = nearest_double(sign * (goal.unit * met[0][-1] + goal.offset))
        if math.isfinite(least := min(outcome.bound, met[0][-1] if met else math.inf)):
            bound = round_outward(sign * (goal.unit * int(least) + goal.offset))
    return Answer(status, objective, bound, solutions, clock.seconds)


def treat(constraint: GlobalConstraint, original: GlobalConstraint) -> tuple[bool, list[Constraint]]:
    """A global constraint stays whole if CP-SAT takes it, and is decomposed otherwise."""
    return (True, []) if supports(constraint) else (False, original.decompose())


def _standard_form(model: Model) -> Problem:
    for variable in model.variables:
        if not variable.is_integer:
            raise _UnsupportedError(f"{variable.name} is real")

    objective = -model.objective if model.objective is not None and model.sense == "maximize" else model.objective
    problem = standardise(Submodel(tuple(model.variables), tuple(model.constraints), objective), treat)
    clearer = Clearer()
    constraints = [piece for constraint in problem.constraints for piece in _taken(constraint, clearer)]
    return replace(problem, constraints=tuple(constraints))


def _taken(constraint: Constraint, clearer: Clearer) -> list[Constraint]:
    """The constraint in a form that the encoder takes."""
    pieces = [constraint]
    if supports(constraint):
        return pieces
    if isinstance(constraint, Comparison):
        comparison, conditions = clearer.clear(constraint)
        pieces = [comparison, *conditions]
    elif isinstance(constraint, Reified):
        comparison, conditions = clearer.clear(constraint.comparison)
        if not conditions:
            pieces = [replace(constraint, args=(constraint.variable, comparison))]
    if not all(map(supports, pieces)):
        raise _UnsupportedError(f"{constraint.name} is not integer arithmetic, or divides by a term of unknown sign")
    return pieces


def _message(problem: Problem) -> tuple[CpModelProto, dict[Variable, int]]:
    program = encode(problem.variables, problem.constraints, _LIMIT)
    for position in range(len(problem.variables)):
        if position not in program.columns:
            program.columns[position] = program.new_column()
    columns = {problem.variables[position]: column for position, column in program.columns.items()}
    ends = {column: _ends(variable) for variable, column in columns.items()}
    spans = program.all_spans({column: (listed[0], listed[-1]) for column, listed in ends.items()})
    if not program.is_whole or len(spans) < program.width or not all(row.fits(spans, _LIMIT) for row in program.rows):
        raise _UnsupportedError("its numbers need more than 64 bits")
    proto = CpModelProto()
    for column in range(program.width):
        proto.variables.add().domain.extend(ends.get(column) or spans[column])
    for column, definition in program.definitions.items():
        write_definition(proto, column, definition)
    for row in program.rows:
        write_row(proto, row)
    if problem.objective is not None:
        proto.objective.vars.append(columns[problem.objective.variable])
        proto.objective.coeffs.append(1)
    if complaint := CpSatHelper.validate_model(proto):
        raise _UnsupportedError(f"CP-SAT refuses it: {complaint.splitlines()[0]}")
    return proto, columns


def _ends(variable: Variable) -> list[int]:
    """The first and last value of each range of its domain."""
    if variable.lo is None or variable.hi is None or max(-variable.lo, variable.hi) > _LIMIT:
        raise _UnsupportedError(f"{variable.name} has no bounds that CP-SAT can take")
    if variable.values is None:
        return [int(variable.lo), int(variable.hi)]
    ends: list[int] = []
    for value in sorted(map(int, variable.values)):
        if ends and ends[-1] + 1 == value:
            ends[-1] = value
        else:
            ends += value, value
    return ends
