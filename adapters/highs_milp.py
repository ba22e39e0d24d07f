"""HiGHS as the solver of the heuristics' mixed-integer linear programs."""

import math
from typing import Any

import highspy
import numpy as np

from ..base.checkpoint import interruptible
from ..interfaces.lp import Floats
from ..interfaces.milp import Milp, MilpAnswer, Rows

_HUGE = 1e10  # HiGHS does better with no bound than with one beyond this
_TINY = 1e-9
_SIZE_TO_TRY_THE_LP = 10_000
_FINISHED = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 5e-3,
    "mip_improving_solution_save": True,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    # Its own sub-problems never ask whether to stop.
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def solve(milp: Milp, effort: float, seconds: float, seed: int) -> MilpAnswer:
    """HiGHS has no limit on work. But it asks whether to stop at the same places in every run, which are counted."""
    highs = highspy.Highs()
    for name, value in {**_OPTIONS, "random_seed": seed % 2**31, "time_limit": min(seconds, 1e9)}.items():
        highs.setOptionValue(name, value)
    size = _load(highs, milp)
    spent, is_stopped = 0.0, False

    def ask(event: Any) -> None:
        nonlocal spent
        # At the root, a whole round of cuts lies between two questions.
        spent += 15_000 + 15 * size if event.data_out.mip_node_count else 50_000 + 70 * size
        if is_stopped or spent > effort:
            event.interrupt()

    def stop() -> None:
        nonlocal is_stopped
        is_stopped = True

    def run() -> None:
        if highs.run() == highspy.HighsStatus.kError:  # an earlier run on this thread has fixed the number of threads
            highs.setOptionValue("threads", 0)
            highs.run()

    if size > _SIZE_TO_TRY_THE_LP:
        # It asks nothing within an LP, so see first that the root's is affordable.
        trial = {"solve_relaxation": True, "simplex_iteration_limit": int(effort / (3000 + size / 4))}
        for name, value in trial.items():
            highs.setOptionValue(name, value)
        interruptible(run)
        if highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
            return MilpAnswer([], False, effort)
        highs.setOptionValue("solve_relaxation", False)
        highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        highs.clearSolver()
    highs.cbMipInterrupt.subscribe(ask)
    interruptible(run, stop)
    highs.cbMipInterrupt.clear()
    found = [saved.col_value for saved in reversed(highs.getSavedMipSolutions())]
    if not found and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        found = [highs.getSolution().col_value]
    points = [np.array(point) for point in found]
    points = [point for point in points if np.isfinite(point).all() and milp.costs @ point < milp.cutoff]
    iterations = max(0, highs.getInfo().simplex_iteration_count)
    work = 2e5 + 150 * size + iterations * (3000 + size)
    return MilpAnswer(points, highs.getModelStatus() in _FINISHED, max(work, spent if spent > effort else spent / 2))


def _load(highs: highspy.Highs, milp: Milp) -> int:
    """Returns the number of columns and entries."""
    count = len(milp.costs)
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, *_loosened(milp.bounds))
    highs.changeColsCost(count, columns, np.clip(milp.costs, -1e15, 1e15))
    highs.changeColsIntegrality(count, columns, milp.is_integer.astype(np.uint8))
    for rows in milp.rows:
        if len(rows.sides):
            lo, hi = _loosened(_sides(rows, milp.bounds))
            highs.addRows(len(lo), lo, hi, len(rows.columns), rows.starts, rows.columns, rows.weights)
    if abs(milp.cutoff) < _HUGE:  # its MIP solver ignores the option for that
        used = np.flatnonzero(milp.costs).astype(np.int32)
        highs.addRow(-math.inf, milp.cutoff, len(used), used, milp.costs[used])
    return count + highs.getNumNz()


def _sides(rows: Rows, bounds: Floats) -> Floats:
    """HiGHS drops tiny weights. On a huge range that can cut off every point, unless the sides make up for it."""
    tiny = np.flatnonzero(np.abs(rows.weights) <= _TINY)
    terms = np.sort(rows.weights[tiny, None] * np.clip(bounds[rows.columns[tiny]], -1e14, 1e14), axis=1)
    sides = rows.sides.copy()
    np.subtract.at(sides, np.searchsorted(rows.starts, tiny, side="right") - 1, terms[:, ::-1])
    return sides


def _loosened(bounds: Floats) -> tuple[Floats, Floats]:
    lo, hi = bounds[:, 0], bounds[:, 1]
    return np.where(lo > -_HUGE, lo, -np.inf), np.where(hi < _HUGE, hi, np.inf)
