"""The roots that are proved. One on a split plane is reached from several leaves, and is kept once."""

from bisect import bisect_left, bisect_right, insort
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..interfaces.lp import Floats
from .clusters import hull, touch


@dataclass(eq=False)
class Root:
    box: Floats  # over all variables; it holds a solution
    key: float
    proof: Floats  # a narrow box within it that holds a solution
    is_unique: bool = True  # it holds no other


class Roots:
    """They are sorted by a weighted sum of their coordinates, so that a box is compared with very few."""

    def __init__(self, own: NDArray[np.intp]) -> None:
        """`own` has the positions of the user's variables."""
        self.members: list[Root] = []
        self._own, count = own, len(own)
        self._weights = 1 / np.sqrt(np.arange(2.0, count + 2) + 0.318) / count
        self._reach = 0.0  # the farthest that a member's key is from that of a point of its box

    def add(self, box: Floats) -> bool:
        """Whether the root is new. If not, the boxes that it touches become one, whose uniqueness is open."""
        same = self.touching(box)
        if len(same) == 1 and np.array_equal(same[0].box, box):
            return False
        for root in same:
            self._remove(root)
        merged = hull(np.stack([box, *(root.box for root in same)])) if same else box
        self._insert(merged, box, is_unique=not same)
        return not same

    def widen(self, root: Root, box: Floats) -> None:
        self._remove(root)
        self._insert(hull(np.stack([root.box, box])), root.proof, is_unique=False)

    def touching(self, box: Floats) -> list[Root]:
        key, reach = self._place(box)
        reach += self._reach
        near = self.members[
            bisect_left(self.members, key - reach, key=_key) : bisect_right(self.members, key + reach, key=_key)
        ]
        return [root for root in near if touch(root.box[self._own], box[self._own])]

    def _insert(self, box: Floats, proof: Floats, is_unique: bool) -> None:
        key, reach = self._place(box)
        self._reach = max(self._reach, reach)
        insort(self.members, Root(box, key, proof, is_unique), key=_key)

    def _remove(self, root: Root) -> None:
        del self.members[self.members.index(root, bisect_left(self.members, root.key, key=_key))]

    def _place(self, box: Floats) -> tuple[float, float]:
        own = np.clip(box[self._own], -1e300, 1e300)
        lo, hi = (self._weights @ own).tolist()
        return lo / 2 + hi / 2, hi - lo + 1e-12 * float(np.abs(own).max())


def _key(root: Root) -> float:
    return root.key
