"""The proof that a model is unbounded: an exact solution, and a ray from that very solution.

A point that only passes the check will not do. Its slope along the ray may be a rounding error, and the model may have
no exact solution at all.
"""

from contextlib import suppress

from .._kernel import Interval
from ..model.evaluate import TooLargeError
from ..nlp.points import Point, Points
from .checker import Checker
from .exact_point import as_solution, exact_point_near, tidied
from .existence import Proofs
from .ray import find_ray, is_ray


def find_escape(
    points: Points, checker: Checker, proofs: Proofs, incumbent: Point
) -> tuple[Point, dict[str, int]] | None:
    """A proved solution near the incumbent, and the nonzero entries of its ray."""
    with suppress(TooLargeError):
        return _find_escape(points, checker, proofs, incumbent)
    return None


def _find_escape(
    points: Points, checker: Checker, proofs: Proofs, incumbent: Point
) -> tuple[Point, dict[str, int]] | None:
    model, point = points.problem.original, points.restored(incumbent.values)
    variables, constraints, objective = model.variables, model.constraints, model.objective
    assert objective is not None
    # A direction is cheap to rule out, and most models have none.
    if (
        point is None
        or (ray := find_ray(variables, constraints, objective, tidied(point), points.clock.remaining)) is None
    ):
        return None
    if (exact := exact_point_near(model, point)) is not None:
        is_kept = is_ray(constraints, objective, exact, ray)
        if own := ray if is_kept else find_ray(variables, constraints, objective, exact, points.clock.remaining):
            start = as_solution({variable: exact[variable] for variable in variables})
            if checker.passes(start.values):  # its doubles may lie outside a function's domain
                return start, {variable.name: step for variable, step in own.items()}
    start = proofs.near(incumbent)
    box = {v: point[v] if v.is_discrete else Interval(*start.box[v.name]) for v in variables}
    if start.proved and is_ray(constraints, objective, box, ray):
        return start, {variable.name: step for variable, step in ray.items()}
    return None
