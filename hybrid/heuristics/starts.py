"""Points in a box from which a local solve may start: fresh ones, and ones near a point that is already good."""

import numpy as np
from numpy.typing import NDArray

from ..interfaces.lp import Floats
from ..nlp.functions import Functions

_MODERATE = 1e4  # a wider range tells nothing about where its variable lies
_MOST_RINGS = 3


class Starts:
    def __init__(self, functions: Functions, box: Floats, random: np.random.Generator) -> None:
        self._functions, self._random = functions, random
        self._lo, self._hi = box.T
        self._is_moderate = self._hi < self._lo + _MODERATE

    def ones(self) -> Floats:
        """At 0 products have no slope, and at equal values distances have none. So each is near 1, but not on it."""
        ones = np.clip(1.0, self._lo, self._hi)
        point: Floats = ones + (self.small() - ones) / 10
        return point

    def small(self) -> Floats:
        least = np.clip(0.0, self._lo, self._hi)
        return self._around(least, np.maximum(1, np.abs(least)))

    def anywhere(self) -> Floats:
        least = np.clip(0.0, self._lo, self._hi)
        reach = np.maximum(10 ** self._random.uniform(0, 3), np.abs(least))
        return self._around(least, np.where(self._is_moderate, _MODERATE, reach))

    def shaken(self, point: Floats) -> Floats:
        """Each variable moves a little."""
        return self._around(point, self._ranges(point) * 10 ** self._random.uniform(-1.3, -0.3))

    def torn(self, point: Floats) -> Floats:
        """A few variables move far, with others that share their rows: those of a broken row, if there is one."""
        functions, random = self._functions, self._random
        is_free = self._lo < self._hi
        misses = np.nan_to_num(np.abs(functions.excess(functions.evaluate(point)[0])) / functions.scale, nan=1.0)
        is_broken = np.append(misses > max(1e-6, misses.max(initial=0) / 10), False)
        suspects = functions.columns[is_broken[functions.rows] & is_free[functions.columns]]
        is_torn = np.zeros(len(point), dtype=bool)
        is_torn[random.choice(suspects if len(suspects) else np.flatnonzero(is_free), random.integers(1, 4))] = True
        wanted = is_free.sum() * 10 ** random.uniform(-1.7, -0.5)
        for _ in range(_MOST_RINGS):
            ring = np.flatnonzero(self._neighbours(is_torn) & is_free & ~is_torn)
            is_torn[random.permutation(ring)[: max(0, round(wanted - is_torn.sum()))]] = True
        return np.where(is_torn, self._around(point, self._ranges(point)), point)

    def _neighbours(self, is_chosen: NDArray[np.bool_]) -> NDArray[np.bool_]:
        rows, columns = self._functions.rows, self._functions.columns
        is_touched = np.bincount(rows, is_chosen[columns]) > 0
        return np.bincount(columns, is_touched[rows], len(is_chosen)) > 0

    def _ranges(self, point: Floats) -> Floats:
        """How far each variable might well be from the point."""
        return np.where(self._is_moderate, self._hi - self._lo, np.maximum(1, np.abs(point)))

    def _around(self, point: Floats, reach: Floats) -> Floats:
        point = np.clip(point, self._lo, self._hi)
        lo, hi = np.maximum(self._lo, point - reach), np.minimum(self._hi, point + reach)
        found: Floats = lo + (hi - lo) * self._random.random(len(point))
        return found
