"""Rounds without a relaxation: each discrete variable goes the way that fewer rows resist, and up if that is even."""

from typing import ClassVar

import numpy as np

from .._kernel import Advice, Contractor
from .toolkit import Toolkit

_MOST_TURNS = 2


class Locks:
    name: ClassVar[str] = "locks"
    is_free: ClassVar[bool] = False

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._turns = 0

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        kit = self._kit
        if kit.store.solutions or self._turns == _MOST_TURNS or not kit.enter(at_root=True):
            return None
        if not len(choices := kit.open_decisions()):
            return None
        box = kit.box()
        target = kit.points.centre(box)
        down, up = kit.relaxed.locks(target)
        # A second try opens all that it can.
        is_up = (up <= down)[choices] | bool(self._turns)
        ends = box[choices, is_up.astype(np.intp)]
        target[choices] = np.where(box[choices, 1] - box[choices, 0] == 1, ends, target[choices])
        self._turns += 1
        return kit.round(target) and kit.complete(target, self.name)
