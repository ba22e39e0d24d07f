"""Which runs of SCIP answer a question, and what their outcomes allow it to claim."""

import math
from dataclasses import replace
from fractions import Fraction
from importlib import metadata
from typing import TYPE_CHECKING, ClassVar

from ...base.clock import Clock, importing
from ...base.errors import InputError
from ...experiments.peer import PeerAnswer, UnsupportedError
from ...interfaces.options import Options
from ...interfaces.result import Status
from ...model.check import exact_point, value_at
from ...model.model import Model
from ...model.numbers import nearest_double
from .translate import translate

if TYPE_CHECKING:
    from .search import Outcome, Search

_MARGIN = Fraction(1, 10**7)
_MOST_THREADS = 64  # SCIP refuses more
_CLOSED = ("optimal", "gaplimit")


class Scip:
    name: ClassVar[str] = "scip"

    def version(self) -> str:
        _searcher()
        import pyscipopt

        scip = pyscipopt.Model()
        release = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
        return f"{release} (PySCIPOpt {metadata.version('pyscipopt')})"

    def solve(self, model: Model, options: Options) -> PeerAnswer:
        if options.all and model.objective is not None:
            raise InputError(f"model {model.name!r} has an objective, so it cannot be solved for all solutions")
        searcher = _searcher()
        options = replace(options, workers=min(options.workers, _MOST_THREADS))
        clock = Clock(options.time_limit)
        try:
            answer = (_every if options.all else _best)(searcher, model, options, clock)
        except TimeoutError:
            answer = PeerAnswer(Status.UNKNOWN, 0)
        return replace(answer, status=str(answer.status), seconds=clock.seconds)


def _searcher() -> "type[Search]":
    try:
        with importing():
            from .search import Search
    except ImportError as error:
        raise InputError(f"SCIP is not there ({error}): install the extra `scip`, or pyscipopt") from error
    return Search


def _every(searcher: "type[Search]", model: Model, options: Options, clock: Clock) -> PeerAnswer:
    for variable in model.variables:
        if not variable.is_discrete:
            raise UnsupportedError(f"SCIP lists the solutions of discrete models only, and {variable.name} is real")
    outcome = searcher(model, translate(model, clock, both_ways=True), options, clock).every()
    if outcome.status == "infeasible":
        status = Status.COMPLETE if outcome.points else Status.INFEASIBLE
    else:
        status = Status.FEASIBLE if outcome.points else Status.UNKNOWN
    return PeerAnswer(status, 0, solutions=outcome.points, nodes=outcome.nodes)


def _best(searcher: "type[Search]", model: Model, options: Options, clock: Clock) -> PeerAnswer:
    program = translate(model, clock)
    first = searcher(model, program, options, clock).best()
    if not first.is_spoilt or clock.expired or (first.points and model.objective is None):
        return _answer(model, options, [first], None if first.is_spoilt else first.status, program.is_relaxed)
    if all(variable.is_discrete for variable in model.variables):
        second = searcher(model, program, options, clock).best_exactly()
        return _answer(model, options, [first, second], second.status)
    try:
        narrowed = translate(model, clock, _MARGIN)
    except TimeoutError:
        return _answer(model, options, [first], None)
    # The margin may cut solutions off, so this run gives a point and no claim. The first may have used up the gap.
    second = searcher(
        model, narrowed, replace(options, gap=options.gap / 10, abs_gap=options.abs_gap / 10), clock
    ).best()
    return _answer(model, options, [first, replace(second, bound=-math.inf)], None)


def _answer(
    model: Model, options: Options, outcomes: "list[Outcome]", claim: str | None, is_relaxed: bool = True
) -> PeerAnswer:
    """`claim` is SCIP's status, if that speaks of the model itself."""
    nodes = sum(outcome.nodes for outcome in outcomes)
    points = [point for outcome in outcomes for point in outcome.points]
    if not points and claim == "infeasible":
        return PeerAnswer(Status.INFEASIBLE, 0, nodes=nodes)
    status = Status.FEASIBLE if points else Status.UNKNOWN
    if (goal := model.objective) is None:
        return PeerAnswer(status, 0, solutions=points[:1], nodes=nodes)
    sign = -1 if model.sense == "maximize" else 1
    # A point that is not optimal may leave room in the rows that stand for the objective, so it is evaluated.
    values = [value_at(goal, exact_point(model, point), model.constraints, goal) for point in points]
    costs = [math.inf if value is None else sign * nearest_double(value) for value in values]
    cost = min(costs, default=math.inf)
    bound = min(cost, max(outcome.bound for outcome in outcomes))
    if cost < math.inf and (claim in _CLOSED or cost - bound <= max(options.abs_gap, options.gap * abs(cost))):
        status = Status.OPTIMAL
    elif points and claim == "unbounded" and not is_relaxed:
        status = Status.UNBOUNDED
    objective, limit = (sign * number + 0.0 if math.isfinite(number) else None for number in (cost, bound))
    return PeerAnswer(status, 0, objective, limit, [points[costs.index(cost)]] if points else [], nodes)
