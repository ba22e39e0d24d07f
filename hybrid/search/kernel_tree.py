"""The tree that the kernel grows. Python steps in only at the nodes where a costly helper is expected to pay."""

import math
import time
from collections.abc import Mapping

import numpy as np

from .. import _kernel
from ..exchange.fixpoint import Side, exchange
from ..exchange.native import NativeContractor
from ..interfaces.domain import Domain
from ..interfaces.lp import Floats
from .component import Component
from .lp_backends import WORK_OF_A_SOLVE, KernelLp
from .root import visit_root
from .strategy import Steps
from .tree import Tree

_WORK_OF_A_VISIT = 3000  # from the kernel to Python and back


class KernelTree(Tree):
    def __init__(self, component: Component, consulted: Side | None) -> None:
        super().__init__(component, consulted, owns_box=True)
        whole = component.sides.part(list(component.problem.constraints))
        self._kernel = NativeContractor(whole, self.contractor)
        self._kernel_side = component.sides.of(self._kernel, whole)
        self._kernel_side.meter = self.visitor.meter
        self._visits = 0
        self._lp: KernelLp | None = None  # that the search loop ran in its last step
        self._running: _kernel.Search | None = None
        self._has_donated = False
        self._root: _kernel.Box | None = None
        self._widest = self.declared  # the box to which it cuts down the nodes that it takes on

    @property
    def work(self) -> float:
        outside = self.consulted.backend.work if self.consulted else 0
        return self.contractor.work + self.visitor.work + outside + self._visits * _WORK_OF_A_VISIT

    def _explore(self, restrictions: Mapping[int, Domain]) -> Steps:
        self.bound, self.is_exhausted = -math.inf, False
        is_alive = self.load(restrictions)
        self.contractor.wake_all()
        self._tell_start("root")
        is_alive = is_alive and self._exchange(at_root=True) and self._visit_root()
        node_limit = float(self.tuning.first_restart)
        while is_alive:
            root = self._root = self.contractor.save()
            awaited_cutoff = self._awaits_cutoff()
            yield from self._search(self._new_search(), node_limit, awaited_cutoff)
            if self.is_exhausted or self.component.store.is_done:
                return
            self.contractor.restore(root)
            self._tell_start("restart")
            node_limit *= 1.5 if node_limit < self.tuning.gentle_restarts else 8
            is_alive = not (awaited_cutoff and self.component.store.solutions) or self._visit_root()
        self.nodes += 1
        self.bound, self.open_nodes, self.is_exhausted = math.inf, 0, True

    def prepare_to_help(self, first: Tree) -> None:
        """An LP without the root's cuts would need far more nodes."""
        if not isinstance(first, KernelTree) or first._root is None or first.visitor.relaxation.in_kernel is None:
            return
        self.contractor.restore(first._root)
        if self.visitor.relaxation.warm_up():
            self._widest = self.contractor.save()  # the cuts go at a node that leaves this box
        self.visitor.meter.skip()

    def _resume(self, boxes: Floats) -> Steps:
        self.bound, self.is_exhausted = -math.inf, False
        self.contractor.restore(self._widest)
        earlier, search = self._running, self._new_search()
        if experience := earlier.experience() if earlier else self.component.experience:
            search.learn_from(experience)
        search.discard()
        if self.tracer:
            self.tracer.watch(self.contractor, self.component.compiled.origins)
            self.tracer.resume(self.name)
        for box in boxes.tolist():
            search.adopt(box)
        return self._search(search, math.inf, awaits_cutoff=False)

    def _donate(self, most: int, is_leaving: bool) -> Floats:
        assert self._running is not None
        if not self._has_donated:
            self.component.experience = self._running.experience()
        self._has_donated = True
        boxes: Floats = self._running.donate(most, is_leaving)
        self.bound, self.open_nodes = self._running.bound, self._running.open_nodes
        return boxes

    def _domains(self) -> list[Domain]:
        return [self._kernel.domain(k) for k in range(len(self.component.problem.variables))]

    def _tell_start(self, reason: str) -> None:
        if self.tracer:
            self.tracer.watch(self.contractor, self.component.compiled.origins)
            self.tracer.start(self.name, reason, self._domains())

    def _visit_root(self) -> bool:
        is_alive = visit_root(self.component, self.contractor, self.visitor)
        self._catch_up()
        return is_alive

    def _catch_up(self) -> None:
        self.visitor.meter.read()
        if self.tracer:
            self.tracer.catch_up()

    def _new_search(self) -> _kernel.Search:
        component, context = self.component, self.component.context
        self._running = _kernel.Search(
            component.compiled.system,
            self.contractor,
            context.leaf_width,
            context.memory,
            component.store.leaves_per_visit,
        )
        return self._running

    def _awaits_cutoff(self) -> bool:
        """The first incumbent often bounds the variables that had no bounds, which is worth starting again for."""
        if self.component.objective is None or self.component.store.solutions:
            return False
        return bool(np.isinf(self.contractor.box()).any())

    def _should_restart(self, search: _kernel.Search, node_limit: float) -> bool:
        """A search led by conflicts chooses better once it has met some. One led by the LP would only lose its tree."""
        options = self.component.context.options
        is_eligible = options.restarts and not options.all and search.discrete_splits > 0.9 * search.splits
        return (
            is_eligible and not self._has_donated and search.nodes >= node_limit and not self.visitor.relaxation.leads
        )

    def _search(self, search: _kernel.Search, node_limit: float, awaits_cutoff: bool) -> Steps:
        """Returns when the tree is exhausted, the store has what it wants, or it is time to restart."""
        context, store = self.component.context, self.component.store
        earlier_nodes, earlier_splits = self.nodes, self.splits
        while True:
            stop = self._run(
                search,
                min(self.tuning.work_of_a_step, 100 * node_limit)
                if context.options.restarts
                else self.tuning.work_of_a_step,
            )
            if self.tracer:
                self.tracer.attend()
            boxes, is_entailed = search.take_leaves()
            if len(boxes):
                self._hand_in(boxes, is_entailed.tolist())
            if stop == _kernel.Stop.NODE:
                self._visit(search)
            self._catch_up()
            self.nodes, self.splits = earlier_nodes + search.nodes, earlier_splits + search.splits
            self.bound, self.open_nodes = search.bound, search.open_nodes
            self.is_exhausted = not self.open_nodes
            yield
            if self.is_exhausted or store.is_done or (awaits_cutoff and store.solutions):
                return
            if self._should_restart(search, node_limit):
                return

    def _run(self, search: _kernel.Search, work: float) -> _kernel.Stop:
        stats, store = self._kernel_side.stats, self.component.store
        earlier_nodes, start = search.nodes, time.perf_counter()
        search.set_cutoff(store.cutoff, store.good_enough)
        relaxation = self.visitor.relaxation
        self._lp = relaxation.in_kernel
        lp_before = (search.lp_nodes, search.lp_helped, relaxation.work)
        search.lead_by(self._lp.lp if self._lp else None, self.visitor.wants_points)
        ask_above = min(
            math.inf if self._lp else relaxation.ask_above, self.payoff.break_even if self.consulted else math.inf
        )
        with self.component.context.lock.computing():
            stop = search.run(work, self.component.context.clock.remaining, ask_above)
        self._visits += 1
        stats.calls += search.nodes - earlier_nodes
        stats.seconds += time.perf_counter() - start - (self._lp.update_stats() if self._lp else 0)
        if nodes := search.lp_nodes - lp_before[0]:
            spent = relaxation.work - lp_before[2] + nodes * WORK_OF_A_SOLVE
            relaxation.record(spent, search.lp_helped - lp_before[1], nodes)
        return stop

    def _visit(self, search: _kernel.Search) -> None:
        expected = search.subtree_work
        should_consult = self.consulted is not None and search.depth > 0 and expected >= self.payoff.break_even
        is_alive = not should_consult or self._exchange()
        if is_alive:
            is_alive = self.visitor.visit_bounded(search.advice) if self._lp else self.visitor.visit(expected)
        if self.visitor.advice is not None:
            search.follow(self.visitor.advice)
            self.visitor.advice = None
        if not is_alive:
            search.discard()

    def _exchange(self, at_root: bool = False) -> bool:
        """Run the exchange on the kernel's current box. False if it holds no solution."""
        context = self.component.context
        domains = self._domains()
        self._kernel_side.known = dict(enumerate(domains))
        self._kernel_side.is_settled = not at_root
        if not exchange([self._kernel_side], domains, context.clock, self.tracer):
            return False
        if self.consulted is None:
            return True
        before, work = list(domains), self.consulted.backend.work
        is_alive = exchange([self._kernel_side, self.consulted], domains, context.clock, self.tracer)
        self.record_consultation(self.consulted.backend.work - work, before, domains if is_alive else None)
        if is_alive and self.tracer:
            self.tracer.keep_only(self._domains())
        return is_alive
