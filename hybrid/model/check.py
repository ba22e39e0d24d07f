"""The solution checker. It reads the model as it was written, and shares no code with presolve or search."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from ..base.errors import InputError
from .constraints import TOLERANCE, Comparison, Constraint
from .evaluate import Evaluator, TooLargeError
from .expression import Expr, Variable
from .logic import Logic
from .model import Model, require_model, sets_of
from .numbers import NUMBER_TYPES, Exact, Number, exact, magnitude, nearest_double, show, whole_if_possible
from .screen import Screen
from .sets import SetVariable, set_point
from .truth import passes
from .walk import connected, variables_of

__all__ = [
    "TOLERANCE",
    "Violation",
    "breaks_exactly",
    "check",
    "evaluator_at",
    "exact_point",
    "exact_value",
    "value_at",
    "violations",
]

# A comparison that is used as a term needs one value, so a point passes if it does under one of these readings.
# The first forgives the default slack and rounding, and nothing more.
READINGS = (Fraction(3, 10**10), 0, TOLERANCE)


@dataclass(frozen=True)
class Violation:
    """What a point breaks: `name` is that of a constraint or a variable, or "objective"."""

    name: str
    reason: str

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"


def check(model: Model, values: Mapping[Any, Number | Iterable[int]]) -> list[Violation]:
    """Everything that a point violates; an empty list means a solution. `values` is keyed by name or by variable."""
    require_model(model)
    return list(violations(exact_point(model, values), model.constraints, model.objective))


def exact_point(model: Model, values: Mapping[Any, Any]) -> dict[Variable, Exact]:
    named = {key.name if isinstance(key, Variable | SetVariable) else key: value for key, value in values.items()}
    point: dict[Variable, Exact] = {}
    for declared in sets_of(model):
        point |= set_point(declared, _take(named, declared.name))
    for variable in model.variables:
        if variable not in point:
            point[variable] = exact_value(variable, _take(named, variable.name))
    if named:
        raise InputError(f"model {model.name!r} has no variable named {next(iter(named))!r}")
    return point


def _take(named: dict[str, Any], name: str) -> Any:
    if name not in named:
        raise InputError(f"there is no value for variable {name!r}")
    return named.pop(name)


def exact_value(variable: Variable, number: Number) -> Exact:
    """A double means itself, except that it stands for a listed value which rounds to it."""
    if type(number) is int:
        return number
    if type(number) is float and variable.values is None and math.isfinite(number):
        return int(number) if number.is_integer() else Fraction(*number.as_integer_ratio())
    if not isinstance(number, NUMBER_TYPES) or (isinstance(number, float | np.floating) and not math.isfinite(number)):
        raise InputError(f"the value of {variable.name!r} must be a finite number, not {number!r}")
    if isinstance(number, Decimal) or not isinstance(number, float | np.floating):
        return exact(number)
    for listed in variable.values or ():
        if nearest_double(listed) == number:
            return listed
    return whole_if_possible(Fraction(float(number)))


def violations(
    point: Mapping[Variable, Exact], constraints: Iterable[Constraint], objective: Expr | None = None
) -> Iterator[Violation]:
    for variable, value in point.items():
        if reason := _outside_domain(variable, value):
            yield Violation(variable.name, f"{show(value)} {reason}")
    yield from _first_passing(point, constraints, objective)[1]


def evaluator_at(
    point: Mapping[Variable, Exact], constraints: Iterable[Constraint], objective: Expr | None = None
) -> Evaluator:
    """An evaluator under the first reading that passes the check, or under the first reading if none does."""
    return _first_passing(point, constraints, objective)[0]


def value_at(
    expr: Expr, point: Mapping[Variable, Exact], constraints: Iterable[Constraint], objective: Expr | None = None
) -> Exact | None:
    """The value that `evaluator_at` gives, without running the check where all readings agree."""
    evaluator = Evaluator(point)
    value = evaluator.value(expr)
    return evaluator_at(point, constraints, objective).value(expr) if evaluator.has_close_call else value


def _first_passing(
    point: Mapping[Variable, Exact], constraints: Iterable[Constraint], objective: Expr | None
) -> tuple[Evaluator, Iterable[Violation]]:
    listed = tuple(constraints)
    first = Evaluator(point, READINGS[0])
    broken = _broken(first, listed, objective)
    if (earliest := next(broken, None)) is None:
        return first, ()
    if not first.has_close_call:
        return first, chain([earliest], broken)
    # Independent parts are solved and checked apart, so each has its own reading.
    readings: dict[Variable, Exact] = {}
    roots: list[Expr] = [*listed] if objective is None else [*listed, objective]
    for group in connected(roots):
        own = [listed[k] for k in group if k < len(listed)]
        goal = objective if len(own) < len(group) else None
        reading = next((t for t in READINGS if not any(_broken(Evaluator(point, t), own, goal))), READINGS[0])
        readings |= dict.fromkeys(variables_of(*(roots[k] for k in group)), reading)
    mixed = Evaluator(point, READINGS[0], readings)
    return mixed, _broken(mixed, listed, objective)


def _broken(evaluator: Evaluator, constraints: Iterable[Constraint], objective: Expr | None) -> Iterator[Violation]:
    screen = Screen(evaluator.point)
    for constraint in constraints:
        if screen.passes(constraint):
            continue
        try:
            reason = _failure(constraint, evaluator)
        except TooLargeError:
            reason = "has a term that is too large to evaluate"
        if reason:
            yield Violation(constraint.name, f"{constraint} {reason}")
    try:
        if objective is not None and not screen.is_defined(objective) and evaluator.value(objective) is None:
            yield Violation("objective", f"{objective} is undefined")
    except TooLargeError:
        yield Violation("objective", f"{objective} is too large to evaluate")


def breaks_exactly(point: Mapping[Variable, Exact], constraints: Iterable[Constraint]) -> bool:
    """Whether exact arithmetic alone shows that the point violates one of the constraints."""
    for constraint in constraints:
        evaluator = Evaluator(point)
        with suppress(TooLargeError):
            if _failure(constraint, evaluator) and not (evaluator.has_rounded or evaluator.has_close_call):
                return True
    return False


def _outside_domain(variable: Variable, value: Exact) -> str | None:
    if variable.values is not None:
        return None if value in variable.values else "is not one of its values"
    if variable.is_integer and value.denominator != 1:
        return "is not an integer"
    tolerance = 0 if variable.is_discrete else TOLERANCE
    lo, hi = variable.lo, variable.hi
    if lo is not None and value < lo and value < lo - tolerance * max(1, magnitude(lo)):
        return f"is below its lower bound {show(lo)}"
    if hi is not None and value > hi and value > hi + tolerance * max(1, magnitude(hi)):
        return f"is above its upper bound {show(hi)}"
    return None


def _failure(constraint: Constraint, evaluator: Evaluator) -> str | None:
    if passes(constraint, evaluator, with_noise=True):
        return None
    if not isinstance(constraint, Logic) and any(evaluator.value(arg) is None for arg in constraint.args):
        return "has an undefined term"
    if not isinstance(constraint, Comparison):
        return "does not hold"
    difference = evaluator.difference(constraint.left, constraint.right)
    return f"misses by {nearest_double(magnitude(difference)):.3g}" if difference else "has equal sides"
