"""The solution store of a search for every solution."""

import time
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .._kernel import Verdict
from ..interfaces.lp import Floats
from ..interfaces.options import Options
from ..nlp.points import Point, Points
from ..proofs.restoring import restored_cover, restored_values
from .clusters import Cluster, Clusters, hull, touch
from .continuum import has_distant_solutions
from .roots import Roots
from .store import CONTINUUM, TOO_MANY_BOXES, OnFound, SolutionStore

_MOST_LEAVES_IN_A_CLUSTER = 2_000_000  # more than a double root leaves; a curve of solutions has no end of them
_LEAVES_OF_A_LONG_CLUSTER = 1000
_MOST_UNDECIDED = 100_000
_SECONDS_TO_REFINE = 0.2  # past the time limit


class EverySolution(SolutionStore):
    leaves_per_visit = 512
    leaves_of_a_sliver = 4096

    def __init__(self, points: Points, options: Options, on_found: OnFound | None = None) -> None:
        super().__init__(points, options, on_found)
        self._clusters: dict[bytes, Clusters] = {}  # by the values of the discrete variables
        self._roots = Roots(points.own)
        # Where intervals cannot tell whether a comparison holds, both of its branches reach the same assignment.
        self._seen: set[tuple[float, ...]] | None = set() if points.added_decisions else None
        tolerances = (points.problem.variables[k].tolerance or (options.precision,) for k in points.reals)
        self._widest_leaf = np.array([max(1e-14, *tolerance) for tolerance in tolerances])
        self._is_plain = not points.problem.noisy and all(v.kind != "real" for v in points.problem.written.variables)

    @property
    def is_empty(self) -> bool:
        return super().is_empty and not self._clusters and not self._roots.members

    @property
    def _lists_as_found(self) -> bool:
        return self._seen is None and self._on_found is None and not self.points.problem.postsolve

    @property
    def count(self) -> int:
        return (
            len(self.solutions)
            + len(self._roots.members)
            + sum(c.point is not None for group in self._clusters.values() for c in group.members)
        )

    def take_leaves(self, boxes: Floats, is_entailed: Sequence[bool]) -> None:
        self.leaves_kept += len(boxes)
        if self.points.reals:
            self._take_mixed(boxes)
        else:
            self._take_discrete(boxes, is_entailed)

    def close(self) -> None:
        stop = time.perf_counter() + self.points.clock.remaining + _SECONDS_TO_REFINE
        for group in self._clusters.values():
            for cluster in group.members:
                has_time = time.perf_counter() < stop
                if has_time and not self.gave_up and (roots := self._proofs.separate(cluster.hull)) is not None:
                    for root in roots:
                        self._roots.add(root)
                    continue
                if has_time and cluster.has_grown:
                    self._settle(cluster)
                self._file(cluster, has_time)
        self._clusters.clear()
        self._file_roots()

    def _take_discrete(self, boxes: Floats, is_entailed: Sequence[bool]) -> None:
        names, own = self.points.names, boxes[:, self.points.own]
        lows = own[..., 0]
        is_point = (lows == own[..., 1]).all(axis=1) & (np.abs(lows) <= 2**53).all(axis=1)
        rows = np.where(is_point[:, None], lows, 0).astype(np.int64).tolist()
        keep = self.solutions.append if self._lists_as_found else self._keep
        for k, (row, is_whole) in enumerate(zip(rows, is_point.tolist(), strict=True)):
            if self._is_plain and is_whole and is_entailed[k]:
                # A strict zip would slow a long listing by half.
                keep(Point(dict(zip(names, row)), dict(zip(names, zip(row, row))), True, True))  # noqa: B905
                continue
            values = self.points.values(self.points.centre(boxes[k]))
            if self.points.is_assigned(boxes[k]) and self._checker.passes(values):
                self._keep(self._certifier.certified(values))
            elif not self._checker.is_refuted(boxes[k]) and not self._rules_out(boxes[k]):
                self.undecided.append(self.points.box(boxes[k]))
        if len(self.undecided) > _MOST_UNDECIDED:
            self.gave_up = TOO_MANY_BOXES

    def _keep(self, solution: Point) -> None:
        if self._seen is not None:
            if (key := tuple(solution.values.values())) in self._seen:
                return
            self._seen.add(key)
        self._list(solution)
        self._announce(solution.values)

    def _list(self, solution: Point) -> None:
        if (restored := restored_cover(self.points, solution)) is None:
            self.undecided.append(solution.box)
        else:
            self.solutions.append(restored)

    def _announce(self, values: dict[str, int | float]) -> None:
        if self._on_found and (restored := restored_values(self.points, values)) is not None:
            self.announce(restored)

    def _take_mixed(self, boxes: Floats) -> None:
        verdicts, boxes = self._proofs.isolate(boxes)
        for box in boxes[verdicts == Verdict.UNIQUE]:
            if self._roots.add(box):
                self._announce(self._values_in(box))
        if len(unproved := boxes[(verdicts != Verdict.UNIQUE) & (verdicts != Verdict.REFUTED)]):
            self._take_unproved(unproved)

    def _take_unproved(self, boxes: Floats) -> None:
        reals = self.points.reals
        keys = boxes[:, self.points.discrete].reshape(len(boxes), -1) + 0.0
        # Depth-first search meets the leaves of a cluster mostly one after the other.
        continues = touch(boxes[1:, reals], boxes[:-1, reals]) & (keys[1:] == keys[:-1]).all(axis=1)
        for start, end in pairwise([0, *(np.flatnonzero(~continues) + 1).tolist(), len(boxes)]):
            group = self._clusters.setdefault(keys[start].tobytes(), Clusters(reals))
            cluster = group.add(Cluster(hull(boxes[start:end]), end - start), self._settle_new, self._is_solution)
            self.hard_leaves += end - start if cluster.point is None else 0
            if max(cluster.leaves, self.hard_leaves) > _MOST_LEAVES_IN_A_CLUSTER:
                self.gave_up = TOO_MANY_BOXES if cluster.point is None else CONTINUUM
            elif (self._has_inner_box(boxes[start:end]) and not self._checker.is_refuted(cluster.hull)) or (
                not self.gave_up and self._seems_a_continuum(cluster)
            ):
                self.gave_up = CONTINUUM

    def _has_inner_box(self, leaves: Floats) -> bool:
        """Whether a leaf is wider than the precision: the search stops at such a box only if it is all solutions."""
        lo, hi = leaves[:, self.points.reals, 0], leaves[:, self.points.reals, 1]
        size = np.maximum(1, np.maximum(lo, -hi))
        with np.errstate(over="ignore"):
            return bool(np.any((hi - lo > self._widest_leaf * size) & (size < 1e300)))

    def _settle_new(self, cluster: Cluster) -> None:
        if self.points.clock.expired:
            return
        self._settle(cluster)
        if cluster.point is not None:
            self._announce(self.points.values(cluster.point))

    def _settle(self, cluster: Cluster) -> None:
        point, _ = self._polisher.polished(self.points.centre(cluster.hull), within=cluster.hull)
        if self.points.is_assigned(cluster.hull) and self._is_solution(point):
            cluster.point = point

    def _is_solution(self, point: Floats) -> bool:
        return self._checker.passes(self.points.values(point))

    def _seems_a_continuum(self, cluster: Cluster) -> bool:
        """Looks again each time that the cluster has doubled."""
        if cluster.point is None or cluster.leaves < 2 * cluster.leaves_at_last_look:
            return False
        cluster.leaves_at_last_look = cluster.leaves
        if self._proofs.is_on_continuum(cluster.point):
            return True
        return cluster.leaves >= _LEAVES_OF_A_LONG_CLUSTER and has_distant_solutions(
            cluster, self.points.reals, self._polisher, self._is_solution
        )

    def _file(self, cluster: Cluster, has_time: bool) -> None:
        """A cluster that touches a proved root is the blur around it."""
        if near := self._roots.touching(cluster.hull):
            self._roots.widen(near[0], cluster.hull)
        elif cluster.point is not None:
            solution = self._certifier.certified(self.points.values(cluster.point))
            solution = self._proofs.near(solution) if has_time else solution
            around, own = cluster.hull, cluster.hull.copy()
            own[self.points.own] = list(solution.box.values())
            is_proved = solution.proved and bool(touch(own, around)) and not self._roots.touching(own)
            box = self.points.box(hull(np.stack([own, around])) if is_proved else around)
            self._list(Point(solution.values, box, is_proved))
        elif self.points.clock.expired or not (self._checker.is_refuted(cluster.hull) or self._rules_out(cluster.hull)):
            self.undecided.append(self.points.box(cluster.hull))

    def _file_roots(self) -> None:
        points = self.points
        for root in self._roots.members:
            box = root.box
            if not root.is_unique:
                verdicts, boxes = self._proofs.isolate(box[None])
                box, root.is_unique = (boxes[0], True) if verdicts[0] == Verdict.UNIQUE else (box, False)
            is_unique = root.is_unique and self._certifier.decides_logic(box)
            inner = box if root.is_unique else root.proof
            self._list(Point(self._values_in(inner), points.box(box), True, is_unique))
        self._roots.members.clear()

    def _values_in(self, box: Floats) -> dict[str, int | float]:
        """The middle of a narrow box, but a whole number where it has one."""
        lo, hi = box[:, 0], box[:, 1]
        middle = np.nan_to_num(lo / 2 + hi / 2)
        whole = np.rint(middle)
        return self.points.values(np.where((lo <= whole) & (whole <= hi), whole, middle))
