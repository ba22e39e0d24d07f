"""`hybrid solve`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..base.checkpoint import OutOfTimeError
from ..base.clock import Clock, importing
from ..base.output import INTERRUPTED, answer
from ..formats.opening import open_model
from ..formats.result_json import result_to_json
from ..model.model import Model
from .arguments import AsJson, MinlplibUrl, ModelName, checked_options, with_option_flags
from .progress import showing_progress
from .signals import reading_within


@with_option_flags
def solve(
    name: ModelName,
    *,
    trace: Annotated[
        bool, typer.Option("--trace", help="Tell on standard error what each back-end does, step by step.")
    ] = False,
    save_trace: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Save the trace, for hybrid replay.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that replays the search.")
    ] = None,
    max_events: Annotated[
        int | None, typer.Option(metavar="N", help="Cut the trace there. The default is 500 told, and 100,000 kept.")
    ] = None,
    minlplib_url: MinlplibUrl = None,
    as_json: AsJson = False,
    **flags: Any,
) -> None:
    """Find the best solution, any solution, or all of them."""
    options = checked_options(**flags)
    watching = None
    if trace or save_trace or report or max_events is not None:
        from .narration import Watching

        watching = Watching(trace, save_trace, report, max_events)
        watching.check(name)
    clock = Clock(options.time_limit)
    unread = None  # holds what was half read, which takes long to free
    try:
        with reading_within(clock):
            model = open_model(name, minlplib_url)
    except OutOfTimeError as stop:
        model, unread = Model(name), stop
    # From here to the last line of output, one Ctrl-C never loses the answer.
    with clock.catching_interrupt():
        with importing():
            from ..solving.solver import run, stopped_early

            if not as_json:  # now rather than after the search, when the time is used up
                from ..reports.answer import show_result

        solver = stopped_early if unread else run
        with showing_progress(model.sense, clock, plain=trace) as progress:
            result = (
                watching.solve(solver, model, options, clock, progress)
                if watching
                else solver(model, options, clock, progress)
            )
        if as_json:
            answer(result_to_json(result))
        else:
            show_result(model, result)
        if watching:
            watching.write()
    if clock.interrupted:
        raise typer.Exit(INTERRUPTED)
