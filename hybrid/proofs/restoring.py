"""Carries a solution's box and its proof through the postsolve stack."""

import math
from fractions import Fraction

from .. import _kernel
from ..compile.graph import GraphBuilder
from ..interfaces.domain import Domain
from ..interfaces.result import Box
from ..model.constraints import Constraint
from ..model.expression import Expr
from ..model.numbers import enclose, nearest_double
from ..model.sparse import has_parts
from ..model.walk import bottom_up, variables_of
from ..nlp.points import Point, Points, Values
from ..presolve.problem import Problem


def restored_values(points: Points, values: Values) -> Values | None:
    if not points.problem.postsolve:
        return values
    if (point := points.restored(values)) is None:
        return None
    variables = points.problem.original.variables
    return {v.name: nearest_double(point[v]) + 0.0 if v.kind == "real" else int(point[v]) for v in variables}


def restored_point(points: Points, solution: Point) -> Point:
    """For one that passed the check. The box holds each removed variable's value, exact and as it is shown."""
    postsolve = points.problem.postsolve
    if not postsolve:
        return solution
    values, box = restored_values(points, solution.values), dict(solution.box)
    restored = points.restoration(solution.values)
    assert values is not None
    assert restored is not None
    exact, is_proved = restored.unrounded, solution.proved and all(lo == hi for lo, hi in box.values())
    if is_proved and not restored.is_exact:
        exact, is_proved = postsolve.exact(points.exact(solution.values))
    for variable in (removal.variable for removal in postsolve.removals):
        value = values[variable.name]
        lo, hi = enclose(exact[variable]) if variable.kind == "real" else (value, value)
        box[variable.name] = (min(lo, value), max(hi, value))
    return Point(values, {name: box[name] for name in values}, is_proved)


def restored_cover(points: Points, solution: Point) -> Point | None:
    """The new box holds every solution that the old one stood for. None if the point has no image."""
    problem = points.problem
    if not problem.postsolve:
        return solution
    if (values := restored_values(points, solution.values)) is None:
        return None
    box = dict(restored_box(problem, solution.box) or solution.box)
    for variable in (removal.variable for removal in problem.postsolve.removals):
        (lo, hi), value = box.get(variable.name) or Domain.of(variable)[:2], values[variable.name]
        box[variable.name] = (min(lo, value), max(hi, value))
    return solution._replace(values=values, box={name: box[name] for name in values})


def restored_box(problem: Problem, box: Box) -> Box | None:
    """None if a removed variable cannot be enclosed."""
    return problem.postsolve.box(box, _enclosure)


def _enclosure(expr: Expr, box: Box) -> tuple[float, float] | None:
    """Of an expression that is defined all over the box. None if it has logic in it, or overflows."""
    if any(isinstance(node, Constraint) or node.op == "element" for node in bottom_up([expr], enter=has_parts)):
        return None
    known = variables_of(expr)
    if any(abs(end) == math.inf for variable in known for end in box[variable.name]):
        return None
    ranges = [(enclose(Fraction(box[v.name][0]))[0], enclose(Fraction(box[v.name][1]))[1]) for v in known]
    system = _kernel.System()
    for variable, ends in zip(known, ranges, strict=True):
        system.add_variable(ends, [], variable.is_integer, False)
    graph = GraphBuilder(system, {variable: k for k, variable in enumerate(known)}, rewrites=False)
    lo, hi = system.enclose(graph.node_of(graph.sum_of(expr)), ranges)[0]
    return (lo, hi) if math.isfinite(hi - lo) else None
