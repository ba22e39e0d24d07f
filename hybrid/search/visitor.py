"""What a tree does at a node besides propagation: bound it by the LP, and look for solutions in it."""

import math
from collections.abc import Callable

import numpy as np

from .. import _kernel
from ..answers.best import BestSolution
from ..base.actors import RELAXATION
from ..exchange.meter import Meter
from ..exchange.tracer import Tracer
from ..heuristics.schedule import Schedule
from ..heuristics.toolkit import Toolkit
from ..interfaces.domain import Domain
from ..interfaces.lp import Floats
from ..interfaces.milp import Rows
from .component import Component
from .deductions import Deductions
from .node_relaxation import NodeRelaxation
from .sub_solver import SubSolver


class Visitor:
    """Works on the current box of `contractor`. Each step returns False if that holds nothing more that is wanted."""

    def __init__(
        self, component: Component, contractor: _kernel.Contractor, tracer: Tracer | None, is_a_copy: bool
    ) -> None:
        """If the box `is_a_copy` of the tree's domains, the tree puts on record what it takes back."""
        self.meter = Meter(contractor, component.context.accounts)
        self.deductions = Deductions(self.meter, component.context.accounts, tracer)
        self._is_a_copy = is_a_copy
        store, context = component.store, component.context
        self.relaxation = NodeRelaxation(component, contractor, self.meter)
        self.advice: _kernel.Advice | None = None  # for the node that was last visited
        self.outside_work = 0.0  # what the search spent outside the kernel and the LP
        self._contractor, self._tracer, self._store = contractor, None if is_a_copy else tracer, store
        self._objective, self._clock = component.objective, context.clock
        self._variables = component.problem.variables
        self._tuning = context.tuning
        self._heuristics: Schedule | None = None
        self.is_brief = False  # another search is more likely to win, so this one must keep its steps short
        self.call_scout: Callable[[], None] | None = None  # if another thread runs the costly heuristics for it
        if isinstance(store, BestSolution):
            self._sub_solver = SubSolver(component)
            self._kit = Toolkit(store, context.options.seed, self._sub_solver)
            self._heuristics = Schedule(self._kit, context.tuning, context.accounts.__getitem__)

    @property
    def work(self) -> float:
        return self.relaxation.work + (self._heuristics.work if self._heuristics else 0)

    @property
    def wants_points(self) -> bool:
        return self._heuristics is not None and self._heuristics.is_any_due(self._search_work)

    @property
    def objective_range(self) -> tuple[float, float]:
        return (-math.inf, math.inf) if self._objective is None else self._contractor.bounds(self._objective)

    @property
    def _search_work(self) -> float:
        return self._contractor.work + self.outside_work + self.relaxation.work

    def visit(self, subtree_work: float) -> bool:
        self.advice = None
        if self.relaxation.is_due(subtree_work):
            work, before = self.relaxation.work, self.objective_range
            is_alive = self.relax()
            has_helped = not is_alive or self.is_closed() or gain(before, self.objective_range) > 0.001
            self.relaxation.record(self.relaxation.work - work, has_helped)
            if not is_alive:
                return False
        return self.look_for_solutions()

    def visit_bounded(self, advice: _kernel.Advice | None) -> bool:
        """For a node that the kernel's LP has bounded."""
        self.advice = advice
        is_alive = self.look_for_solutions()
        self.advice = None
        return is_alive

    def relax(self, is_root: bool = False) -> bool:
        bounder = self.relaxation.bounder
        self.relaxation.follow_incumbent()
        is_alive = self.by_the_lp(lambda: bounder.bound(self._store.good_enough, is_root))
        self.advice = bounder.advice
        return is_alive

    def by_the_lp(self, step: Callable[[], bool]) -> bool:
        """If the step fails and no propagator did, the refutation is the LP's."""
        if self._is_a_copy:
            return step()
        self.meter.read()
        is_alive = step()
        if not self.meter.read() and not is_alive:
            self.deductions.record(RELAXATION, None)
        return is_alive

    def impose(self, actor: str, box: Floats | None) -> bool:
        """Takes over bounds that were found elsewhere. None is a refutation."""
        own, narrowed = self._contractor.box(), None
        if box is not None and np.all((box[:, 0] <= own[:, 1]) & (own[:, 0] <= box[:, 1])):
            tighter = np.flatnonzero((box[:, 0] > own[:, 0]) | (box[:, 1] < own[:, 1])).tolist()
            narrowed = {k: Domain(box[k, 0].item(), box[k, 1].item(), self._variables[k].is_integer) for k in tighter}
        if not self._is_a_copy:
            self.deductions.record(actor, narrowed)
        if narrowed is None or not all(self._contractor.narrow(k, domain[:2]) for k, domain in narrowed.items()):
            return False
        return not narrowed or self._contractor.propagate(self._clock.remaining)

    def look_for_solutions(self, is_forced: bool = False, before_cuts: bool = False) -> bool:
        """With an incumbent, the costly heuristics wait for a quick root's cuts, which may make them needless."""
        if self._heuristics is not None:
            tuning, store = self._tuning, self._store
            is_forced = is_forced and (not store.solutions or self._kit.local_work < tuning.advance_at_root / 3)
            search_work = self._search_work + is_forced * tuning.advance_at_root
            self._heuristics.run(self._contractor, self.advice, search_work, self.is_closed)
            is_quick = self.relaxation.work < tuning.work_of_a_quick_root
            if not (before_cuts and store.solutions and is_quick and len(self._kit.decisions)):
                self._run_costly()
            self.relaxation.follow_incumbent()
        return self.apply_cutoff()

    def look_early(self) -> bool:
        """At the root of a large model, whose rounds of cuts may take long: before any LP, and after the first few."""
        if self._heuristics is None or self.is_brief or not self._heuristics.is_eager or self.is_closed():
            return True
        if self._objective is not None and self._is_a_linear_program:
            return True
        self.advice = None
        self.share_root()
        self._kit.awaits_lp = self._objective is not None
        self._run_costly(until_found=True)
        self._kit.awaits_lp = False
        if not self.apply_cutoff():
            return False
        if self._objective is None or self.is_closed():
            return True
        if not self.relax():
            return False
        self.share_root()
        return self.look_for_solutions(is_forced=True, before_cuts=True)

    @property
    def _is_a_linear_program(self) -> bool:
        """Then the LP's own point is the answer."""
        return not len(self._kit.decisions) and self.relaxation.bounder.relaxation.column_count == len(self._variables)

    def _run_costly(self, until_found: bool = False) -> None:
        assert self._heuristics is not None
        if self.is_brief:
            return
        if self.call_scout is None:
            self._heuristics.run_costly(self._contractor, self.advice, self._search_work, self.is_closed, until_found)
        elif self._heuristics.wants_costly(self._search_work):
            self.call_scout()

    def scout(self, first: "Visitor") -> bool:
        """Gives the costly heuristics a turn at the root that another thread is working on. False if none took it."""
        if self._heuristics is None or first._heuristics is None or first._kit.root is None:
            return False
        self._kit.root, self._kit.lp_point = first._kit.root, first._kit.lp_point
        self._heuristics.root_bound, self._sub_solver.cuts = first._heuristics.root_bound, first._sub_solver.cuts
        self._contractor.restore(first._kit.root)
        work = self._heuristics.work
        self._heuristics.run_costly(self._contractor, None, self._search_work, self.is_closed, is_granted=True)
        return self._heuristics.work > work

    def share_root(self) -> None:
        """Tells the heuristics what is known of the root, which is the current box."""
        if self._heuristics is None:
            return
        self._kit.root, self._heuristics.root_bound = self._contractor.save(), self.objective_range[0]
        self._sub_solver.cuts = []
        if self.advice is not None:
            self._kit.lp_point = self.advice.point
            self._sub_solver.cuts = [Rows(*_kernel.rows_of(self.relaxation.bounder.relaxation, only_cuts=True))]

    def apply_cutoff(self) -> bool:
        if self._objective is None or self.objective_range[1] <= self._store.cutoff:
            return True
        if self._tracer:
            self._tracer.cut_off(self._store.cutoff)
        contractor, wanted = self._contractor, (-math.inf, self._store.cutoff)
        return contractor.narrow(self._objective, wanted) and contractor.propagate(self._clock.remaining)

    def is_closed(self) -> bool:
        lo, store = self.objective_range[0], self._store
        return lo >= store.good_enough or lo > store.cutoff or store.is_done or self._clock.expired


def gain(before: tuple[float, float], after: tuple[float, float]) -> float:
    """The share of the objective's range that was cut off, with its size as the measure where the range is wider."""
    if before == after:
        return 0.0
    if math.isinf(before[0]):
        return float(math.isfinite(after[0]) or math.isinf(before[1]) != math.isinf(after[1]))
    width = min(before[1] - before[0], 1 + abs(before[0]) + abs(after[0]))
    return min(1.0, (after[0] - before[0] + (before[1] - after[1] if after[1] < before[1] else 0)) / width)
