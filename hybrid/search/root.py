"""The root of a tree: bound it, look for an incumbent, and tighten the domains, for as long as the gap closes."""

import math

from .. import _kernel
from ..base.actors import REASONING
from ..base.clock import importing
from .component import Component
from .elimination import Elimination
from .probing import Probing
from .tangent_bound import bound_by_tangent
from .visitor import Visitor, gain

_MOST_PASSES = 5


def visit_root(component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> bool:
    """False if nothing is left."""
    store, clock, tuning = component.store, component.context.clock, component.context.tuning

    if not clock.expired and store.reasoning.refutes_root(contractor.box()):
        return visitor.impose(REASONING, None)
    if component.objective is None:
        return _bound_by_reasoning(component, contractor, visitor) and visitor.look_early()
    probing = Probing(component, contractor, visitor)
    if not visitor.apply_cutoff() or not (visitor.is_brief or probing.run()):
        return False
    elimination = Elimination(component, contractor)
    if elimination.is_cheaper_than_the_lp:
        is_alive = elimination.run(visitor)
        if not is_alive or visitor.is_closed():
            return is_alive
    if not bound_by_tangent(component, contractor, visitor):
        return False
    if component.compiled.estimate is not None and visitor.is_closed():
        return True
    if not visitor.look_early():
        return False
    for earlier in range(_MOST_PASSES):
        before = visitor.objective_range
        if not visitor.relax(is_root=True) or not (earlier or _bound_exactly(component, contractor, visitor)):
            return False
        visitor.share_root()
        if not visitor.look_for_solutions(is_forced=earlier < 2 or not store.solutions, before_cuts=True):
            return False
        if visitor.is_closed() or (earlier and gain(before, visitor.objective_range) < 0.05):
            break
        if not visitor.by_the_lp(lambda: visitor.relaxation.bounder.tighten(tuning.tightening_work)):
            return False
        if not earlier and not _bound_by_reasoning(component, contractor, visitor):
            return False
    if not visitor.is_closed() and not elimination.run(visitor):
        return False
    compiled, in_kernel = component.compiled, visitor.relaxation.in_kernel
    if (
        in_kernel is None
        or visitor.is_brief
        or visitor.is_closed()
        or not any(compiled.variables[k].is_integer for k in compiled.decisions)
    ):
        return True
    if not probing.run() or not visitor.by_the_lp(lambda: in_kernel.cut_fractions(clock)):
        return False
    if visitor.is_closed():
        return True
    if not visitor.relax():
        return False
    visitor.share_root()
    return visitor.look_for_solutions()


def _bound_by_reasoning(component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> bool:
    """Where intervals and the LP have left a variable unbounded. Its trials run on a copy."""
    reasoning, clock = component.store.reasoning, component.context.clock
    if clock.expired or not reasoning.applies_to(contractor.box()):
        return True
    copy = component.new_contractor()
    copy.restore(contractor.save())
    return visitor.impose(REASONING, copy.box() if reasoning.narrow_root(copy, clock.remaining) else None)


def _bound_exactly(component: Component, contractor: _kernel.Contractor, visitor: Visitor) -> bool:
    """Where the relaxation left the objective without a bound."""
    objective, clock = component.objective, component.context.clock
    assert objective is not None
    if contractor.bounds(objective)[0] > -math.inf or clock.expired:
        return True
    with importing():
        from ..proofs.exact_bound import exact_bound
    box = contractor.box()
    box[objective, 0] = exact_bound(component.compiled, box, clock.remaining)
    return visitor.impose(REASONING, box)
