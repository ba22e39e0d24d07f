"""The LP at the nodes of one tree: where it is worth solving, and what it last said."""

import math
from functools import cached_property

from .. import _kernel
from ..answers.best import BestSolution
from ..exchange.meter import Meter
from ..interfaces.lp import Floats
from .bounder import Bounder
from .component import Component
from .lp_backends import WORK_OF_A_SOLVE, KernelLp, LpBackend, lp_backend
from .payoff import Payoff


class NodeRelaxation:
    """Works on the current box of `contractor`, which holds the whole problem."""

    def __init__(self, component: Component, contractor: _kernel.Contractor, meter: Meter) -> None:
        self._meter = meter
        self._component, self._contractor = component, contractor
        self._payoff = Payoff(2 * WORK_OF_A_SOLVE)
        self._has_started = False
        self._touched: Floats | None = None  # the incumbent at which tangents were last drawn

    @cached_property
    def bounder(self) -> Bounder:
        context = self._component.context

        def start(relaxation: _kernel.Relaxation, contractor: _kernel.Contractor) -> LpBackend:
            backend = lp_backend(context, relaxation, contractor)
            self._meter.lp = backend.stats
            return backend

        bounder = Bounder(self._component.compiled, self._contractor, start, context.clock)
        self._meter.separators = bounder.kernel_separators
        self._has_started = True  # only now, since the clock may cut the above short
        return bounder

    @property
    def work(self) -> float:
        return self.bounder.work if self._has_started else 0

    @property
    def ask_above(self) -> float:
        """The work that a subtree must be expected to take for an LP at its root to be worth solving."""
        component = self._component
        if component.objective is not None:
            # With reals to place, the LP's point is worth having even on a plateau where its bound is not.
            is_useful = self._payoff.saving >= component.context.tuning.useful_rate or component.store.points.reals
            return 0.0 if is_useful else self._payoff.break_even
        # On reals alone the contractor has a linear relaxation of its own.
        return self._payoff.break_even if component.compiled.has_sums and component.compiled.decisions else math.inf

    @property
    def leads(self) -> bool:
        """Whether the LP runs at every node, and so steers the search."""
        return self.ask_above == 0

    @property
    def in_kernel(self) -> KernelLp | None:
        """The LP that the kernel's search can run by itself at every node, while it leads."""
        backend = self.bounder.lp_backend if self._has_started and self.leads else None
        return backend if isinstance(backend, KernelLp) else None

    def follow_incumbent(self) -> None:
        store = self._component.store
        if self._has_started and isinstance(store, BestSolution) and store.incumbent is not self._touched:
            self._touched = store.incumbent
            if store.incumbent is not None:
                self.bounder.touch(store.incumbent)

    def warm_up(self) -> bool:
        """Draws the planes and cuts of a root, which is the current box. False if that holds no solution."""
        component, bounder = self._component, self.bounder
        has_integers = any(component.compiled.variables[k].is_integer for k in component.compiled.decisions)
        if not bounder.bound(component.store.good_enough, is_root=True):
            return False
        return not (has_integers and (lp := self.in_kernel)) or lp.cut_fractions(component.context.clock)

    def is_due(self, subtree_work: float) -> bool:
        return subtree_work >= self.ask_above and self.ask_above < math.inf

    def record(self, work: float, helped: float, nodes: int = 1) -> None:
        """What it cost at some nodes, and at how many of them it helped."""
        self._payoff.record(work / nodes, helped / nodes, times=nodes)
