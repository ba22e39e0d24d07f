"""Probes the 0/1 variables at a root. What follows from their values is kept for the separators."""

import time

import numpy as np

from .. import _kernel
from ..base.actors import PROBING
from .component import Component
from .visitor import Visitor


def probe_root(component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> bool:
    """At the first root of a system, where an LP leads the search. False if nothing is left."""
    compiled, context = component.compiled, component.context
    if compiled.implications.are_known or context.clock.expired or not visitor.relaxation.leads:
        return True
    binaries = np.all(contractor.box()[compiled.decisions] == (0, 1), axis=1).sum()
    if binaries < context.tuning.fewest_to_probe:
        return True
    start = time.perf_counter()
    copy = component.new_contractor()  # so that the trials are neither traced nor counted as conflicts
    copy.restore(contractor.save())
    work, seconds = context.tuning.probing_work, context.clock.remaining
    is_alive = _kernel.probe(compiled.system, copy, work, seconds, compiled.implications)
    account = context.accounts[PROBING]
    account.calls += 1
    account.work += copy.work
    account.seconds += time.perf_counter() - start
    return visitor.impose(PROBING, copy.box() if is_alive else None)
