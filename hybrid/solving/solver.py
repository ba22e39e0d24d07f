"""Solving a model."""

import warnings
from contextlib import suppress

import numpy as np

from ..base import plugins
from ..base.checkpoint import OutOfTimeError, watching
from ..base.clock import Clock
from ..base.collector import collecting_rarely, postponing_collection
from ..base.errors import InputError
from ..interfaces.events import Listener
from ..interfaces.options import DESCRIPTIONS, Options
from ..interfaces.progress import OnProgress
from ..interfaces.result import Result
from ..interfaces.tuning import Tuning
from ..model.model import Model, require_model, softs_of
from ..model.soft import unused
from ..search.context import Context
from ..search.recorder import Recorder
from .assemble import unstarted
from .attempt import Attempt
from .ladder import first_rung, widen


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
    If no `slack` is given and the model is refuted at the default, wider ones are tried: see `Result.slack`.
    A `listener` is called with each of the solver's `hybrid.events`.
    """
    keywords = locals()
    options = Options(**{name: keywords[name] for name in DESCRIPTIONS})
    if listener is not None and not callable(listener):
        raise TypeError(f"listener must be a function that takes an event, such as print, not {listener!r}")
    clock = Clock(time_limit)
    return run(
        model, options, clock, recorder=None if listener is None else plugins.service("recorder")(listener, clock)
    )


def run(
    model: Model,
    options: Options,
    clock: Clock,
    on_progress: OnProgress | None = None,
    recorder: Recorder | None = None,
    tuning: Tuning | None = None,
) -> Result:
    require_model(model)
    if options.all:
        _require_no_objective(model)
    # Infinite bounds are ordinary here, and nothing rigorous is computed by NumPy.
    with (
        clock.catching_interrupt(),
        watching(clock),
        collecting_rarely(),
        postponing_collection() as leftovers,
        np.errstate(all="ignore"),
    ):
        with suppress(OutOfTimeError):
            _warn_of_free_violations(model)
            options = first_rung(model, options)
        first = Attempt(model, Context(options, clock, recorder, tuning or Tuning()), on_progress)
        first.search()
        wider = None
        with suppress(OutOfTimeError):
            wider = widen(first, on_progress)
        leftovers += first, wider
        result = (wider or first).result()
        if recorder:
            recorder.finish(model, options, result)
    if wider:
        warnings.warn(
            f"model {model.name!r} has no exact solution, but has one with its constraints on reals widened by a slack "
            f"of {result.slack:g}: its constants may be rounded. A slack that is given is never widened",
            stacklevel=3,
        )
    return result


def stopped_early(
    model: Model, options: Options, clock: Clock, _: OnProgress | None = None, recorder: Recorder | None = None
) -> Result:
    """In place of `run`, if the clock has expired before there was a model. `model` only lends its name."""
    result = unstarted(model, Context(options, clock))
    if recorder:
        recorder.finish(model, options, result)
    return result


def _require_no_objective(model: Model) -> None:
    if softs_of(model):
        raise InputError(
            f"model {model.name!r} has soft constraints, and so an objective: it cannot be solved for all solutions. "
            "To allow some violations, count them, as in model.add(sum(~c for c in wishes) <= 2)"
        )
    if model.objective is not None:
        raise InputError(f"model {model.name!r} has an objective, so it cannot be solved for all solutions")


def _warn_of_free_violations(model: Model) -> None:
    if not softs_of(model):
        return
    assert model.objective is not None
    if idle := unused(softs_of(model), model.constraints, model.objective):
        others = f" and of {len(idle) - 1} more" if len(idle) > 1 else ""
        warnings.warn(
            f"nothing limits the cost of soft constraint {idle[0].name!r}{others}: "
            "add model.violation to the objective, or bound it with a constraint",
            stacklevel=4,
        )
