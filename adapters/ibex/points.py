"""From Ibex's boxes to points. It proves nothing about a system with more equations than variables, as one with
integers usually is, and it may list a root twice. So boxes that touch are joined, and the checker picks the points."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...base.clock import Clock
from ...model.check import check
from ...model.expression import Variable
from ...model.model import Model, sets_of
from ...model.numbers import nearest_double
from ...model.sets import fold, members
from .cov import Box, Covering

Values: TypeAlias = dict[str, Any]

_MOST_TRIES = 8  # points of one group
_GRACE = 1.0  # seconds for reading the boxes of a search that used up its time


@dataclass
class _Group:
    hull: Box
    boxes: list[Box]


def middle(model: Model, box: Box) -> Values:
    entries = {v.name: _middle(v, *ends) for v, ends in zip(model.variables, box, strict=True)}
    return fold(sets_of(model), entries, members)


def solutions(
    model: Model, covering: Covering, precision: float, clock: Clock, most: float
) -> tuple[list[Values], bool]:
    """Up to `most` solutions, and whether the covering holds no other."""
    grace = Clock(clock.remaining + _GRACE)
    found: list[Values] = []
    is_whole = covering.is_finished
    for group in _groups(model, covering, precision, grace):
        if len(found) >= most or grace.expired:
            return found, False
        # Around a singular root, the boxes that Ibex cannot refute spread much further than the precision.
        is_whole &= all(hi - lo <= math.sqrt(precision) * max(1, min(abs(lo), abs(hi))) for lo, hi in group.hull)
        tries = (middle(model, box) for box in group.boxes[:: -(-len(group.boxes) // _MOST_TRIES)])
        if (point := next((point for point in tries if not check(model, point)), None)) is not None:
            found.append(point)
        else:
            is_whole &= all(variable.is_discrete for variable in model.variables)  # then the check is the last word
    return found, is_whole and not grace.expired


def _middle(variable: Variable, lo: float, hi: float) -> float:
    # Many functions are undefined on one side of 0, so a box that holds 0 stands for it.
    centre = min(max(0.0, lo), hi) if lo <= 0 <= hi or math.isinf(hi - lo) else lo / 2 + hi / 2
    if variable.is_integer:
        return round(centre)
    if variable.values is not None:
        return min(map(nearest_double, variable.values), key=lambda value: abs(value - centre))
    return centre


def _groups(model: Model, covering: Covering, precision: float, clock: Clock) -> list[_Group]:
    variables = model.variables
    reals = [k for k, variable in enumerate(variables) if not variable.is_discrete]
    by_discrete: dict[tuple[float, ...], list[_Group]] = {}
    for boxes, room in ((covering.proved, 0.0), (covering.unproved, precision)):
        for box in boxes:
            if clock.expired:
                break
            key = tuple(_middle(v, *ends) for v, ends in zip(variables, box, strict=True) if v.is_discrete)
            joined = _Group([(lo - room, hi + room) for lo, hi in box], [box])
            apart = []
            for other in by_discrete.get(key, []):
                if all(joined.hull[k][0] <= other.hull[k][1] and other.hull[k][0] <= joined.hull[k][1] for k in reals):
                    other.hull = [
                        (min(a[0], b[0]), max(a[1], b[1])) for a, b in zip(other.hull, joined.hull, strict=True)
                    ]
                    other.boxes += joined.boxes
                    joined = other
                else:
                    apart.append(other)
            by_discrete[key] = [*apart, joined]
    return [group for groups in by_discrete.values() for group in groups]
