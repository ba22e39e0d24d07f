"""Reductions by bounds: rows on one variable, redundant and forcing rows, and dual fixing."""

import math

from ..interfaces.options import Options
from ..model.constraints import TOLERANCE
from ..model.numbers import Exact, nearest_double
from .elimination import Eliminator
from .matrix import Matrix, Row, quotient

MOST_MAGNIFIED = 1e3  # what one row misses by may grow this much in another, and still pass the check

_LARGEST_END = 10**6  # to move a variable to for no gain; further out, doubles miss the equations that were solved
_SLACK = float(Options.slack)
_TOLERANCE = float(TOLERANCE)


def reduce_row(eliminator: Eliminator, row: Row) -> None:
    """For a linear one. Whatever is in conflict stays, for the search to judge with the slack."""
    matrix = eliminator.matrix
    if not row.weights:
        if row.limit == 0 or (row.limit > 0 and not row.is_equation):
            matrix.drop(row)
        return
    if len(row.weights) == 1:
        return _take_as_bound(eliminator, row)
    (least, most), limit = rough_activity(matrix, row), nearest_double(row.limit)
    near = MOST_MAGNIFIED * _SLACK * row.scale + 1e-12 * (1 + abs(limit))
    if least >= limit - near and _activity(matrix, row, 0) == row.limit:
        _force(eliminator, row, 0)
    elif most <= limit + near and (top := _activity(matrix, row, 1)) is not None:
        if not row.is_equation and top <= row.limit:
            matrix.drop(row)
        elif row.is_equation and top == row.limit:
            _force(eliminator, row, 1)
    return None


def fix_by_duals(eliminator: Eliminator, k: int) -> None:
    """A variable goes to a bound if neither a row nor the objective minds its moving that way."""
    matrix = eliminator.matrix
    lo, hi = ends = matrix.bounds[0][k], matrix.bounds[1][k]
    if matrix.is_frozen[k]:
        return
    if lo is not None and lo == hi:
        return eliminator.fix(k, lo)
    if matrix.is_nested[k]:
        return
    cost = matrix.cost.get(k, 0)
    may_move, own = [cost >= 0, cost <= 0], [rows.get(k) for rows in matrix.bounding_rows]
    for row in matrix.columns[k]:
        matrix.work += 1
        if row is not own[0] and row is not own[1]:
            may_move[row.weights[k].numerator > 0] = False
            if row.is_equation or not any(may_move):
                return
    for is_free, end in zip(may_move, ends, strict=True):
        if is_free and end is not None and (cost or -_LARGEST_END <= end <= _LARGEST_END):
            return eliminator.fix(k, end)
    if all(may_move):
        eliminator.fix(k, lo if lo is not None and lo > 0 else hi if hi is not None and hi < 0 else 0)
    return None


def rough_activity(matrix: Matrix, row: Row, without: int = -1) -> tuple[float, float]:
    """The range of a linear row's sum, with no care for rounding."""
    lows, highs = matrix.reach
    least = most = 0.0
    for k, exact in row.weights.items():
        if k != without:
            weight = nearest_double(exact)
            least += weight * (lows if weight > 0 else highs)[k]
            most += weight * (highs if weight > 0 else lows)[k]
    return least, most


def give(row: Row, k: int) -> float:
    """How far the row's slack lets a column move, in units of the slack."""
    weight = abs(nearest_double(row.weights[k]))
    return row.scale / weight if weight else math.inf


def is_firm(row: Row, k: int, size: float = 1) -> bool:
    """Whether a weight is more than the trace of rounded constants, so that a variable may be fixed by it."""
    return give(row, k) * _TOLERANCE <= size


def _activity(matrix: Matrix, row: Row, side: int) -> Exact | None:
    activity: Exact = 0
    for k, weight in row.weights.items():
        if (end := matrix.bounds[side == (weight.numerator > 0)][k]) is None:
            return None
        if end:
            activity += weight * end
    return activity


def _force(eliminator: Eliminator, row: Row, side: int) -> None:
    matrix = eliminator.matrix
    if all(is_firm(row, k) and not matrix.is_frozen[k] for k in row.weights):
        for k, weight in list(row.weights.items()):
            end = matrix.bounds[side == (weight > 0)][k]
            assert end is not None
            eliminator.fix(k, end)


def _take_as_bound(eliminator: Eliminator, row: Row) -> None:
    matrix = eliminator.matrix
    ((k, weight),) = row.weights.items()
    side, value = int(weight > 0), quotient(row.limit, weight)
    earlier = matrix.bounding_rows[side].get(k)
    is_integer = matrix.variables[k].is_integer
    if earlier is row or not is_firm(row, k, 1 if is_integer else max(1, min(abs(nearest_double(value)), row.scale))):
        return
    play = give(row, k)
    if is_integer and value.denominator != 1:
        whole = math.floor(value) if side else math.ceil(value)
        if row.is_equation or (play and 1 - abs(nearest_double(value - whole)) <= play * _TOLERANCE):
            return  # the next whole number may be meant
        value = whole
    lo, hi = matrix.bounds[0][k], matrix.bounds[1][k]
    is_outside = (lo is not None and value < lo, hi is not None and value > hi)
    if row.is_equation:
        if not (any(is_outside) or matrix.is_frozen[k]):
            eliminator.fix(k, value)
        return
    if is_outside[1 - side]:
        return
    if is_outside[side] or value == (lo, hi)[side]:
        if earlier is None or is_integer or give(earlier, k) <= MOST_MAGNIFIED * play:
            matrix.drop(row)
        return
    if earlier is not None and (is_integer or play <= MOST_MAGNIFIED * give(earlier, k)):
        matrix.drop(earlier)
    matrix.bounds[side][k], matrix.bounding_rows[side][k] = value, row
    matrix.reach[side][k] = nearest_double(value) + (0 if is_integer else (2 * side - 1) * play * _SLACK)
    matrix.spend(len(matrix.columns[k]))
    matrix.wake_column(k)
