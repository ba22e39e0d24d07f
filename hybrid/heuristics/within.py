"""The one way in which a heuristic has a part of the problem solved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..interfaces.lp import Floats
from ..interfaces.milp import Rows
from .sub_solve import Task
from .toolkit import Toolkit

_POINTS_OF_A_BATCH = 2


class Outcome(NamedTuple):
    has_found: bool
    is_finished: bool  # rather than out of work


def solve_within(
    kit: Toolkit,
    found_by: str,
    effort: float,
    rounds: int,
    rows: list[Rows] | None = None,
    costs: Floats | None = None,
    frees_reals: bool = False,
) -> Outcome:
    """Searches the fixer's box, and completes the points that the sub-solver proposes.

    Each assignment of 0/1 variables that was tried is then excluded, by a row that is appended to `rows`. With
    `frees_reals`, a point is completed within the root's box rather than this one.
    """
    contractor = kit.fixer.contractor
    known = [point for point in (kit.store.incumbent, kit.relaxed_point, kit.lp_point) if point is not None]
    task = Task(
        effort,
        [point for point in (*known, *kit.recent) if np.isfinite(point).all()],
        [] if rows is None else rows,
        costs,
    )
    box, saved, choices = kit.box(), contractor.save(), kit.open_decisions()
    are_binary = len(choices) > 0 and bool(np.all(box[choices, 1] - box[choices, 0] == 1))
    has_found, has_proposed, stop = False, False, kit.work + effort
    for batch in kit.sub_solver.propose(contractor, task):
        has_proposed, kit.is_stalled = True, False
        for point in batch[:_POINTS_OF_A_BATCH]:
            is_better = _try(kit, point, task, found_by, frees_reals)
            contractor.restore(saved)
            if are_binary:
                task.rows.append(distance_row(choices, point, box, 1, np.inf))
            has_found |= is_better
            if is_better or kit.work > stop:
                break
        rounds -= kit.sub_solver.uses_milp
        if not rounds or kit.work > stop or kit.store.is_done:
            return Outcome(has_found, kit.work <= stop)
    kit.is_stalled |= not has_proposed and not task.is_finished
    return Outcome(has_found, task.is_finished)


def _try(kit: Toolkit, point: Floats, task: Task, found_by: str, frees_reals: bool) -> bool:
    task.near.append(point)
    if not (kit.enter(at_root=True) if frees_reals else kit.cut_off()) or not kit.round(point):
        return False
    is_better = kit.complete(point, found_by)
    task.near.extend(list(kit.recent)[-1:])
    return is_better


def distance_row(
    binaries: NDArray[np.intp] | Sequence[int], centre: Floats, box: Floats, least: float, most: float
) -> Rows:
    """Limits the number of these variables, which have two values in the box, that differ from the centre."""
    lo, hi = box[binaries].T
    is_high = centre[binaries] > lo + 0.5
    weights = np.where(is_high, -1.0, 1.0)
    at_centre = weights @ np.where(is_high, hi, lo)
    sides = np.array([[least + at_centre, most + at_centre]])
    return Rows(sides, np.zeros(1, dtype=np.int32), np.asarray(binaries, dtype=np.int32), weights)
