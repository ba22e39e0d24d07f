"""What either strategy does at a node besides propagation: bound it by an LP, and look for solutions in it."""

import math
from functools import partial
from importlib import import_module

import numpy as np

from .. import _kernel
from ..answers.best import BestSolution
from ..base.clock import importing
from ..exchange.tracer import Tracer
from ..heuristics.rounding import Heuristics
from ..interfaces.lp import Floats
from .bounder import Bounder
from .component import Component
from .lp_backends import WORK_OF_A_SOLVE, KernelLp, lp_backend
from .payoff import Payoff

_INTEGRALITY = 1e-6


class Bounding:
    """Works on the current box of `contractor`, which holds the whole problem."""

    def __init__(self, component: Component, contractor: _kernel.Contractor, tracer: Tracer | None = None) -> None:
        self._compiled = compiled = component.compiled
        self._contractor = contractor
        self._store = store = component.store
        self._tracer = tracer
        self._context = context = component.context
        self._objective = None if compiled.objective is None else compiled.position[compiled.objective]
        self._integers = [k for k in compiled.decisions if compiled.variables[k].is_integer]
        self._heuristics = (
            Heuristics(store, context.options.seed, context.accounts["local"])
            if isinstance(store, BestSolution)
            else None
        )
        self._bounder: Bounder | None = None
        self._payoff = Payoff(2 * WORK_OF_A_SOLVE)
        self.outside_work = 0.0  # what the search spent outside the kernel and the LP
        self.advice: _kernel.Advice | None = None  # for the node that was last visited

    @property
    def ask_above(self) -> float:
        """The work that a subtree must be expected to take for an LP at its root to be worth solving."""
        if self._objective is not None:
            # With reals to place, the LP's point is worth having even on a plateau where its bound is not.
            is_useful = self._payoff.saving >= self._context.tuning.useful_rate or bool(self._store.points.reals)
            return 0.0 if is_useful else self._payoff.break_even
        # On reals alone the contractor has a linear relaxation of its own.
        return self._payoff.break_even if self._compiled.has_sums and self._compiled.decisions else math.inf

    @property
    def leads(self) -> bool:
        """Whether the LP runs at every node, and so steers the search."""
        return self.ask_above == 0

    @property
    def work(self) -> float:
        return (self._bounder.work if self._bounder else 0) + (self._heuristics.work if self._heuristics else 0)

    @property
    def kernel_lp(self) -> _kernel.NodeLp | None:
        """The LP that the kernel's search can run by itself at every node, while it leads."""
        lp_backend = self._bounder.lp_backend if self._bounder and self.leads else None
        return lp_backend.lp if isinstance(lp_backend, KernelLp) else None

    @property
    def wants_points(self) -> bool:
        """Whether the heuristics have not spent their share of the work."""
        search_work = self._contractor.work + self.outside_work + (self._bounder.work if self._bounder else 0)
        return self._heuristics is not None and self._heuristics.is_due(search_work)

    def record_kernel_lp(self, nodes: int, helped: int, work: float) -> None:
        assert self._bounder is not None
        assert isinstance(self._bounder.lp_backend, KernelLp)
        self._bounder.lp_backend.update_stats()
        if nodes:
            self._payoff.record(work / nodes + WORK_OF_A_SOLVE, helped / nodes, times=nodes)

    def visit_bounded(self, advice: _kernel.Advice | None) -> bool:
        """As `visit`, for a node that the kernel's LP has bounded."""
        self.advice = advice
        self._look_for_solutions()
        self.advice = None
        return self._apply_cutoff()

    def visit_root(self) -> bool:
        """Bound, look for an incumbent, and tighten the domains, while the gap closes. False if nothing is left."""
        if not self._context.clock.expired and self._store.reasoning.refutes_root(self._contractor.box()):
            return False
        if self._objective is None:
            return self._reason()
        if not self._apply_cutoff():
            return False
        for attempt in range(5):
            before = self._contractor.bounds(self._objective)
            if not self._relax(is_root=True):
                return False
            if attempt == 0 and not self._bound_exactly():
                return False
            self._look_for_solutions(is_forced=attempt < 2 or not self._store.solutions)
            if not self._apply_cutoff():
                return False
            if self._is_closed() or (attempt and _gain(before, self._contractor.bounds(self._objective)) < 0.05):
                break
            if not self._lp().tighten(self._context.tuning.tightening_work) or (attempt == 0 and not self._reason()):
                return False
        if (lp := self.kernel_lp) is None or not self._integers or self._is_closed():
            return True
        return lp.cut_fractions(self._context.clock.remaining)

    def visit(self, subtree_work: float) -> bool:
        """False if the node holds nothing that is wanted."""
        self.advice = None
        if subtree_work >= self.ask_above and self.ask_above < math.inf:
            bounder = self._lp()
            work, before = bounder.work, self._objective_range()
            is_alive = self._relax()
            has_helped = not is_alive or self._is_closed() or _gain(before, self._objective_range()) > 0.001
            self._payoff.record(bounder.work - work, has_helped)
            if not is_alive:
                return False
        self._look_for_solutions()
        return self._apply_cutoff()

    def check_for_ray(self, bound: float) -> None:
        """For as long as the objective has no bound."""
        store = self._store
        if self._objective is not None and isinstance(store, BestSolution) and store.may_be_unbounded(bound):
            store.look_for_ray()

    def _reason(self) -> bool:
        """Where intervals and the LP have left a variable unbounded. False if nothing is left."""
        clock = self._context.clock
        return clock.expired or self._store.reasoning.narrow_root(self._contractor, clock.remaining)

    def _lp(self) -> Bounder:
        if self._bounder is None:
            self._bounder = Bounder(
                self._compiled, self._contractor, partial(lp_backend, self._context), self._context.clock
            )
        return self._bounder

    def _relax(self, is_root: bool = False) -> bool:
        bounder = self._lp()
        is_alive = bounder.bound(self._store.good_enough, is_root)
        self.advice = bounder.advice
        return is_alive

    def _bound_exactly(self) -> bool:
        """Where the relaxation left the objective without a bound. False if nothing is left."""
        assert self._objective is not None
        if self._objective_range()[0] > -math.inf or self._context.clock.expired:
            return True
        with importing():
            exact_bound = import_module("..proofs.exact_bound", __package__).exact_bound
        least = exact_bound(self._compiled, self._contractor.box(), self._context.clock.remaining)
        return self._contractor.narrow(self._objective, (least, math.inf))

    def _look_for_solutions(self, is_forced: bool = False) -> None:
        store, heuristics = self._store, self._heuristics
        if heuristics is None or self._is_closed():
            return
        assert isinstance(store, BestSolution)
        is_due = is_forced or self.wants_points
        if self.advice is None:
            if is_due and (store.points.reals or self._objective is not None):
                heuristics.try_within(self._contractor.box())
            return
        point = self.advice.point
        if self._is_integral(point) and not self.advice.violation.any():
            point[self._integers] = np.round(point[self._integers])
            store.offer(point)
        if is_due and not self._is_closed():
            heuristics.try_near(point)

    def _is_integral(self, point: Floats) -> bool:
        values = point[self._integers]
        return bool(np.all(np.abs(values - np.round(values)) <= _INTEGRALITY))

    def _is_closed(self) -> bool:
        lo = self._objective_range()[0]
        return (
            lo >= self._store.good_enough
            or lo > self._store.cutoff
            or self._store.is_done
            or self._context.clock.expired
        )

    def _objective_range(self) -> tuple[float, float]:
        return (-math.inf, math.inf) if self._objective is None else self._contractor.bounds(self._objective)

    def _apply_cutoff(self) -> bool:
        if self._objective is None or self._objective_range()[1] <= self._store.cutoff:
            return True
        if self._tracer:
            self._tracer.cut_off(self._store.cutoff)
        contractor, wanted = self._contractor, (-math.inf, self._store.cutoff)
        return contractor.narrow(self._objective, wanted) and contractor.propagate(self._context.clock.remaining)


def _gain(before: tuple[float, float], after: tuple[float, float]) -> float:
    """The share of the objective's range that was cut off, with its size as the measure where the range is wider."""
    if before == after:
        return 0.0
    if math.isinf(before[0]):
        return float(math.isfinite(after[0]) or math.isinf(before[1]) != math.isinf(after[1]))
    width = min(before[1] - before[0], 1 + abs(before[0]) + abs(after[0]))
    return min(1.0, (after[0] - before[0] + (before[1] - after[1] if after[1] < before[1] else 0)) / width)
