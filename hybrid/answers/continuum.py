"""Tells a curve of solutions from a multiple root, where dependent equations rule a proof out."""

from collections.abc import Callable

import numpy as np

from ..interfaces.lp import Floats
from ..nlp.polisher import Polisher
from .clusters import Cluster

_DISTANCES = (0.01, 0.1)  # relative; farther than rounding blurs a root of multiplicity 10


def has_distant_solutions(
    cluster: Cluster, reals: list[int], polisher: Polisher, is_solution: Callable[[Floats], bool]
) -> bool:
    """Whether points far along the cluster's longest side, one way or the other, can be polished into solutions.

    This only ever ends a search as `feasible`, so a mistake here makes no claim false.
    """
    assert cluster.point is not None
    size = np.maximum(1, np.abs(cluster.point))
    axis = max(reals, key=lambda k: float(np.diff(cluster.hull[k])[0] / size[k]))

    def has_solution_at(offset: float) -> bool:
        assert cluster.point is not None
        start, within = cluster.point.copy(), np.full(cluster.hull.shape, [-np.inf, np.inf])
        within[axis] = start[axis] = start[axis] + offset * size[axis]
        point, is_close = polisher.polished(start, within)
        return is_close and point[axis] == start[axis] and is_solution(point)

    return any(all(has_solution_at(sign * distance) for distance in _DISTANCES) for sign in (1, -1))
