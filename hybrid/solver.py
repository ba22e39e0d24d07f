"""Solving a model."""

import warnings
from collections import deque
from contextlib import ExitStack, closing

import numpy as np

from .answers.assemble import assemble, is_infeasible, progress, unstarted
from .checkpoint import OutOfTimeError, watching
from .clock import Clock
from .continuous.start import try_start
from .cooperation.cluster import on_cluster
from .cooperation.context import Context
from .cooperation.events import OnProgress
from .cooperation.split import MOST_PARTS, independent_parts, standard_form
from .cooperation.strategies import make_strategy
from .cooperation.strategy import Steps, Strategy
from .cooperation.task import Task, sign_of
from .model.errors import InputError
from .model.model import Model, require_model, softs_of, start_of
from .model.soft import unused
from .options import Options
from .result import Result
from .tracing.recorder import Listener, Recorder

_SECONDS_BETWEEN_REPORTS = 0.1
# A long list of solutions takes time to hand over, which comes out of the time limit beyond the grace.
_SECONDS_TO_WRITE_A_VALUE = 2e-6
_SECONDS_OF_GRACE = 0.2


def solve(
    model: Model,
    *,
    all: bool = Options.all,
    time_limit: float | None = Options.time_limit,
    gap: float = Options.gap,
    abs_gap: float = Options.abs_gap,
    precision: float = Options.precision,
    slack: float = Options.slack,
    strategy: str = Options.strategy,
    discrete: str = Options.discrete,
    continuous: str = Options.continuous,
    workers: int = Options.workers,
    scheduler: str | None = Options.scheduler,
    seed: int = Options.seed,
    memory_limit: float = Options.memory_limit,
    filtering: str = Options.filtering,
    all_different: str = Options.all_different,
    contractor: str = Options.contractor,
    branching: str = Options.branching,
    decompose: bool = Options.decompose,
    lp: str = Options.lp,
    restarts: bool = Options.restarts,
    listener: Listener | None = None,
) -> Result:
    """The best solution; any one if there is no objective; or with `all`, every one.

    At the time limit (in seconds) or at Ctrl-C it returns the best answer so far, and `Result.stopped` says so.
    A `listener` is called with each of the solver's `hybrid.events`.
    """
    options = Options(
        all=all,
        time_limit=time_limit,
        gap=gap,
        abs_gap=abs_gap,
        precision=precision,
        slack=slack,
        strategy=strategy,
        discrete=discrete,
        continuous=continuous,
        workers=workers,
        scheduler=scheduler,
        seed=seed,
        memory_limit=memory_limit,
        filtering=filtering,
        all_different=all_different,
        contractor=contractor,
        branching=branching,
        decompose=decompose,
        lp=lp,
        restarts=restarts,
    )
    if listener is not None and not callable(listener):
        raise TypeError(f"listener must be a function that takes an event, such as print, not {listener!r}")
    clock = Clock(time_limit)
    return run(model, options, clock, recorder=None if listener is None else Recorder(listener, clock))


def run(
    model: Model,
    options: Options,
    clock: Clock,
    on_progress: OnProgress | None = None,
    recorder: Recorder | None = None,
) -> Result:
    require_model(model)
    if softs_of(model):
        _review_soft_constraints(model, options)
    if options.all and model.objective is not None:
        raise InputError(f"model {model.name!r} has an objective, so it cannot be solved for all solutions")
    # Infinite bounds are ordinary here, and nothing rigorous is computed by NumPy.
    with clock.catching_interrupt(), np.errstate(all="ignore"):
        context = Context(options, clock, recorder)
        try:
            with watching(None if recorder else clock, grace=0):  # a trace needs the prepared model
                parts = independent_parts(model, MOST_PARTS)
                context.memory_share = 1 / len(parts)
                tasks = [Task(standard_form(part, options), context, sign_of(model)) for part in parts]
        except OutOfTimeError:
            return unstarted(model, context)
        if recorder:
            recorder.begin(model, tasks)
        with context.turns.taking(options.workers), ExitStack() as cleanup:
            for task in tasks:
                try_start(task, start_of(model))
            if options.scheduler is None:
                searches = list(map(make_strategy, tasks))
            else:
                searches = cleanup.enter_context(on_cluster(model, tasks))
            turns = deque((search, cleanup.enter_context(closing(search.steps()))) for search in searches)
            _take_turns(model, turns, context, on_progress)
        result = assemble(model, searches, context)
        if recorder:
            recorder.finish(result)
        return result


def _review_soft_constraints(model: Model, options: Options) -> None:
    if options.all:
        raise InputError(
            f"model {model.name!r} has soft constraints, and so an objective: it cannot be solved for all solutions. "
            "To allow some violations, count them, as in model.add(sum(~c for c in wishes) <= 2)"
        )
    assert model.objective is not None
    if idle := unused(softs_of(model), model.constraints, model.objective):
        others = f" and of {len(idle) - 1} more" if len(idle) > 1 else ""
        warnings.warn(
            f"nothing limits the cost of soft constraint {idle[0].name!r}{others}: "
            "add model.violation to the objective, or bound it with a constraint",
            stacklevel=4,
        )


def _take_turns(
    model: Model, turns: deque[tuple[Strategy, Steps]], context: Context, on_progress: OnProgress | None
) -> None:
    """Step each part in turn, so that an infeasible one is not kept waiting behind a hard one."""
    searches = [search for search, _ in turns]
    next_report = 0.0
    while turns and not context.clock.expired:
        search, steps = turn = turns.popleft()
        if next(steps, StopIteration) is not StopIteration:
            turns.append(turn)
        if is_infeasible(search):
            return
        if context.recorder and search.task.objective is not None:
            context.recorder.bounded(progress(model, searches, context).bound)
        if context.clock.seconds >= next_report:
            state = progress(model, searches, context)
            if context.options.all:
                values = sum(search.task.ledger.count * len(search.task.ledger.points.names) for search in searches)
                context.clock.reserve = max(0.0, values * _SECONDS_TO_WRITE_A_VALUE - _SECONDS_OF_GRACE)
            if on_progress:
                on_progress(state)
            next_report = context.clock.seconds + _SECONDS_BETWEEN_REPORTS
