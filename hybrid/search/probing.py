"""Probes the variables of few values at a root. What follows from the 0/1 ones is kept for the separators."""

import time

import numpy as np

from .. import _kernel
from ..base.actors import PROBING
from ..interfaces.lp import Floats
from .component import Component
from .visitor import Visitor

_MOST_VALUES = 16


class Probing:
    """Only the first root of a system probes: later ones lie within its box, and other threads read what it found."""

    def __init__(self, component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> None:
        self._component, self._contractor, self._visitor = component, contractor, visitor
        self._is_first = not component.compiled.implications.are_known
        self._probed: Floats | None = None  # the box that the last run left

    def run(self) -> bool:
        """Where an LP leads the search, unless the box is as the last run left it. False if nothing is left."""
        compiled, context, box = self._component.compiled, self._component.context, self._contractor.box()
        if not self._is_first or context.clock.expired or not self._visitor.relaxation.leads:
            return True
        widths = np.diff(box[compiled.decisions])
        candidates = np.count_nonzero((widths > 0) & (widths < _MOST_VALUES))
        if candidates < context.tuning.fewest_to_probe or not self._has_narrowed(box):
            return True
        start = time.perf_counter()
        copy = self._component.new_contractor()  # so that the trials are neither traced nor counted as conflicts
        copy.restore(self._contractor.save())
        work, seconds = context.tuning.probing_work, context.clock.remaining
        is_alive = _kernel.probe(compiled.system, copy, work, seconds, compiled.implications)
        account = context.accounts[PROBING]
        account.calls += 1
        account.work += copy.work
        account.seconds += time.perf_counter() - start
        self._probed = copy.box()
        return self._visitor.impose(PROBING, self._probed if is_alive else None)

    def _has_narrowed(self, box: Floats) -> bool:
        if self._probed is None:
            return True
        changed = np.flatnonzero((box != self._probed).any(axis=1))
        return bool(np.any(changed != self._component.objective))
