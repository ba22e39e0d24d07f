"""The open nodes of a shared search that no tree is working on."""

import heapq
import math
from itertools import count

import numpy as np

from ..interfaces.lp import Floats


class Pool:
    """Hands out the best bounds first, and among equals the oldest, which are the largest."""

    def __init__(self, objective: int | None) -> None:
        self._objective = objective
        self._order = count()
        self._heap: list[tuple[float, int, Floats]] = []

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def add(self, boxes: Floats) -> None:
        for box in boxes:
            bound = -math.inf if self._objective is None else float(box[self._objective, 0])
            heapq.heappush(self._heap, (bound, next(self._order), box))

    def take(self, most: int) -> Floats:
        return np.stack([heapq.heappop(self._heap)[2] for _ in range(min(most, len(self._heap)))])
