"""`pave`, and the paving that it returns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base import plugins
from ..base.checkpoint import watching
from ..base.clock import Clock
from ..base.collector import postponing_collection
from ..base.errors import InputError
from ..base.pictures import draw
from ..base.saving import write_whole
from ..formats.model_json import model_from_data, model_to_data
from ..model.array import flatten
from ..model.constraints import Constraint
from ..model.logic import Constraints, as_constraint
from ..model.model import Model, require_model
from . import paving_file
from .axes import Boxes, Choice, Limits, volume_bounds
from .copies import extended, is_unchanged, snapshot
from .paving_file import Record
from .run import Cover, Progress, first_cover, improve
from .settings import Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Paving:
    """Closed boxes that hold every solution of a model. Made by `pave`, `refine` or `load`, and never changed."""

    def __init__(self, record: Record, model: Model, is_own: bool = True) -> None:
        """Copying a large model takes long, so it waits until it is needed. So may the record's data."""
        self._record = record
        self._model = self._handed_out = snapshot(model)
        self._own = model if is_own else None
        record.inner.flags.writeable = record.boundary.flags.writeable = False

    @property
    def inner(self) -> Boxes:
        """The boxes that hold only solutions, faces included, as an array of boxes x variables x (lo, hi)."""
        return self._record.inner

    @property
    def boundary(self) -> Boxes:
        """The boxes that may hold both solutions and other points, in the same form."""
        return self._record.boundary

    @property
    def names(self) -> tuple[str, ...]:
        """Of the variables, in the order of the arrays' second axis."""
        return tuple(variable.name for variable in self._model.variables)

    @property
    def model(self) -> Model:
        """A copy of the model that was paved, added constraints included."""
        if self._own is None:
            self._own = model_from_data(self._data)
            self._handed_out = snapshot(self._own)
        return self._own

    @cached_property
    def _data(self) -> dict[str, Any]:
        return self._record.model or model_to_data(self._model)

    @cached_property
    def volume(self) -> tuple[float, float]:
        """Guaranteed (lower, upper) bounds on the region's volume. Along a discrete variable, values are counted."""
        return volume_bounds(self._model.variables[: self.inner.shape[1]], self.inner, self.boundary)

    @property
    def precision(self) -> float:
        return self._record.precision

    @property
    def elimination(self) -> bool:
        return self._record.elimination

    @property
    def stopped(self) -> str | None:
        """None if every boundary box is as narrow as asked; else the limit that came first, or "interrupted"."""
        return self._record.stopped

    @property
    def nodes(self) -> int:
        """How many boxes the call that made this paving examined."""
        return self._record.nodes

    @property
    def seconds(self) -> float:
        return self._record.seconds

    def refine(
        self,
        *constraints: Constraints,
        precision: float | None = None,
        elimination: bool | None = None,
        time_limit: float | None = Settings.time_limit,
        max_boxes: int | None = Settings.max_boxes,
        memory_limit: float = Settings.memory_limit,
        contractor: str = Settings.contractor,
    ) -> Paving:
        """A new paving that goes on from this one: to a finer precision, under more constraints, or after a stop.

        The constraints may be on the variables of the original model, or on those of `model`.
        """
        settings = Settings(
            self.precision if precision is None else precision,
            self.elimination if elimination is None else elimination,
            time_limit,
            max_boxes,
            memory_limit,
            contractor,
        )
        return refine(self, [as_constraint(item) for item in flatten(constraints)], settings, Clock(time_limit))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the boxes and the model to one file, whole or not at all."""
        paving_file.save(Path(path), self._record._replace(model=self._data))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Paving:
        return Paving(*paving_file.load(Path(path)))

    def plot(self, *axes: Choice, limits: Limits | None = None, ax: Axes | None = None) -> Axes:
        """Draw it along one, two or three variables, by default the first two. It needs the extra `plot`.

        `limits` maps variables to the (lo, hi) to show. Without `ax`, it draws in a new figure of pyplot.
        """
        return draw("paving-picture", self, axes, limits, ax)

    def report(self, path: str | os.PathLike[str], *axes: Choice) -> None:
        """Write one HTML page to zoom and choose axes in, which needs no network. It opens on the first two `axes`."""
        write_whole(Path(path), plugins.service("paving-page")(self, axes))

    def _repr_html_(self) -> str:
        return str(plugins.service("paving-html")(self))

    def __repr__(self) -> str:
        counts = f"{len(self.inner):,} inner and {len(self.boundary):,} boundary boxes"
        stop = f", stopped: {self.stopped}" if self.stopped else ""
        return f"<Paving of {self._model.name!r}: {counts}, volume in {list(self.volume)}{stop}>"


def pave(
    model: Model,
    precision: float = Settings.precision,
    *,
    elimination: bool = Settings.elimination,
    time_limit: float | None = Settings.time_limit,
    max_boxes: int | None = Settings.max_boxes,
    memory_limit: float = Settings.memory_limit,
    contractor: str = Settings.contractor,
) -> Paving:
    """Cover the model's solutions with inner boxes, and with boundary boxes of widths up to precision * max(1, |x|).

    At a limit (in seconds, boxes or megabytes) or at Ctrl-C it returns a coarser paving, and `Paving.stopped` says so.
    """
    settings = Settings(precision, elimination, time_limit, max_boxes, memory_limit, contractor)
    return start(model, settings, Clock(time_limit))


def start(
    model: Model, settings: Settings, clock: Clock, progress: Progress | None = None, is_own: bool = False
) -> Paving:
    """With `is_own`, the paving may keep the model itself."""
    require_model(model)
    if not model.variables:
        raise InputError(f"model {model.name!r} has no variable, so there is nothing to pave")
    return _improved(model, is_own, first_cover(model), 0, settings, clock, progress)


def refine(
    paving: Paving, added: Sequence[Constraint], settings: Settings, clock: Clock, progress: Progress | None = None
) -> Paving:
    record, own = paving._record, paving._own
    if own is not None and not is_unchanged(own, paving._handed_out):
        raise InputError("the paving's model was changed after it was paved: give new constraints to refine() instead")
    model = extended(paving._model, added)
    settled = 0 if added or settings.precision < record.precision else record.settled
    cover = Cover(record.inner, record.boundary, settled)
    return _improved(model, False, cover, len(added), settings, clock, progress)


def _improved(
    model: Model, is_own: bool, cover: Cover, added: int, settings: Settings, clock: Clock, progress: Progress | None
) -> Paving:
    with clock.catching_interrupt(), watching(clock, grace=0), postponing_collection():
        cover, stopped, nodes = improve(model, cover, added, settings, clock, progress)
        precision, elimination = float(settings.precision), bool(settings.elimination)
        return Paving(Record({}, *cover, precision, elimination, stopped, nodes, clock.seconds), model, is_own)
