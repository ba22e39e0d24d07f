"""Discrete-led: the discrete back-end proposes assignments, and the contractor settles each one and replies.

It is a logic-based Benders decomposition (Hooker and Ottosson, 2003), with cuts and no-goods that hold exactly.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

from .. import _kernel
from ..compile.compiler import Compiled
from ..exchange.meter import Meter
from ..exchange.native import NativeContractor
from ..exchange.split import without_pieces
from ..exchange.tracer import Base
from ..interfaces.domain import Domain
from ..interfaces.lp import Floats
from ..model.walk import variables_of
from ..search.component import Component
from ..search.strategy import Steps, Strategy
from ..search.tree_led import interval_tree
from .master import Master
from .nogoods import Ranges, minimise
from .subproblem import Subproblem

_WORK_OF_A_TEST = 2000


class _Unsettled(NamedTuple):
    """An assignment whose search was put aside."""

    assignment: Mapping[int, int]
    boxes: Floats
    bound: float
    has_kept_leaves: bool
    proposal: Base | None  # its node, if the solve is traced


class DiscreteLed(Strategy):
    name = "discrete-led"

    def __init__(self, component: Component) -> None:
        super().__init__(component)
        self._tree = interval_tree(component, None)  # settles the assignments
        self._tester = component.new_contractor()
        self._meter = Meter(self._tester, component.context.accounts)
        self._tracer = component.new_tracer()
        self._helpers: list[Master | Subproblem] = []
        self._tests = 0
        self._unproposed = -math.inf  # a bound over the assignments that are not settled yet
        self._settled = math.inf  # and over the others
        self._aside: deque[_Unsettled] = deque()
        self._patience = self.tuning.first_patience

    @property
    def work(self) -> float:
        own = self._tester.work + self._tests * _WORK_OF_A_TEST
        return own + self._tree.work + sum(helper.work for helper in self._helpers)

    def steps(self) -> Steps:
        if self._start():
            yield from self._lead() if self._master.positions else self._settle({}, self._tree.explore({}))
        if not self.component.store.is_done:
            self.bound, self.open_nodes, self.is_exhausted = self._settled, 0, True

    def _start(self) -> bool:
        """Propagate at the root, then set up the master and the subproblem. False if there is no solution."""
        component, problem, options = self.component, self.component.problem, self.component.context.options
        self.nodes = 1
        if self._tracer:
            self._tracer.start(self.name, "root", component.declared_domains())
        with self._watching_the_tester():
            if not self._tester.propagate(component.context.clock.remaining):
                return False
        self._root = self._tester.save()
        kernel = NativeContractor(component.sides.part([]), self._tester)
        domains = [kernel.domain(k) for k in range(len(problem.variables))]
        self._least = self._unproposed = -math.inf if component.objective is None else domains[component.objective].lo
        constraints = component.split.discrete
        self._master = Master(component, constraints, domains, self._tracer)
        if self._tracer:
            self._traced_root = self._tracer.here
            self._hang_tree()
        proposed = {problem.variables[k] for k in self._master.positions}
        own = {constraint for constraint in constraints if proposed.issuperset(variables_of(constraint))}
        rest = [constraint for constraint in without_pieces(problem, own) if constraint not in own]
        self._subproblem = Subproblem(component, rest, self._master.ranges, domains)
        self._helpers = [self._master, self._subproblem]
        others = set(rest)
        discrete_part = [constraint for constraint in problem.constraints if constraint not in others]
        self._verifier = _kernel.Contractor(Compiled(problem.variables, discrete_part, 0, options=options).system)
        self._verifier_root = self._verifier.save()
        return not self._master.is_refuted

    def _lead(self) -> Steps:
        master, store = self._master, self.component.store
        most, effort = 16 if self.component.context.options.all else 3, self.tuning.first_effort
        if self.component.objective is not None and not master.has_objective:
            most = 1  # the first incumbent gives the objective a range, and the master a direction
        while not store.is_done and self._unproposed <= self._limit():
            master.limit_objective(self._least, self._limit())
            work = master.work
            proposals = master.propose(most, effort)
            self._unproposed = max(self._unproposed, proposals.bound)
            self._report(len(proposals.assignments))
            yield
            for count, assignment in enumerate(proposals.assignments, 1):
                yield from self._answer(assignment, should_reply=not proposals.is_exhausted)
                self._report(len(proposals.assignments) - count)
                yield
                if store.is_done:
                    return
            if proposals.is_exhausted:
                if self._tracer:
                    self._tracer.exhausted(self._traced_root, master.side)
                break
            if self._aside and self._aside[0].has_kept_leaves and store.is_crowded:
                self._aside.rotate(-1)  # a sliver waits until there is nothing else
            elif self._aside:
                yield from self._take_up(should_reply=True)
            if not proposals.assignments or master.work - work >= 0.8 * effort:
                effort *= 4
            most = min(2 * most, 50_000) if self.component.objective is None else 3
        while self._aside and not store.is_done:
            self._unproposed = math.inf
            yield from self._take_up(should_reply=False)
        self._report(0)

    def _answer(self, assignment: Mapping[int, int], should_reply: bool) -> Steps:
        store = self.component.store
        if self._tracer:
            self._tracer.propose(self._traced_root, self._master.side, assignment)
            self._tracer.cut_off(self._limit())
        self.nodes += 1
        kept, waiting = store.leaves_kept, len(self._aside)
        with self._watching_the_tester():
            is_refuted = self._propagation_refutes(_as_ranges(assignment))
        if not is_refuted:
            self._hang_tree()
            domains = {k: Domain(value, value, True) for k, value in assignment.items()}
            yield from self._settle(assignment, self._tree.explore(domains))
        if not should_reply or store.is_done:
            return
        if store.leaves_kept > kept or len(self._aside) > waiting:
            # Its solutions and boxes are kept here or in the store, but they say nothing about any other assignment.
            self._master.exclude(_as_ranges(assignment))
        else:
            self._reply(assignment)

    def _take_up(self, should_reply: bool) -> Steps:
        """Give another turn to the assignment that has waited longest. It stays listed meanwhile, for its bound."""
        store, (assignment, boxes, _, has_kept_leaves, proposal) = self.component.store, self._aside[0]
        if self._tracer and proposal:
            self._tracer.return_to(proposal)
            self._hang_tree()
        kept, waiting = store.leaves_kept, len(self._aside)
        yield from self._settle(assignment, self._tree.resume(boxes), has_kept_leaves)
        is_closed = len(self._aside) == waiting and store.leaves_kept == kept and not has_kept_leaves
        self._aside.popleft()
        if should_reply and is_closed and not store.is_done:
            self._reply(assignment)

    def _reply(self, assignment: Mapping[int, int]) -> None:
        """The assignment holds nothing more that is wanted. Tell the master what else that settles."""
        context, store, subproblem = self.component.context, self.component.store, self._subproblem
        point = _as_ranges(assignment)
        if self._satisfies_master(point):
            # Then only the linking variables mattered: wherever they have these values, the subproblem is the same.
            point = {k: point[k] for k in subproblem.linking}
        can_search = len(point) <= self.tuning.most_links_to_search and bool(store.points.reals)
        self._master.exclude(
            minimise(point, self._master.ranges, self._search_refutes if can_search else self._propagation_refutes)
        )
        # Under the limit itself this assignment is infeasible, and the cut would not say which way the objective falls.
        loose_limit = 2 * self._limit() - self._least
        if not context.options.all and (cut := subproblem.cut_at(assignment, max(loose_limit, self._limit()))):
            self._master.limit_objective(self._least, self._limit())
            self._master.cut(subproblem.linking, cut[1], bounds_objective=cut[0])
        self._note_limit()

    def _settle(self, assignment: Mapping[int, int], steps: Steps, has_kept_leaves: bool = False) -> Steps:
        """Search under an assignment. If that drags on, put it aside: another may hold an incumbent that ends it."""
        tree, store = self._tree, self.component.store
        can_wait = bool(assignment) and not self.component.context.options.all
        stop, kept = tree.work + self._patience, store.leaves_kept
        nodes, splits = self.nodes - tree.nodes, self.splits - tree.splits
        for _ in steps:
            self.nodes, self.splits = nodes + tree.nodes, splits + tree.splits
            if not assignment:
                self._unproposed = tree.bound
            self._report(self.open_nodes or 1)
            yield
            is_stuck = tree.work > stop or store.leaves_kept > kept + self.tuning.most_undecided_in_a_turn
            if can_wait and is_stuck and not tree.is_exhausted and tree.can_leave:
                bound, boxes = tree.bound, tree.donate(2**62, is_leaving=True)
                if len(boxes):
                    has_kept_leaves = has_kept_leaves or store.leaves_kept > kept
                    proposal = self._tracer.here if self._tracer else None
                    self._aside.append(_Unsettled(assignment, boxes, bound, has_kept_leaves, proposal))
                self._patience *= 1.5 if tree.work > stop else 1
                break
        self.nodes, self.splits = nodes + tree.nodes, splits + tree.splits
        self._settled = min(self._settled, tree.bound)

    @contextmanager
    def _watching_the_tester(self) -> Iterator[None]:
        """Outside of this, what it deduces is a trial."""
        self._meter.skip()
        with self._tracer.watching(self._tester, self.component.compiled.origins) if self._tracer else nullcontext():
            yield
        self._meter.read()

    def _hang_tree(self) -> None:
        """In the trace, the tree's roots are children of the node that this search is at."""
        if self._tracer and self._tree.tracer:
            self._tree.tracer.hang_from(self._tracer.here)

    def _limit(self) -> float:
        """The highest objective that is still worth finding."""
        return min(self.component.store.cutoff, self.component.store.good_enough)

    def _note_limit(self) -> None:
        """What was dropped for lying above the limit bounds the objective, unless the limit is just the cutoff."""
        if self.component.store.good_enough < self.component.store.cutoff:
            self._settled = min(self._settled, self.component.store.good_enough)

    def _report(self, waiting: int) -> None:
        self._note_limit()
        self.bound = min(self._unproposed, self._settled, *(each.bound for each in self._aside))
        self.open_nodes = waiting

    def _propagation_refutes(self, ranges: Ranges) -> bool:
        self._tests += 1
        tester, objective = self._tester, self.component.objective
        tester.restore(self._root)
        is_alive = objective is None or tester.narrow(objective, (-math.inf, self._limit()))
        is_alive = is_alive and all(tester.narrow(k, ends) for k, ends in ranges.items())
        return not (is_alive and tester.propagate(self.component.context.clock.remaining))

    def _search_refutes(self, ranges: Ranges) -> bool:
        return self._propagation_refutes(ranges) or self._subproblem.is_refuted(
            ranges, self._limit(), self.tuning.effort_to_widen
        )

    def _satisfies_master(self, point: Ranges) -> bool:
        """The back-end may have left out a constraint that was too large for it, so its word is not enough."""
        verifier = self._verifier
        verifier.restore(self._verifier_root)
        verifier.wake_all()
        return (
            all(verifier.narrow(k, ends) for k, ends in point.items())
            and verifier.propagate()
            and verifier.is_entailed()
        )


def _as_ranges(assignment: Mapping[int, int]) -> Ranges:
    return {k: (value, value) for k, value in assignment.items()}
