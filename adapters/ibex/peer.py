"""Which runs of Ibex answer a question, and what their results allow it to claim."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import ClassVar

from ...base.clock import Clock
from ...base.errors import InputError
from ...experiments.peer import PeerAnswer
from ...interfaces.options import Options
from ...interfaces.result import Status
from ...model.check import check
from ...model.model import Model
from .cov import read_covering, read_optimum
from .minibex import Minibex, minibex
from .points import middle, solutions
from .programs import locate, release, run

_FIRST_SLICE = 0.05  # seconds


class Ibex:
    name: ClassVar[str] = "ibex"

    def version(self) -> str:
        locate("ibexopt")
        return release("ibexsolve")

    def solve(self, model: Model, options: Options) -> PeerAnswer:
        if options.all and model.objective is not None:
            raise InputError(f"model {model.name!r} has an objective, so it cannot be solved for all solutions")
        clock = Clock(options.time_limit)
        answer = (_satisfy if model.objective is None else _optimise)(model, minibex(model), options, clock)
        return replace(answer, status=str(answer.status), seconds=clock.seconds)


def _seed(options: Options) -> str:
    # Our default is 0 and Ibex's is 1. It seeds by drawing that many numbers, so a large seed would be slow.
    return f"--random-seed={options.seed % 100_000 + 1}"


def _satisfy(model: Model, written: Minibex, options: Options, clock: Clock) -> PeerAnswer:
    # No box may hold two values of a discrete variable.
    steps = [
        b - a for variable in model.variables if variable.is_discrete for a, b in pairwise(variable.values or (0, 1))
    ]
    precision = float(min([options.precision, *(step / 8 for step in steps)]))
    flags = [f"--eps-min={precision!r}", _seed(options)]
    if 0 < written.equations < len(model.variables):
        # Otherwise it stops at a wide box that a curve of solutions crosses, and whose middle is none of them.
        flags.append(f"--eps-max={2 * precision!r}")
    # Its first box may hold no solution. It cannot be told to go on to the next, so it starts anew with more time.
    first, seconds, nodes = [] if options.all else ["--stop-at-first"], math.inf, 0
    while (data := run("ibexsolve", written.text, flags + first, min(seconds, clock.remaining))) is not None:
        covering = read_covering(data)
        nodes += covering.cells
        points, is_whole = solutions(model, covering, precision, clock, math.inf if options.all else 1)
        if points:
            status = Status.COMPLETE if options.all and is_whole else Status.FEASIBLE
            return PeerAnswer(status, 0, solutions=points, nodes=nodes)
        if is_whole:
            return PeerAnswer(Status.INFEASIBLE, 0, nodes=nodes)
        if options.all or covering.is_finished:
            break
        first, seconds = [], max(_FIRST_SLICE, 3 * clock.seconds)
    return PeerAnswer(Status.UNKNOWN, 0, nodes=nodes or None)


def _optimise(model: Model, written: Minibex, options: Options, clock: Clock) -> PeerAnswer:
    gap = options.gap / (1 + options.gap)  # Ibex divides by the bound, and we by the objective
    flags = [f"--rel-eps-f={gap!r}", f"--abs-eps-f={options.abs_gap!r}", _seed(options)]
    if (data := run("ibexopt", written.text, flags, clock.remaining)) is None:
        return PeerAnswer(Status.UNKNOWN, 0)
    optimum = read_optimum(data)
    if optimum.status == "infeasible":
        return PeerAnswer(Status.INFEASIBLE, 0, nodes=optimum.cells)
    sign = -1 if model.sense == "maximize" else 1
    # Its "unbounded" only says that it found no bound.
    has_bound = optimum.status != "unbounded" and math.isfinite(optimum.lower)
    bound = sign * optimum.lower if has_bound else None
    point = None if optimum.box is None else middle(model, optimum.box)
    if point is None or (written.is_relaxed and check(model, point)):
        return PeerAnswer(Status.UNKNOWN, 0, bound=bound, nodes=optimum.cells)
    status = Status.OPTIMAL if optimum.status == "success" else Status.FEASIBLE
    return PeerAnswer(status, 0, sign * optimum.upper, bound, [point], optimum.cells)
