"""`hybrid pave`."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ..base.checkpoint import OutOfTimeError
from ..base.clock import Clock, importing
from ..base.errors import InputError
from ..base.output import INTERRUPTED, answer, printable, tell
from ..base.pictures import require_matplotlib
from ..formats.constraint_text import parse_constraint
from ..formats.opening import open_model
from ..paving import paving_file
from ..paving.paving import Paving, refine, start
from ..paving.paving_json import paving_to_json
from ..paving.run import Progress
from ..paving.settings import Settings
from ..reports.pavings.facts import facts
from ..reports.pavings.projection import positions_of
from .arguments import AsJson, MinlplibUrl, checked, require_new_files
from .signals import reading_within

_MODEL_HELP = "A model as for solve, or a saved paving, which is then refined."


def pave(
    name: Annotated[str, typer.Argument(metavar="MODEL", help=_MODEL_HELP)],
    precision: Annotated[
        float | None,
        typer.Option(metavar="RATIO", help="The width of a boundary box, times max(1, |x|): 0.01, or as saved."),
    ] = None,
    elimination: Annotated[
        bool | None,
        typer.Option("--elimination/--no-elimination", help="Cut inner boxes off before splitting: yes, or as saved."),
    ] = None,
    add: Annotated[
        list[str] | None,
        typer.Option(metavar="CONSTRAINT", help="Also require this, such as 'x + y <= 3'. Repeatable."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop then, with a coarser paving.")
    ] = Settings.time_limit,
    max_boxes: Annotated[int | None, typer.Option(metavar="N", help="Stop at this many boxes.")] = Settings.max_boxes,
    memory_limit: Annotated[
        float, typer.Option(metavar="MB", help="Stop at this many megabytes of boxes.")
    ] = Settings.memory_limit,
    contractor: Annotated[str, typer.Option(metavar="NAME", help="As for solve.")] = Settings.contractor,
    out: Annotated[Path | None, typer.Option(metavar="FILE.paving", help="Save the paving, with its model.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it, as .png, .svg or .pdf.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a page to explore it in.")] = None,
    axis: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A variable to draw along. Give up to three.")
    ] = None,
    boxes: Annotated[bool, typer.Option(help="List the boxes under --json.")] = True,
    minlplib_url: MinlplibUrl = None,
    as_json: AsJson = False,
) -> None:
    """Cover a region of solutions with inner and boundary boxes, and bound its volume."""
    clock, axes = Clock(), axis or []
    is_saved = paving_file.recognises(Path(name))
    require_new_files(None, out, plot, report)
    require_new_files(name, None if is_saved else out, plot, report)  # a refined paving may replace its source
    saved = Paving.load(name) if is_saved else None
    settings = checked(
        Settings,
        precision=(saved or Settings).precision if precision is None else precision,
        elimination=(saved or Settings).elimination if elimination is None else elimination,
        time_limit=time_limit,
        max_boxes=max_boxes,
        memory_limit=memory_limit,
        contractor=contractor,
    )
    if len(axes) > 3:
        raise InputError(f"--axis can be given up to three times, not {len(axes)}")
    if plot:
        require_matplotlib()
        with importing():
            from ..reports.pavings.plot import require_picture, write_plot
        require_picture(plot)
    if time_limit is not None:
        clock.restart(time_limit)
    try:
        with reading_within(clock):
            model = saved.model if saved else open_model(name, minlplib_url)
    except OutOfTimeError:
        raise InputError(f"{name}: the time limit ran out while it was read, so there is nothing to pave") from None
    added = [parse_constraint(text, model) for text in add or ()]
    positions_of([variable.name for variable in model.variables], axes)

    # From here to the last line of output, one Ctrl-C never loses the answer.
    with clock.catching_interrupt():
        if saved:
            paving = refine(saved, added, settings, clock, _progress(clock))
        else:
            model.add(added)
            paving = start(model, settings, clock, _progress(clock), is_own=True)
        # Each output is attempted, also if an earlier one fails. The last to be listed comes first.
        with ExitStack() as outputs:
            outputs.callback(_show, paving, as_json, boxes)
            if plot:
                outputs.callback(write_plot, paving, axes, plot)
            if report:
                outputs.callback(paving.report, report, *axes)
            if out:
                outputs.callback(paving.save, out)
    if clock.interrupted:
        raise typer.Exit(INTERRUPTED)


def _show(paving: Paving, as_json: bool, with_boxes: bool) -> None:
    words = [f"{paving.model.name}: paving", *(f"  {label:<10} {text}" for label, text in facts(paving))]
    for line in paving_to_json(paving, with_boxes) if as_json else map(printable, words):
        answer(line)


def _progress(clock: Clock) -> Progress:
    due = 2.0

    def hear(inner: int, boundary: int) -> None:
        nonlocal due
        if clock.seconds >= due:
            due = clock.seconds + min(due, 30)
            tell(f"{clock.seconds:.1f} s: {inner:,} inner and {boundary:,} boundary boxes")

    return hear
