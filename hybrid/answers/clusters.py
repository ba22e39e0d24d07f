"""Gathers the leaves around each root, so that a root is returned once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..interfaces.lp import Floats

_REACH = 10  # how many of its own widths away a cluster looks for stray leaves of the same root


@dataclass
class Cluster:
    hull: Floats  # of its leaves, over all variables
    leaves: int
    point: Floats | None = None  # one that passed the check
    has_grown: bool = False  # since the point was chosen
    leaves_at_last_look: int = 0  # for a continuum


class Clusters:
    """The clusters of one assignment of the discrete variables."""

    def __init__(self, reals: list[int]) -> None:
        self.members: list[Cluster] = []
        self._reals = reals
        self._hulls = np.empty((4, len(reals), 2))  # over the reals; the rows beyond `members` are spare

    def add(self, new: Cluster, settle: Callable[[Cluster], None], is_solution: Callable[[Floats], bool]) -> Cluster:
        """Merge with the clusters that it touches. If there is none, `settle` looks for its point.

        Contraction can leave slivers around a root that touch nothing. Such a one joins a cluster very near it if
        the point halfway between them is a solution too, so that nothing tells them apart.
        """
        if touched := self._within(new, 0):
            new = self._merged(new, touched)
        else:
            settle(new)
        # The sliver may have come first, so a cluster that has grown looks around again.
        near = self._within(new, _REACH) if self.members else []
        new = self._merged(new, [k for k in near if _are_one_root(self.members[k], new, is_solution)])
        if len(self.members) == len(self._hulls):
            self._hulls = np.concatenate([self._hulls, self._hulls])
        self._hulls[len(self.members)] = new.hull[self._reals]
        self.members.append(new)
        return new

    def _merged(self, new: Cluster, joined: list[int]) -> Cluster:
        for k in reversed(joined):
            old = self.members[k]
            point = old.point if old.point is not None else new.point
            looked_at = max(old.leaves_at_last_look, new.leaves_at_last_look)
            new = Cluster(hull(np.stack([old.hull, new.hull])), old.leaves + new.leaves, point, True, looked_at)
            self._remove(k)
        return new

    def _within(self, cluster: Cluster, widths: float) -> list[int]:
        others, own = self._hulls[: len(self.members)], cluster.hull[self._reals]
        margin: Floats | float = 0.0
        if widths and len(others):
            with np.errstate(all="ignore"):
                size = np.maximum(1, np.abs(own).max(axis=1))
                widest = np.maximum(
                    ((others[..., 1] - others[..., 0]) / size).max(axis=1), np.max(np.diff(own).T / size)
                )
                margin = np.nan_to_num(widths * widest[:, None] + 1e-11, posinf=0.0) * size
        return list(map(int, np.flatnonzero(touch(others, own, margin))))

    def _remove(self, k: int) -> None:
        self.members[k] = self.members[-1]
        self._hulls[k] = self._hulls[len(self.members) - 1]
        self.members.pop()


def touch(first: Floats, second: Floats, margin: Floats | float = 0.0) -> NDArray[np.bool_]:
    overlap = (first[..., 0] - margin <= second[..., 1]) & (second[..., 0] <= first[..., 1] + margin)
    return np.asarray(overlap.all(axis=-1))


def hull(boxes: Floats) -> Floats:
    return np.stack([boxes[..., 0].min(axis=0), boxes[..., 1].max(axis=0)], axis=-1)


def _are_one_root(first: Cluster, second: Cluster, is_solution: Callable[[Floats], bool]) -> bool:
    return first.point is not None and second.point is not None and is_solution((first.point + second.point) / 2)
