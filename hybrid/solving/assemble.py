"""Puts the answers of a model's independent parts together, and names the status."""

import math
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from ..answers.best import BestSolution
from ..interfaces.domain import Domain
from ..interfaces.progress import Progress
from ..interfaces.result import Box, Result, ShownBox, Solution, Status
from ..model.model import Model, sets_of
from ..model.numbers import magnitude, nearest_double
from ..model.sets import fold, member_bounds, members
from ..nlp.points import Point
from ..search.context import Context
from ..search.strategy import Strategy

UNSTARTED = "the solve was stopped before its search began"

_SECONDS_TO_COMBINE = 0.2  # past the time limit


def is_infeasible(search: Strategy) -> bool:
    return search.is_exhausted and search.component.store.is_empty


def progress(model: Model, searches: Sequence[Strategy], context: Context) -> Progress:
    return Progress(
        context.clock.seconds,
        sum(search.nodes for search in searches),
        sum(search.open_nodes for search in searches),
        math.prod(search.component.store.count for search in searches),
        *_objective_and_bound(model, searches, context),
    )


def assemble(model: Model, searches: Sequence[Strategy], context: Context) -> Result:
    for search in searches:
        search.component.store.close()
    stores = [search.component.store for search in searches]
    refuted = any(map(is_infeasible, searches))
    best = [store for store in stores if isinstance(store, BestSolution)]
    ray = next((store.ray for store in best if store.ray), None)
    if ray and not all(store.prove() for store in best):
        ray = None  # it must start at an exact solution of every part
    solutions = _combine(model, [store.solutions for store in stores], context)
    if best:  # of several components, the one with the objective counts
        found_by = min(best, key=lambda store: store.value is None).found_by
        solutions = [replace(solution, found_by=found_by) for solution in solutions]
    undecided = [] if refuted else [_widened(model, box) for store in stores for box in store.undecided]
    objective, bound = (None, None) if refuted else _objective_and_bound(model, searches, context)
    has_all = len(solutions) == math.prod(len(store.solutions) for store in stores)
    gave_up = next((store.gave_up for store in stores if store.gave_up), None)
    has_ended = has_all and all(search.is_exhausted or search.component.store.is_done for search in searches)

    if refuted:
        status = Status.INFEASIBLE
    elif not solutions:
        status = Status.UNKNOWN
    elif ray:
        status = Status.UNBOUNDED
    elif context.options.all:
        status = Status.COMPLETE if has_ended and not undecided and not gave_up else Status.FEASIBLE
    else:
        is_closed = objective is not None and bound is not None and abs(objective - bound) <= _gap(objective, context)
        status = Status.OPTIMAL if is_closed else Status.FEASIBLE

    strategy, reason = max(searches, key=lambda search: search.work).choice
    stopped = None
    if status in (Status.UNKNOWN, Status.FEASIBLE):
        stopped = gave_up if has_ended else _why_expired(context)
    return Result(
        status=status,
        objective=objective,
        bound=bound,
        solutions=solutions,
        undecided=undecided,
        trusts=context.accounts.trusts,
        backends={name: stats for name, stats in context.accounts.stats.items() if any(vars(stats).values())},
        strategy=strategy,
        reason=reason,
        seconds=context.clock.seconds,
        nodes=sum(search.nodes for search in searches),
        splits=sum(search.splits for search in searches),
        stopped=stopped,
        ray=ray if solutions else None,
        slack=context.slack,
        _sense=model.sense,
    )


def unstarted(model: Model, context: Context) -> Result:
    """The answer of a solve that was stopped while it prepared the model."""
    return Result(
        status=Status.UNKNOWN,
        objective=None,
        bound=None,
        solutions=[],
        undecided=[],
        trusts=[],
        backends={},
        strategy=context.options.strategy,
        reason=UNSTARTED,
        seconds=context.clock.seconds,
        nodes=0,
        splits=0,
        stopped=_why_expired(context),
        slack=context.slack,
        _sense=model.sense,
    )


def _why_expired(context: Context) -> str:
    return "interrupted" if context.clock.interrupted else "time limit"


def _gap(objective: float, context: Context) -> float:
    return max(context.options.abs_gap, context.options.gap * abs(objective))


def _objective_and_bound(
    model: Model, searches: Sequence[Strategy], context: Context
) -> tuple[float | None, float | None]:
    """In the user's sense of minimising or maximising."""
    search = next((search for search in searches if search.component.objective is not None), None)
    if search is None:
        return None, None
    assert isinstance(search.component.store, BestSolution)
    sign = -1 if model.sense == "maximize" else 1
    bound, value = search.component.store.bound(search.bound), search.component.store.value
    objective = (
        None
        if value is None or not all(other.component.store.solutions for other in searches)
        else nearest_double(value)
    )
    if value is not None and magnitude(value) > sys.float_info.max:
        objective = None  # no double is near it
    if objective is not None and _gap(objective, context) < objective - bound <= math.ulp(objective):
        objective = bound  # the optimum is proved, but lies between two doubles
    return None if objective is None else sign * objective + 0.0, sign * bound + 0.0 if math.isfinite(bound) else None


def _combine(model: Model, parts: list[list[Point]], context: Context) -> list[Solution]:
    if len(parts) == 1:
        return [_solution(model, point) for point in parts[0]]
    names = [variable.name for variable in model.variables]
    stop = time.perf_counter() + _SECONDS_TO_COMBINE
    solutions = []
    for points in product(*parts):
        values = {name: value for point in points for name, value in point.values.items()}
        box = {name: ends for point in points for name, ends in point.box.items()}
        proved, unique = all(point.proved for point in points), all(point.unique for point in points)
        solutions.append(
            _solution(model, Point({n: values[n] for n in names}, {n: box[n] for n in names}, proved, unique))
        )
        if context.clock.expired and time.perf_counter() > stop:
            break
    return solutions


def _solution(model: Model, point: Point) -> Solution:
    values, box, proved, unique = point
    if sets := sets_of(model):
        return Solution(fold(sets, values, members), fold(sets, box, member_bounds), proved, model, unique)
    return Solution(values, box, proved, model, unique)


def _widened(model: Model, box: Box) -> ShownBox:
    """A box of one part, with the declared domains for the other parts' variables."""
    whole = {variable.name: box.get(variable.name) or Domain.of(variable)[:2] for variable in model.variables}
    return fold(sets_of(model), whole, member_bounds)
