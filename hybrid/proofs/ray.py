"""A ray along which a solution stays one and the objective falls without end. An LP advises; fractions decide."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, hstack

from ..base.checkpoint import interruptible
from ..compile.values import Value
from ..interfaces.lp import linprog_options
from ..model.constraints import Constraint
from ..model.expression import Constant, Expr, Variable
from ..model.numbers import Exact, magnitude
from ..model.walk import bottom_up
from .along import Along
from .cone import Cone, Row, TangentCone, can_move

_SWEEPS = 8
_FAR_OFF = 1000
_NOISE = 1e-9  # beside the largest entry of the LP's direction
_LARGEST_DENOMINATOR = 10**6


def find_ray(
    variables: Sequence[Variable],
    constraints: Sequence[Constraint],
    objective: Expr,
    point: Mapping[Variable, Exact],
    seconds: float,
) -> dict[Variable, int] | None:
    """The nonzero entries of an integer direction that passes `is_ray`, or None if none was found in time."""
    if not any(map(can_move, variables)):
        return None
    deadline = time.perf_counter() + seconds
    divisors = [node.args[1] for node in bottom_up(constraints) if node.op == "%"]
    period = math.lcm(*(each.value.numerator for each in divisors if isinstance(each, Constant) and each.value))
    for steps in chain(_advised(point, constraints, objective, deadline), _outward(point)):
        if time.perf_counter() >= deadline:
            break
        unit = Fraction(
            math.gcd(*(step.numerator for step in steps.values())),
            math.lcm(*(step.denominator for step in steps.values())),
        )
        ray = {variable: steps[variable] // unit for variable in variables if variable in steps}
        for multiple in dict.fromkeys((1, period)):
            if is_ray(constraints, objective, point, longer := {v: multiple * step for v, step in ray.items()}):
                return longer
    return None


def is_ray(
    constraints: Sequence[Constraint], objective: Expr, start: Mapping[Variable, Value], ray: Mapping[Variable, int]
) -> bool:
    """Whether `start + t * ray` is a solution for every whole t if `start` is, and the objective falls for ever."""
    if any((variable.hi if step > 0 else variable.lo) is not None for variable, step in ray.items()):
        return False
    along = Along(start, ray)
    return along.falls_without_end(objective) and all(map(along.keeps, constraints))


def _advised(
    point: Mapping[Variable, Exact], constraints: Sequence[Constraint], objective: Expr, deadline: float
) -> Iterator[dict[Variable, Exact]]:
    for cone in _cones(point):
        for direction in _directions(cone, constraints, objective, deadline):
            yield {variable: direction[column] for variable, column in cone.columns.items() if column in direction}


def _outward(point: Mapping[Variable, Exact]) -> Iterator[dict[Variable, Exact]]:
    """A point that has run far off shows the way itself, as in a quadratic that falls only along a valley."""
    free = {variable: x for variable, x in point.items() if (variable.hi if x > 0 else variable.lo) is None}
    largest = max(map(magnitude, free.values()), default=0)
    for most in (10, 1000) if largest > _FAR_OFF else ():
        yield {v: step for v, x in free.items() if (step := Fraction(x, largest).limit_denominator(most))}


def _cones(point: Mapping[Variable, Exact]) -> Iterator[Cone]:
    yield (first := Cone(point, 0))
    if first.had_choice:
        yield Cone(point, 1)
    if not first.is_linear:
        yield TangentCone(point)


def _directions(cone: Cone, constraints: Iterable[Constraint], objective: Expr, deadline: float) -> Iterator[Row]:
    rate = cone.rate_of(objective)
    if not _may_fall(cone, rate):
        return
    for constraint in constraints:
        if time.perf_counter() >= deadline:
            return
        cone.require(constraint)
    if not _may_fall(cone, rate):
        return
    advice = _advise(cone, rate, deadline - time.perf_counter())
    for candidate in _candidates(cone, advice, deadline) if advice else ():
        direction = {column: step for column, step in candidate.items() if step}
        if _is_in_cone(cone, rate, direction):
            yield direction


def _is_in_cone(cone: Cone, rate: Row, direction: Row) -> bool:
    return (
        _dot(rate, direction) < 0
        and all((1 if step > 0 else -1) in cone.signs[column] for column, step in direction.items())
        and all(_dot(row, direction) == 0 for row in cone.level)
        and all(_dot(row, direction) <= 0 for row in cone.falling)
    )


def _dot(row: Row, direction: Row) -> Exact:
    return sum(weight * direction[column] for column, weight in row.items() if column in direction)


def _may_fall(cone: Cone, rate: Row) -> bool:
    """Strike out the signs that single rows forbid. This settles most bounded models without an LP."""
    signs = cone.signs
    rows = [[(column, 1 if weight > 0 else -1) for column, weight in row.items()] for row in cone.falling + cone.level]
    rows += [[(column, -sign) for column, sign in row] for row in rows[len(cone.falling) :]]
    for _ in range(_SWEEPS):
        before = sum(map(len, signs))
        for row in rows:
            # A term can rise only if another one can fall.
            can_fall = [(column, sign) for column, sign in row if -sign in signs[column]]
            if len(can_fall) < 2:
                for column, sign in can_fall or row:
                    signs[column].discard(sign)
        if sum(map(len, signs)) == before:
            break
    return any((-1 if weight > 0 else 1) in signs[column] for column, weight in rate.items())


def _advise(cone: Cone, rate: Row, seconds: float) -> dict[int, float] | None:
    """The direction of least 1-norm that has a given rate. It is a vertex, and moves few variables."""
    if seconds <= 0:
        return None
    level, falling = _matrix(cone, cone.level), _matrix(cone, [rate, *cone.falling])
    solve = partial(
        linprog,
        np.ones(2 * len(cone.signs)),
        A_ub=hstack([falling, -falling]),
        b_ub=[-1.0] + [0.0] * len(cone.falling),
        A_eq=hstack([level, -level]),
        b_eq=np.zeros(len(cone.level)),
        bounds=[(0, None if sign in allowed else 0) for sign in (1, -1) for allowed in cone.signs],
        method="highs-ds",
        options=linprog_options(seconds),
    )
    result = interruptible(solve)
    if result.x is None:
        return None
    rise, fall = np.split(np.asarray(result.x), 2)
    return {column: step for column, step in enumerate((rise - fall).tolist()) if step}


def _matrix(cone: Cone, rows: Sequence[Row]) -> csr_array:
    """The rows without the columns that cannot move, each scaled so that its entries lie on both sides of 1."""
    entries: list[float] = []
    columns: list[int] = []
    starts = [0]
    for row in rows:
        if live := _normalised({column: weight for column, weight in row.items() if cone.signs[column]}):
            scale = max(min(map(abs, live.values())), 1e-18) ** -0.5
            entries += [weight * scale for weight in live.values()]
            columns += live
        starts.append(len(columns))
    arrays = np.array(entries, dtype=float), np.array(columns, dtype=np.int32), np.array(starts, dtype=np.int32)
    return csr_array(arrays, shape=(len(rows), len(cone.signs)))


def _normalised(row: Row) -> dict[int, float]:
    largest = max((max(weight, -weight) for weight in row.values()), default=1)
    return {column: float(weight / largest) for column, weight in row.items()}


def _candidates(cone: Cone, advice: dict[int, float], deadline: float) -> Iterator[Row]:
    """Exact directions near the advice, the cheapest and simplest first."""
    largest = max(map(abs, advice.values()))
    yield {column: Fraction(step / largest).limit_denominator(_LARGEST_DENOMINATOR) for column, step in advice.items()}
    clear = {column: step for column, step in advice.items() if abs(step) > _NOISE * largest}
    yield _vertex(cone, clear, deadline)
    if len(clear) < len(advice):
        yield _vertex(cone, advice, deadline)


def _vertex(cone: Cone, advice: dict[int, float], deadline: float) -> Row:
    """Move only the columns that the advice moves, and meet exactly the rows that it nearly meets."""

    def on_support(rows: list[Row]) -> list[Row]:
        return [kept for row in rows if (kept := {c: weight for c, weight in row.items() if c in advice})]

    def slack(row: Row) -> float:
        terms = [weight * advice[column] for column, weight in _normalised(row).items()]
        return abs(sum(terms)) / sum(map(abs, terms))

    tight = sorted((row for row in on_support(cone.falling) if slack(row) < 1e-6), key=slack)
    solved: dict[int, Row] = {}  # each column as a combination of those that were still free at the time
    for row in on_support(cone.level) + tight:
        if len(solved) == len(advice) - 1 or time.perf_counter() >= deadline:
            break
        for column, combination in solved.items():
            if weight := row.pop(column, 0):
                for other, share in combination.items():
                    row[other] = row.get(other, 0) + weight * share
        if rest := {column: weight for column, weight in row.items() if weight}:
            pivot = min(rest, key=lambda column: abs(advice[column]))
            divisor = Fraction(-rest.pop(pivot))
            solved[pivot] = {column: weight / divisor for column, weight in rest.items()}
    direction: Row = {column: Fraction(step) for column, step in advice.items() if column not in solved}
    for column, combination in reversed(solved.items()):
        direction[column] = _dot(combination, direction)
    return direction
