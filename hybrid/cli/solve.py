"""`hybrid solve`."""

from pathlib import Path
from typing import Annotated

import typer

from ..base.checkpoint import OutOfTimeError
from ..base.clock import Clock, importing
from ..base.output import INTERRUPTED, answer
from ..formats.opening import open_model
from ..formats.result_json import result_to_json
from ..interfaces.options import BRANCHINGS, CONTRACTORS, FILTERINGS, STRATEGIES, TREATMENTS, Options
from ..model.model import Model
from .arguments import AsJson, Discrete, MinlplibUrl, ModelName, checked_options
from .progress import showing_progress
from .signals import reading_within


def solve(
    name: ModelName,
    every: Annotated[bool, typer.Option("--all", help="Find every solution of a model without an objective.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop then, and print the best answer so far.")
    ] = Options.time_limit,
    gap: Annotated[
        float, typer.Option(metavar="RATIO", help="Optimal means within this share of the objective from the bound.")
    ] = Options.gap,
    abs_gap: Annotated[
        float, typer.Option(metavar="NUMBER", help="Within this distance from the bound is optimal too.")
    ] = Options.abs_gap,
    precision: Annotated[
        float, typer.Option(metavar="RATIO", help="The width of a solution's box, times max(1, |x|).")
    ] = Options.precision,
    slack: Annotated[
        float | None,
        typer.Option(
            metavar="RATIO",
            help="Widen constraints on reals by this, times max(1, |limit|). "
            "If it is not given: 1e-10, or up to 1e-7 for a model that is refuted.",
        ),
    ] = None,
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help=f"Who leads the search: {', '.join(STRATEGIES)}.")
    ] = Options.strategy,
    discrete: Discrete = Options.discrete,
    continuous: Annotated[
        str, typer.Option(metavar="NAME", help="The continuous back-end: native, or another that is installed.")
    ] = Options.continuous,
    workers: Annotated[int, typer.Option(metavar="N", help="The number of threads that search.")] = Options.workers,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Share the search on a Dask cluster; local starts one here.")
    ] = Options.scheduler,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of every random choice.")] = Options.seed,
    memory_limit: Annotated[
        float, typer.Option(metavar="MB", help="Past this many megabytes of open nodes, search depth-first.")
    ] = Options.memory_limit,
    filtering: Annotated[
        str, typer.Option(metavar="NAME", help=f"When the finite-domain filters act: {', '.join(FILTERINGS)}.")
    ] = Options.filtering,
    all_different: Annotated[
        str, typer.Option(metavar="NAME", help=f"The treatment of all-different: {', '.join(TREATMENTS)}.")
    ] = Options.all_different,
    contractor: Annotated[
        str, typer.Option(metavar="NAMES", help=f"auto, or some of these joined by +: {', '.join(CONTRACTORS)}.")
    ] = Options.contractor,
    branching: Annotated[
        str, typer.Option(metavar="NAME", help=f"Which real variable to split: {', '.join(BRANCHINGS)}.")
    ] = Options.branching,
    decompose: Annotated[
        bool, typer.Option("--decompose", help="Replace every global constraint by its decomposition.")
    ] = Options.decompose,
    lp: Annotated[
        str, typer.Option(metavar="NAME", help="Who solves the relaxations: native, highs, or auto by their size.")
    ] = Options.lp,
    restarts: Annotated[
        bool, typer.Option(help="Let a search that is led by conflicts start again with what it has learned.")
    ] = Options.restarts,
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
) -> None:
    """Find the best solution, any solution, or all of them."""
    options = checked_options(
        all=every,
        time_limit=time_limit,
        gap=gap,
        abs_gap=abs_gap,
        precision=precision,
        slack=Options.slack if slack is None else slack,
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
