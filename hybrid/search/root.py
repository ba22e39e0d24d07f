"""The root of a tree: bound it, look for an incumbent, and tighten the domains, for as long as the gap closes."""

import math

from .. import _kernel
from ..base.clock import importing
from .component import Component
from .visitor import Visitor, gain

_MOST_PASSES = 5


def visit_root(component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> bool:
    """False if nothing is left."""
    store, clock, tuning = component.store, component.context.clock, component.context.tuning

    def reason() -> bool:
        return clock.expired or store.reasoning.narrow_root(contractor, clock.remaining)

    if not clock.expired and store.reasoning.refutes_root(contractor.box()):
        return False
    if component.objective is None:
        return reason()
    if not visitor.apply_cutoff():
        return False
    for earlier in range(_MOST_PASSES):
        before = visitor.objective_range
        if not visitor.relax(is_root=True) or not (earlier or _bound_exactly(component, contractor)):
            return False
        if not visitor.look_for_solutions(is_forced=earlier < 2 or not store.solutions):
            return False
        if visitor.is_closed() or (earlier and gain(before, visitor.objective_range) < 0.05):
            break
        if not visitor.relaxation.bounder.tighten(tuning.tightening_work) or not (earlier or reason()):
            return False
    compiled, in_kernel = component.compiled, visitor.relaxation.in_kernel
    if (
        in_kernel is None
        or visitor.is_closed()
        or not any(compiled.variables[k].is_integer for k in compiled.decisions)
    ):
        return True
    return in_kernel.lp.cut_fractions(clock.remaining)


def _bound_exactly(component: Component, contractor: _kernel.Contractor) -> bool:
    """Where the relaxation left the objective without a bound."""
    objective, clock = component.objective, component.context.clock
    assert objective is not None
    if contractor.bounds(objective)[0] > -math.inf or clock.expired:
        return True
    with importing():
        from ..proofs.exact_bound import exact_bound
    return contractor.narrow(objective, (exact_bound(component.compiled, contractor.box(), clock.remaining), math.inf))
