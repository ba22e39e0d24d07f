"""The open nodes that a tree put aside when it ran into a sliver of leaves which it cannot settle."""

import heapq
import math
from collections import Counter
from collections.abc import Sequence
from itertools import count

import numpy as np

from ..interfaces.lp import Floats


class Aside:
    """Hands out the largest boxes first, but last of all those of an assignment whose reals were already split."""

    def __init__(self, decisions: Sequence[int], reals: Sequence[int], objective: int | None) -> None:
        self._decisions, self._reals, self._objective = list(decisions), list(reals), objective
        self._order = count()
        self._heap: list[tuple[bool, float, int, int, Floats]] = []
        self._seen: Counter[bytes] = Counter()  # the boxes so far, by their discrete ranges
        self._bounds: list[float] = []  # a heap too
        self._taken: Counter[float] = Counter()  # the bounds that have yet to leave it

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def bytes(self) -> int:
        return len(self._heap) * (300 + self._heap[0][-1].nbytes) if self._heap else 0

    @property
    def bound(self) -> float:
        while self._bounds and self._taken[self._bounds[0]]:
            self._taken[heapq.heappop(self._bounds)] -= 1
        return self._bounds[0] if self._bounds else math.inf

    def add(self, boxes: Floats) -> None:
        widths = boxes[:, :, 1] - boxes[:, :, 0]
        # A listed real keeps the width of its enclosure.
        choices = (widths[:, self._decisions] > 1e-15 * np.abs(boxes[:, self._decisions, 0])).sum(axis=1)
        scales = np.maximum(1, np.maximum(boxes[:, self._reals, 0], -boxes[:, self._reals, 1]))
        sizes = np.log(np.clip(widths[:, self._reals] / scales, 1e-9, 1e3)).sum(axis=1)
        keys = [box[self._decisions].tobytes() for box in boxes]
        self._seen.update(keys)
        for box, key, left, size in zip(boxes, keys, choices.tolist(), sizes.tolist(), strict=True):
            is_in_sliver = not left and self._seen[key] > 1
            heapq.heappush(self._heap, (is_in_sliver, -size, left, next(self._order), box.copy()))
            heapq.heappush(self._bounds, self._bound_of(box))

    def take(self, most: int) -> Floats:
        boxes = [heapq.heappop(self._heap)[-1] for _ in range(min(most, len(self._heap)))]
        self._taken.update(map(self._bound_of, boxes))
        return np.stack(boxes)

    def _bound_of(self, box: Floats) -> float:
        return -math.inf if self._objective is None else float(box[self._objective, 0])
