"""The pass that makes a model smaller. It reads the rows once, and reduces them until nothing changes."""

import time
from collections.abc import Callable
from dataclasses import replace

from ..interfaces.options import Options
from ..interfaces.result import BackendStats
from ..model.constraints import Comparison
from .aggregation import aggregate_column, aggregate_pair
from .cliques import merge_cliques
from .elimination import Eliminator
from .fixing import fix_by_duals, reduce_row
from .matrix import Matrix
from .parallel_rows import merge_parallel_rows
from .problem import Problem

FEWEST_ROWS = 20  # a smaller model gains nothing, and its trace reads better as it was written

# What looks at all the rows at once, and in which rounds.
_SWEEPS: list[tuple[Callable[[Matrix], None], tuple[int, ...]]] = [(merge_parallel_rows, (0, 2)), (merge_cliques, (1,))]
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 8
_MOST_VISITS = 30  # of each entry, which keeps the pass linear
_WORK_OF_A_VISIT = 200


def reduce(problem: Problem, options: Options) -> Problem:
    """It keeps the optimum, and each exact solution of the smaller model maps to an exact solution.

    A row that goes takes its slack with it, so a slack that was asked for leaves the model as it is.
    """
    written = problem.written
    if options.all or (options.is_slack_given and options.slack > 0):
        return problem
    if sum(isinstance(constraint, Comparison) for constraint in written.constraints) < FEWEST_ROWS:
        return problem
    start = time.perf_counter()
    matrix = Matrix(written)
    eliminator = Eliminator(matrix)
    entries = matrix.size + sum(len(row.weights) for row in matrix.rows)
    for number in range(_MOST_ROUNDS):
        _settle(eliminator, _MOST_VISITS * entries)
        has_new_terms = eliminator.rebuild_terms()
        for sweep, rounds in _SWEEPS:
            if number in rounds:
                sweep(matrix)
        if number + 1 >= _FEWEST_ROUNDS and not has_new_terms:
            break
    smaller, sources = matrix.submodel()
    gone = len(eliminator.removals) + max(0, len(written.constraints) - len(smaller.constraints))
    account = BackendStats(1, gone, 0, time.perf_counter() - start, _WORK_OF_A_VISIT * (entries + matrix.work))
    removals = (*problem.postsolve.removals, *eliminator.removals)
    postsolve = replace(problem.postsolve, removals=removals, sources=sources, account=account)
    return replace(Problem.of(smaller), original=problem.original, postsolve=postsolve)


def _settle(eliminator: Eliminator, most_work: int) -> None:
    """Long rows wait for all else, or a chain of fixings would have them read again at each link."""
    matrix = eliminator.matrix
    short, long = matrix.waiting_rows
    while matrix.work < most_work and (short or long or matrix.waiting_columns):
        if waiting := short or ({} if matrix.waiting_columns else long):
            rows = list(waiting)
            waiting.clear()
            for row in rows:
                matrix.spend(len(row.weights))
                if row in matrix.rows and matrix.is_linear(row):
                    reduce_row(eliminator, row)
                    if row.is_equation and len(row.weights) == 2 and row in matrix.rows:
                        aggregate_pair(eliminator, row)
            continue
        columns, matrix.waiting_columns = matrix.waiting_columns, {}
        for k in columns:
            matrix.spend(1)
            for step in (fix_by_duals, aggregate_column):
                if k < matrix.size and not matrix.is_removed[k]:
                    step(eliminator, k)
