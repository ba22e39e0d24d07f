"""What our checker holds against an answer. It runs after the clock has stopped."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ..base.errors import InputError
from ..model.check import exact_point, value_at, violations
from ..model.evaluate import TooLargeError
from ..model.model import Model
from ..model.numbers import nearest_double
from .run import tolerance

_MOST_FINDINGS = 10

Point = tuple[Mapping[str, Any], bool]  # the values, and whether we proved a solution next to them


def audit(
    model: Model, answer: Mapping[str, Any], points: Sequence[Point], wants_all: bool, on_point: Callable[[], None]
) -> dict[str, Any]:
    """The `violations` of a row, and its `objective` as the checker computes it."""
    findings = list(_in_status(model, answer["status"], len(points), wants_all))
    for finding in _in_points(model, points, wants_all, on_point):
        findings.append(finding)
        if len(findings) >= _MOST_FINDINGS:
            break
    stated, value = answer["objective"], _objective(model, points)
    if stated is not None and value is not None and abs(stated - value) > tolerance(value) and not points[0][1]:
        findings.append(f"the objective is stated as {stated:.10g}, but the best point gives {value:.10g}")
    if not points or model.objective is None:
        return {"violations": findings, "objective": None}
    return {"violations": findings, "objective": stated if value is None or points[0][1] else value}


def _in_status(model: Model, status: str, count: int, wants_all: bool) -> Iterator[str]:
    if status in ("optimal", "feasible", "complete") and not count:
        yield f"the status is {status}, but no point was returned"
    if status == "infeasible" and count:
        yield "the status is infeasible, but a point was returned"
    if (status == "unbounded" and model.objective is None) or status == ("optimal" if wants_all else "complete"):
        yield f"the status {status} does not answer the question that was asked"


def _in_points(model: Model, points: Sequence[Point], wants_all: bool, on_point: Callable[[], None]) -> Iterator[str]:
    constraints, variables = model.constraints, model.variables
    exact = [constraint for constraint in constraints if constraint.is_exact]
    seen: dict[tuple[Any, ...], int] = {}
    for number, (values, is_proved) in enumerate(points, 1):
        on_point()
        try:
            point = exact_point(model, values)
        except InputError as error:
            yield f"solution {number}: {error}"
            continue
        if wants_all and (first := seen.setdefault(tuple(point[v] for v in variables), number)) != number:
            yield f"solution {number} repeats solution {first}"
        # A proof excuses what rounding can break, and nothing else.
        broken = violations(point, exact) if is_proved else violations(point, constraints, model.objective)
        if violation := next(broken, None):
            yield f"solution {number}, {violation}"


def _objective(model: Model, points: Sequence[Point]) -> float | None:
    if model.objective is None or not points:
        return None
    try:
        value = value_at(model.objective, exact_point(model, points[0][0]), model.constraints, model.objective)
    except (InputError, TooLargeError):
        return None
    return None if value is None else nearest_double(value)
