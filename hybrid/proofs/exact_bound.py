"""A bound on the objective in exact arithmetic, for where intervals give none.

With decimal weights, a reduced cost that is exactly 0 comes out as an interval around 0, and on an unbounded variable
that ruins the bound. The duals of such a model are often simple fractions, which can be guessed and then checked.
"""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog

from ..base.checkpoint import interruptible, paced
from ..compile.compiler import Compiled
from ..compile.sums import Sum
from ..interfaces.lp import Floats, linprog_options
from ..model.numbers import Exact, double_below, nearest_double

_MOST_ENTRIES = 250_000  # of a dense matrix
_LARGEST_DENOMINATOR = 10**6


def exact_bound(compiled: Compiled, box: Floats, seconds: float) -> float:
    """A number that the objective variable is not below, within the box. Each nonlinear term is a column of its own."""
    objective, rows = compiled.as_sums()
    columns = list(dict.fromkeys(node for terms, _ in [(objective, 0), *rows] for node in terms.weights))
    if not rows or len(columns) * max(len(rows), len(box)) > _MOST_ENTRIES:
        return -math.inf
    bounds = [(lo, hi) for lo, hi in box.tolist()]
    ranges = {node: compiled.system.enclose(node, bounds)[0] for node in paced(columns, len(bounds))}
    reduced: dict[int, Exact] = defaultdict(int, objective.weights)
    least = objective.offset
    duals = _guess_duals(objective, rows, ranges, seconds)
    for (terms, limit), dual in zip(paced(rows, len(columns)), duals, strict=False):
        least += dual * (terms.offset - Fraction(limit))
        for node, weight in terms.weights.items():
            reduced[node] += dual * weight
    ends = [(weight, ranges[node][weight < 0]) for node, weight in reduced.items() if weight]
    if not all(math.isfinite(end) for _, end in ends):
        return -math.inf
    return double_below(least + sum(weight * Fraction(end) for weight, end in ends))


def _guess_duals(
    objective: Sum, rows: list[tuple[Sum, float]], ranges: dict[int, tuple[float, float]], seconds: float
) -> list[Fraction]:
    """A weight of at least 0 for each row, or none at all."""
    sums = paced([objective, *(terms for terms, _ in rows)], len(ranges))
    table = np.array([[nearest_double(terms.weights.get(node, 0)) for node in ranges] for terms in sums])
    limits = np.array([limit - nearest_double(terms.offset) for terms, limit in rows])
    if not (np.isfinite(table).all() and np.isfinite(limits).all()):
        return []
    bounds, options = list(ranges.values()), linprog_options(seconds)
    answer = interruptible(lambda: linprog(table[0], table[1:], limits, bounds=bounds, options=options))
    if answer.status != 0:
        return []
    return [Fraction(max(0.0, -dual)).limit_denominator(_LARGEST_DENOMINATOR) for dual in answer.ineqlin.marginals]
