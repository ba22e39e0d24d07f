"""A model's solutions as the kernel's paver needs them: one system for all, and one for each constraint's negation.

What a negation's contractor removes from a box satisfies that constraint. So inner boxes rest on the same rule as
everything else, that contraction loses no solution, and undefined terms and logic need no second treatment.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from .. import _kernel
from ..compile.compiler import Compiled
from ..exchange.split import standard_form
from ..interfaces.options import Options
from ..model.constraints import Constraint, compare
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Variable
from ..model.globals.all_different import AllDifferent
from ..model.globals.cardinality import GlobalCardinality
from ..model.globals.table import Table
from ..model.logic import Logic, negation
from ..model.model import Model
from ..model.numbers import Exact, double_above
from ..model.totality import is_total
from ..model.truth import passes
from ..model.walk import bottom_up, variables_of
from ..presolve.problem import Submodel

_MOST_PIECES = 300


def requirements(model: Model) -> list[Constraint]:
    """The objective plays no part, except that a point where it is undefined is no solution."""
    objective = model.objective
    defined = [] if objective is None or is_total(objective) else [compare("==", objective, objective, "objective")]
    return [*defined, *model.constraints]


def conjuncts(constraints: Iterable[Constraint]) -> Iterator[Constraint]:
    """The constraints with each `and` at the top taken apart, since the negation of a part contracts much better."""
    stack = list(constraints)[::-1]
    seen: tuple[set[Constraint], set[Constraint]] = (set(), set())
    while stack:
        node = stack.pop()
        is_negated = isinstance(node, Logic) and node.op == "not"
        core = negation(node) if is_negated else node
        if core in seen[is_negated]:
            continue
        seen[is_negated].add(core)
        if isinstance(core, Logic) and core.op == ("or" if is_negated else "and"):
            stack += [negation(arg) if is_negated else arg for arg in reversed(core.args)]
        else:
            yield node


def system_of(variables: Sequence[Variable], constraints: Sequence[Constraint], options: Options) -> _kernel.System:
    """Its first variables are the given ones."""
    problem = standard_form(Submodel(tuple(variables), tuple(constraints), None), options, keeps_variables=True)
    system = Compiled(problem.written_first, problem.constraints, 0, options=options).system
    if not options.contractors and any(map(_repeats_a_real, problem.constraints)):
        # HC4 then overestimates by a share of the box's width, which no precision makes up for.
        system.methods = [_kernel.Method.HC4, _kernel.Method.MEAN_VALUE, _kernel.Method.NEWTON]
    return system


def _repeats_a_real(constraint: Constraint) -> bool:
    uses = [arg for node in bottom_up([constraint]) for arg in node.args if arg.owner is not None and not arg.is_exact]
    return len(set(uses)) < len(uses)


def negated_system(constraint: Constraint, options: Options) -> _kernel.System:
    """On `variables_of(constraint)`. For a large global constraint it refutes nothing, and `holds_exactly` decides."""
    is_too_large = constraint.is_exact and _pieces_of(constraint) > _MOST_PIECES
    return system_of(variables_of(constraint), [] if is_too_large else [negation(constraint)], options)


def _pieces_of(constraint: Constraint) -> int:
    """About how many comparisons a negation needs, for the constraints that a filter otherwise takes whole."""
    size = len(constraint.args)
    if isinstance(constraint, AllDifferent):
        return size * (size - 1) // 2
    if isinstance(constraint, GlobalCardinality):
        return len(constraint.terms) * len(constraint.counted)
    return size * len(constraint.rows) if isinstance(constraint, Table) else 0


def holds_exactly(constraint: Constraint, lower_ends: Sequence[float]) -> bool | None:
    """For a rational constraint on discrete variables, each fixed in a range. None if its numbers grow too long."""
    evaluator = Evaluator({v: _value(v, end) for v, end in zip(variables_of(constraint), lower_ends, strict=True)})
    with suppress(TooLargeError):
        verdict = passes(constraint, evaluator)
        if not evaluator.has_rounded:
            return verdict
    return None


def _value(variable: Variable, lower_end: float) -> Exact:
    if variable.values is None:
        return int(lower_end)
    return variable.values[bisect_left(variable.values, lower_end, key=double_above)]
