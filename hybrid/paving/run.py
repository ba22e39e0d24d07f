"""Drives the kernel's paving loop."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from .. import _kernel
from ..base.checkpoint import OutOfTimeError
from ..base.clock import Clock
from ..interfaces.options import Options
from ..model.constraints import Constraint
from ..model.expression import Variable
from ..model.model import Model
from ..model.walk import variables_of
from .axes import Boxes, axes_of, declared_box
from .region import conjuncts, holds_exactly, negated_system, requirements, system_of
from .settings import Settings

_SECONDS_OF_A_SLICE = 0.05

Progress: TypeAlias = Callable[[int, int], None]  # hears the numbers of inner and of boundary boxes


class Cover(NamedTuple):
    """Every solution is in one of the boxes, and the inner ones hold nothing else."""

    inner: Boxes
    boundary: Boxes
    settled: int  # this many of the first boundary boxes are as narrow as asked, and need no further look


class Outcome(NamedTuple):
    cover: Cover
    stopped: str | None
    nodes: int


def first_cover(model: Model) -> Cover:
    box = declared_box(model.variables)
    return Cover(box[:0], box, 0)


def improve(
    model: Model, cover: Cover, added: int, settings: Settings, clock: Clock, progress: Progress | None = None
) -> Outcome:
    """Go on from a cover that was made without the model's last `added` constraints."""
    variables, options = model.variables, settings.options
    most_boxes, limit = settings.room(len(variables))
    axes = axes_of(variables, settings.precision)
    try:
        required = requirements(model)
        paver = _kernel.Paver(system_of(variables, required, options), axes, bool(settings.elimination), most_boxes)
    except OutOfTimeError:
        if added:
            cover = Cover(cover.inner[:0], np.concatenate([cover.inner, cover.boundary]), 0)
        return Outcome(cover, None if cover.settled == len(cover.boundary) else _why_expired(clock), 0)
    if added:
        paver.add_open(cover.inner, were_inner=True)
    else:
        paver.add_inner(cover.inner)
    paver.add_settled(cover.boundary[: cover.settled])
    paver.add_open(cover.boundary[cover.settled :], were_inner=False)

    pause = _kernel.Pause.TIME
    with suppress(OutOfTimeError):
        parts = _add_negations(paver, variables, required, added, options)
        while pause not in (_kernel.Pause.FINISHED, _kernel.Pause.FULL) and not clock.expired:
            pause = paver.run(_SECONDS_OF_A_SLICE, clock.remaining)
            if pause == _kernel.Pause.QUESTION:
                index, lower_ends = paver.question
                paver.answer(holds_exactly(parts[index], lower_ends))
            if progress:
                progress(*paver.counts)
    inner, boundary = paver.take()
    cause = limit if pause == _kernel.Pause.FULL else _why_expired(clock)
    return Outcome(
        Cover(inner, boundary, paver.settled), None if paver.settled == len(boundary) else cause, paver.nodes
    )


def _add_negations(
    paver: _kernel.Paver, variables: Sequence[Variable], required: list[Constraint], added: int, options: Options
) -> list[Constraint]:
    position = {variable: k for k, variable in enumerate(variables)}
    parts: list[Constraint] = []
    known = len(required) - added
    for is_new, constraints in ((False, required[:known]), (True, required[known:])):
        for part in conjuncts(constraints):
            scope = [position[variable] for variable in variables_of(part)]
            paver.add_negation(negated_system(part, options), scope, part.is_exact, is_new)
            parts.append(part)
    return parts


def _why_expired(clock: Clock) -> str:
    return "interrupted" if clock.interrupted else "time limit"
