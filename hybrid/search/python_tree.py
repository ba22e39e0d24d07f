"""A search tree in Python, over any back-ends: at each node they exchange domains up to their joint fixpoint."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping
from itertools import count
from typing import NamedTuple, cast

import numpy as np

from .. import _kernel
from ..base.actors import REASONING, RELAXATION
from ..exchange.fixpoint import Side, exchange
from ..exchange.tracer import Fork
from ..interfaces.backend import ContinuousBackend
from ..interfaces.domain import Domain
from ..interfaces.lp import Floats
from ..model.expression import Variable
from .brancher import Brancher
from .component import Component
from .root import visit_root
from .strategy import Steps
from .tree import Tree

_WORK_OF_A_NODE = 20_000  # of the tree itself


class Node(NamedTuple):
    bound: float  # the first three fields order the nodes
    far_steps: int  # how often its path went to the outer part of a huge domain
    order: int
    depth: int
    domains: list[Domain]
    fork: Fork | None  # where it comes from, if the solve is traced
    decision: _kernel.Decision | None = None


class PythonTree(Tree):
    def __init__(
        self, component: Component, continuous: Side | None, discrete: Side | None, consulted: Side | None
    ) -> None:
        super().__init__(component, consulted, owns_box=False)
        self._variables = component.problem.variables
        self._continuous = continuous
        self._sides = [side for side in (continuous, discrete) if side is not None]
        known = {k for side in self._sides for k in side.known} | set(component.problem.written_positions)
        self._decisions = [k for k in component.compiled.decisions if k in known]
        self._order = count(0, -1)  # among equals, the newest first
        self._stack: list[Node] = []
        self._heap: list[Node] = []  # taken when the stack is empty
        self._closed_bound = math.inf
        self._bytes_of_a_node = 300 + 100 * len(self._variables)
        self._nodes_at_depth: Counter[int] = Counter()
        self._brancher = Brancher(component, [k for k in component.compiled.decisions if k not in known])

    @property
    def work(self) -> float:
        sides = [*self._sides, self.consulted] if self.consulted else self._sides
        return sum(side.backend.work for side in sides) + self.visitor.work + self.nodes * _WORK_OF_A_NODE

    def _explore(self, restrictions: Mapping[int, Domain]) -> Steps:
        root = [domain & restrictions.get(k, domain) for k, domain in enumerate(self.component.declared_domains())]
        return self._grow([Node(-math.inf, 0, 0, 0, root, None)])

    def _resume(self, boxes: Floats) -> Steps:
        declared, objective = self.component.declared_domains(), self.component.objective
        nodes = []
        for box in boxes.tolist():
            domains = [domain.within(*ends) for domain, ends in zip(declared, box, strict=True)]
            nodes.append(
                Node(-math.inf if objective is None else box[objective][0], 0, next(self._order), 1, domains, None)
            )
        return self._grow(nodes)

    def _donate(self, most: int, is_leaving: bool) -> Floats:
        given: list[Node] = []
        while len(given) < most and (self._stack or self._heap):
            given.append(heapq.heappop(self._heap) if self._heap else self._stack.pop(0))
        self._take_stock()
        return np.array([[domain[:2] for domain in node.domains] for node in given]).reshape(
            -1, len(self._variables), 2
        )

    def _take_stock(self) -> None:
        self.open_nodes = len(self._stack) + len(self._heap)
        self.bound = min([self._closed_bound, *(node.bound for node in [*self._stack, *self._heap[:1]])])
        self.is_exhausted = not self.open_nodes

    def _grow(self, nodes: list[Node]) -> Steps:
        self._stack, self._heap = [], sorted(nodes)
        self._closed_bound = math.inf
        self.bound, self.is_exhausted = -math.inf, False
        while not self.is_exhausted and not self.component.store.is_done:
            self._visit(self._stack.pop() if self._stack else heapq.heappop(self._heap))
            self._take_stock()
            yield

    def _visit(self, node: Node) -> None:
        domains, tracer = node.domains, self.tracer
        if tracer and node.fork:
            tracer.branch(node.fork, domains)
        elif tracer:
            tracer.start(self.name, "resumed" if node.depth else "root", domains)
        if self._is_good_enough(node.bound):
            return
        self.nodes += 1
        self._nodes_at_depth[node.depth] += 1
        if not self._cut_off(domains) or any(domain.is_empty for domain in domains):
            return
        entered = list(domains)
        if not self._exchange(node, domains) or not self._relax(node, domains):
            if node.decision:
                self._brancher.learn_failure(entered, node.decision)
            return
        bound = -math.inf if self.component.objective is None else domains[self.component.objective].lo
        if self._is_good_enough(bound):
            return
        split = self._brancher.choose(domains, node.decision, self.visitor.advice)
        if split is None or self._is_inner(domains):
            if tracer:
                tracer.keep()
            self._hand_in(np.array([domain[:2] for domain in domains]).reshape(1, -1, 2), [False])
            return
        self.splits += 1
        first, second = split
        k = first.variable
        fork = tracer.fork(k, domains[k]) if tracer else None
        for decision in (second, first):
            is_far = decision is second and second.is_far
            narrowed = [*domains[:k], domains[k].within(*decision.range), *domains[k + 1 :]]
            child = Node(bound, node.far_steps + is_far, next(self._order), node.depth + 1, narrowed, fork, decision)
            is_diving = decision is first and not self.component.store.solutions and node.depth < 4 * len(domains)
            wants_heap = is_far or (self.component.objective is not None and not is_diving)
            if wants_heap and len(self._heap) * self._bytes_of_a_node < self.component.context.free_memory:
                heapq.heappush(self._heap, child)
            else:
                self._stack.append(child)

    def _exchange(self, node: Node, domains: list[Domain]) -> bool:
        clock, tracer = self.component.context.clock, self.tracer
        if not exchange(self._sides, domains, clock, tracer):
            return False
        if self.consulted is None or (node.depth and self._subtree_work(node.depth) < self.payoff.break_even):
            return True
        before, work = list(domains), self.consulted.backend.work
        is_alive = exchange([*self._sides, self.consulted], domains, clock, tracer)
        self.record_consultation(self.consulted.backend.work - work, before, domains if is_alive else None)
        return is_alive

    def _subtree_work(self, depth: int) -> float:
        """The average so far, below a node of this depth."""
        below = sum(nodes for deeper, nodes in self._nodes_at_depth.items() if deeper > depth)
        return below / self._nodes_at_depth[depth] * self.work / self.nodes

    def _is_good_enough(self, bound: float) -> bool:
        if bound >= self.component.store.good_enough:
            self._closed_bound = min(self._closed_bound, bound)
            if self.tracer:
                self.tracer.close()
        return bound >= self.component.store.good_enough

    def _relax(self, node: Node, domains: list[Domain]) -> bool:
        """Bound the node and look for solutions in it. The kernel holds a copy of the domains for that."""
        is_listing = self.component.context.options.all or (
            self.component.objective is None and not self.component.store.points.reals
        )
        if is_listing and (
            node.depth or not self.component.store.reasoning.applies_to(np.array([d[:2] for d in domains]))
        ):
            return True
        self.visitor.outside_work = self.work - self.visitor.work
        is_alive = self.load(dict(enumerate(domains))) and (
            self.visitor.visit(math.inf) if node.depth else visit_root(self.component, self.contractor, self.visitor)
        )
        self.visitor.meter.skip()
        if not self._cut_off(domains):
            return False
        box = self.contractor.box().tolist()
        narrowed = {k: new for k, domain in enumerate(domains) if (new := domain.within(*box[k])) != domain}
        is_alive = is_alive and not any(domain.is_empty for domain in narrowed.values())
        if narrowed or not is_alive:
            self.visitor.deductions.record(
                RELAXATION if self.visitor.meter.lp else REASONING, narrowed if is_alive else None
            )
        for k, domain in narrowed.items():
            domains[k] = domain
        return is_alive

    def _cut_off(self, domains: list[Domain]) -> bool:
        """False if the incumbent leaves the objective nothing."""
        if (objective := self.component.objective) is None:
            return True
        if self.tracer:
            self.tracer.cut_off(self.component.store.cutoff)
        domains[objective] = domains[objective].within(-math.inf, self.component.store.cutoff)
        return not domains[objective].is_empty

    def _is_inner(self, domains: list[Domain]) -> bool:
        """Whether the discrete variables are fixed, and all the values left to the reals are solutions."""
        variables, side = self._variables, self._continuous
        if self.component.objective is not None or not all(
            _is_fixed(variables[k], domains[k]) for k in self._decisions
        ):
            return False
        return side is None or (side.is_settled and cast(ContinuousBackend, side.backend).is_entailed())


def _is_fixed(variable: Variable, domain: Domain) -> bool:
    if variable.is_integer or variable.values is None:
        return domain.lo == domain.hi
    return bisect_right(variable.values, domain.hi) - bisect_left(variable.values, domain.lo) <= 1
