"""An exact solution in fractions near a point that passes the check, where too many constraints meet for Newton."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from fractions import Fraction

from ..model.constraints import Comparison
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable
from ..model.linear import is_linear_step, linear_form
from ..model.numbers import Exact, enclose, magnitude, nearest_double, whole_if_possible
from ..model.walk import bottom_up, variables_of
from ..nlp.points import Point, Points
from ..presolve.problem import Submodel
from .along import Along
from .fraction_simplex import Budget, FractionSimplex, OverBudgetError
from .grounds import grounds

ExactPoint = dict[Variable, Exact]

_WORK = 2e8
_DENOMINATORS = (1, 10**3, 10**6)
_NEAR = Fraction(1, 10**9)


def tidied(point: Mapping[Variable, Exact]) -> ExactPoint:
    """Each real moved into its bounds, and onto a bound or a simple fraction that is very near."""
    return {variable: value if variable.is_discrete else _tidy(variable, value) for variable, value in point.items()}


def exact_point_near(model: Submodel, point: Mapping[Variable, Exact], work: float = _WORK) -> ExactPoint | None:
    """The point itself or a tidier one; or else the linear rest is solved, with the nonlinear variables held."""
    with suppress(TooLargeError, OverBudgetError):
        tidy = tidied(point)
        for candidate in (tidy, dict(point)):
            if _is_solution(model, candidate):
                return candidate
        for held_factor in (0, 1):
            if (completed := _completed(model, tidy, held_factor, Budget(work))) is not None and _is_solution(
                model, completed
            ):
                return completed
    return None


def exact_solution_near(points: Points, values: dict[str, int | float]) -> Point | None:
    point = points.restored(values)
    exact = point and exact_point_near(points.problem.original, point)
    return as_solution(exact) if exact else None


def as_solution(exact: ExactPoint) -> Point:
    values = {v.name: nearest_double(x) + 0.0 if v.kind == "real" else int(x) for v, x in exact.items()}
    return Point(values, {v.name: enclose(x) if v.kind == "real" else (int(x), int(x)) for v, x in exact.items()}, True)


def _tidy(variable: Variable, value: Exact) -> Exact:
    lo, hi = (value if end is None else end for end in (variable.lo, variable.hi))
    value = lo if value < lo else hi if value > hi else value
    ends = [end for end in (variable.lo, variable.hi) if end is not None]
    for near in (*ends, *(Fraction(value).limit_denominator(most) for most in _DENOMINATORS)):
        if magnitude(near - value) <= _NEAR * max(1, magnitude(value)) and _is_within_bounds(variable, near):
            return whole_if_possible(near)
    return value


def _is_within_bounds(variable: Variable, value: Exact) -> bool:
    return (variable.lo is None or variable.lo <= value) and (variable.hi is None or value <= variable.hi)


def _is_solution(model: Submodel, point: ExactPoint) -> bool:
    if not all(_is_within_bounds(variable, value) for variable, value in point.items()):
        return False
    still = Along(point, {})
    return all(map(still.holds, model.constraints)) and (model.objective is None or still.is_defined(model.objective))


def _completed(model: Submodel, point: ExactPoint, held_factor: int, budget: Budget) -> ExactPoint | None:
    evaluator = Evaluator(point)
    parts = [ground for constraint in model.constraints for ground in grounds(constraint, evaluator)]
    rows = [(linear_form(*part.args), op) for part, op in parts if isinstance(part, Comparison) and op != "!="]
    others = [part for part, _ in parts if not isinstance(part, Comparison)]
    free = _linear_variables([*others, *(term for form, _ in rows for term in form.weights)], held_factor)
    simplex = FractionSimplex(budget)
    for variable in free:
        simplex.start_at(variable.name, point[variable])
        for op, end in ((">=", variable.lo), ("<=", variable.hi)):
            if end is not None:
                simplex.require({variable.name: 1}, op, end)
    for form, op in rows:
        weights: dict[Hashable, Exact] = {}
        limit = -form.offset
        for term, weight in form.weights.items():
            if (value := evaluator.value(term)) is None:
                break  # so the comparison is false, as it may have to be
            limit -= weight * value
            scope = variables_of(term)
            for variable in (variable for variable in scope if variable in free):
                moved = Evaluator({each: point[each] + (each is variable) for each in scope}).value(term)
                slope = weight * ((moved or 0) - value)
                weights[variable.name] = weights.get(variable.name, 0) + slope
                limit += slope * point[variable]
        else:
            if any(weights.values()):
                simplex.require(weights, op, limit)
    if not simplex.is_feasible():
        return None
    found = simplex.point()
    return point | {variable: whole_if_possible(found[variable.name]) for variable in free}


def _linear_variables(terms: list[Expr], held_factor: int) -> dict[Variable, None]:
    """Reals in which all the terms are affine, once the other variables are held."""
    held: set[Variable] = set()
    for node in bottom_up(terms, enter=lambda node: node.op in ("*", "/") or is_linear_step(node)):
        if node.op == "*":
            scopes = [{v for v in variables_of(arg) if not v.is_discrete} - held for arg in node.args]
            held |= scopes[held_factor] if all(scopes) else set()
        elif node.args and not is_linear_step(node):
            held.update(variables_of(node.args[1] if node.op == "/" else node))
    return {variable: None for variable in variables_of(*terms) if not variable.is_discrete and variable not in held}
