"""A paving as seen along some of its variables, in a finite window."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...model.expression import Variable
from ...model.numbers import nearest_double
from ...paving.axes import Boxes, Choice, Limits, declared_box, listed_values
from ...paving.paving import Paving

# From Okabe and Ito's palette. They differ in lightness too, and so in grey.
INNER, INNER_EDGE, BOUNDARY = "#9fd3f2", "#0072b2", "#d55e00"

_REACH = 10.0  # how far an endless region is shown, at the least
_FARTHEST = 1e300
_MOST_SPELLED_OUT = 2_000_000


class Side(NamedTuple):
    """One variable as an axis of a picture."""

    position: int
    name: str
    lo: float
    hi: float
    is_integer: bool
    values: list[float]  # if they are listed
    pad: float  # a discrete value is drawn this much wider on each side


def positions_of(names: Sequence[str], chosen: Sequence[Choice]) -> list[int]:
    wanted = [choice.name if isinstance(choice, Variable) else choice for choice in chosen]
    for name in wanted:
        if name not in names:
            known = ", ".join(names[:12]) + ", ..." * (len(names) > 12)
            raise InputError(f"the paving has no variable named {name!r}: it has {known}")
        if wanted.count(name) > 1:
            raise InputError(f"{name!r} is chosen for two axes")
    return [names.index(name) for name in wanted]


def sides_of(paving: Paving, positions: Sequence[int], limits: Limits | None = None) -> list[Side]:
    limits = limits or {}
    given = dict(zip(positions_of(paving.names, list(limits)), limits.values(), strict=True))
    return [_side(paving, position, given.get(position)) for position in positions]


def _side(paving: Paving, position: int, limits: tuple[float, float] | None) -> Side:
    variable = paving.model.variables[position]
    values = [nearest_double(value) for value in listed_values(variable) or ()]
    gap = min((b - a for a, b in pairwise(values)), default=1.0)
    pad = 0.4 * gap if values else 0.5 if variable.is_integer else 0.0
    if limits is None:
        ranges = np.concatenate([paving.inner[:, position], paving.boundary[:, position]])
        lo, hi = _extent(ranges if len(ranges) else declared_box([variable])[0])
        margin = pad + 0.02 * (hi - lo) if hi > lo or pad else 0.5 * max(1.0, abs(lo))
        margin = max(margin, 1e-12 * abs(lo), 1e-250)
        lo, hi = lo - margin, hi + margin
    else:
        lo, hi = map(float, limits)
        if not (lo < hi and math.isfinite(hi - lo)):
            raise InputError(f"the limits of {variable.name!r} must be finite and increasing, not {limits!r}")
    return Side(position, variable.name, lo, hi, variable.is_integer, values, pad)


def _extent(ranges: Boxes) -> tuple[float, float]:
    lo, hi = float(ranges[:, 0].min()), float(ranges[:, 1].max())
    nearest = float(np.maximum(0, np.maximum(ranges[:, 0], -ranges[:, 1])).min())
    reach = min(max(_REACH, 4 * nearest), _FARTHEST)
    lo, hi = -reach if lo < -_FARTHEST else lo, reach if hi > _FARTHEST else hi
    return min(lo, hi, _FARTHEST), max(lo, hi, -_FARTHEST)


def projected(boxes: Boxes, sides: Sequence[Side]) -> Boxes:
    """What lies in the window, scaled to the unit cube. A range of listed values becomes one box for each."""
    boxes = boxes[:, [side.position for side in sides]]
    for k, side in enumerate(sides):
        if side.values:
            boxes = _spelled_out(boxes, k, np.array(side.values))
        with np.errstate(over="ignore"):
            boxes[:, k] = (boxes[:, k] + np.array([-side.pad, side.pad]) - side.lo) / (side.hi - side.lo)
    is_visible = np.all((boxes[..., 1] >= 0) & (boxes[..., 0] <= 1), axis=1)
    visible: Boxes = boxes[is_visible]
    return np.clip(visible, 0, 1, out=visible)


def _spelled_out(boxes: Boxes, axis: int, values: Boxes) -> Boxes:
    first = np.searchsorted(values, boxes[:, axis, 0], "left")
    counts = np.searchsorted(values, boxes[:, axis, 1], "right") - first
    if counts.sum() > len(boxes) + _MOST_SPELLED_OUT:
        return boxes
    spread = np.repeat(boxes, counts, axis=0)
    spread[:, axis] = values[np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(len(spread)), None]
    return spread
