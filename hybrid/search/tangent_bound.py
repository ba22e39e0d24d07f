"""Bounds a large convex quadratic objective by its tangent plane at the incumbent (Frank and Wolfe, 1956).

The LP of that plane has only the model's linear rows, whereas the relaxation has a dense row for each square. At the
optimum of a convex quadratic program, the two give the same bound.
"""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from .. import _kernel
from .._kernel import Interval
from ..answers.best import BestSolution
from ..base.actors import RELAXATION, TANGENT_PLANE
from ..compile.compiler import Compiled
from ..compile.tangent import Tangent, size_of_squares
from ..interfaces.lp import Floats
from ..model.constraints import Comparison, Constraint
from ..model.expression import Variable, total
from ..model.linear import linear_form
from ..nlp.local import descend
from ..presolve.problem import Definition
from .bounder import Bounder
from .component import Component
from .lp_backends import lp_backend
from .visitor import Visitor

_MOST_ROUNDS = 4
_LOCAL_WORK = 5e8
_LARGEST = 1e50  # of a value at the point, so that no slope overflows


def bound_by_tangent(component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> bool:
    """False if nothing is left."""
    compiled, store, context = component.compiled, component.store, component.context
    if compiled.decisions or size_of_squares(compiled) < context.tuning.terms_for_a_tangent_bound:
        return True
    assert isinstance(store, BestSolution)
    if not store.solutions:
        _solve_locally(component, store, contractor.box())
    if not (visitor.apply_cutoff() if store.solutions else visitor.look_for_solutions(is_forced=True)):
        return False
    if store.incumbent is None or context.clock.expired:
        return True
    account, start, box = context.accounts[TANGENT_PLANE], context.clock.seconds, contractor.box()
    assert component.objective is not None
    least = _bound_at(store.incumbent.copy(), box, component, visitor)
    box[component.objective, 0] = max(box[component.objective, 0], least)
    account.calls += 1
    account.seconds += context.clock.seconds - start
    return visitor.impose(RELAXATION, box)


def _solve_locally(component: Component, store: BestSolution, box: Floats) -> None:
    """The tangent closes the gap only at a minimum, which a heuristic's turn is too short to reach."""
    points, clock, account = store.points, component.context.clock, component.context.accounts[TANGENT_PLANE]
    start, centre = clock.seconds, points.centre(box)
    bounds = np.repeat(centre[:, None], 2, axis=1)
    bounds[points.movable] = box[points.movable]
    account.solutions += store.offer(descend(points.functions, centre, bounds, clock, _LOCAL_WORK), TANGENT_PLANE)
    account.seconds += clock.seconds - start


def _bound_at(point: Floats, box: Floats, component: Component, visitor: Visitor) -> float:
    objective = component.objective
    assert objective is not None
    point[objective] = 0
    if not np.abs(point).max() < _LARGEST:
        return -math.inf
    tangent, least = Tangent(component.compiled, point), -math.inf
    plane, near = _with_objective(tangent.slopes, component), box
    for _ in range(_MOST_ROUNDS):
        # What the point misses of optimality counts in proportion to the widths, and each bound shrinks those.
        if least > -math.inf or np.isinf(np.delete(near, objective, axis=0)).any():
            near, before = tangent.near(near, least, box[objective, 1]), near
            if near is before and least > -math.inf:
                break
        if np.any(near[:, 0] > near[:, 1]):
            break
        parts = tangent.offset(near), _least_of(plane, near, component, visitor)
        if not all(map(math.isfinite, parts)):
            break
        least = max(least, (Interval(parts[0]) + Interval(parts[1])).lo)
        if least >= component.store.good_enough:
            break
    return least


def _with_objective(slopes: list[float], component: Component) -> Compiled:
    """The linear rows alone."""
    problem, context, goal = component.problem, component.context, component.compiled.objective
    assert goal is not None
    terms = total(Fraction(slope) * v for slope, v in zip(slopes, problem.variables, strict=True) if slope)
    rows = [*filter(_is_linear, problem.constraints), Definition("==", (goal, terms), goal.owner, True, False, "")]
    return Compiled(problem.variables, rows, context.slack, goal, context.options)


def _least_of(plane: Compiled, box: Floats, component: Component, visitor: Visitor) -> float:
    context, position = component.context, component.objective
    assert position is not None
    contractor = _kernel.Contractor(plane.system)
    is_alive = all(contractor.narrow(k, (lo, hi)) for k, (lo, hi) in enumerate(box.tolist()) if k != position)
    bounder = Bounder(plane, contractor, partial(lp_backend, context), context.clock)
    is_alive = is_alive and contractor.propagate(context.clock.remaining) and bounder.bound(math.inf)
    if bounder.lp_backend:
        visitor.meter.lp = bounder.lp_backend.stats
    return contractor.bounds(position)[0] if is_alive else -math.inf  # a refutation is left to the search


def _is_linear(constraint: Constraint) -> bool:
    terms = linear_form(*constraint.args).weights if type(constraint) is Comparison else None
    return terms is not None and all(isinstance(term, Variable) for term in terms)
