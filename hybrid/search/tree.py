"""What the kernel's search tree and the Python one have in common."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..exchange.fixpoint import Side
from ..interfaces.domain import Domain
from ..interfaces.lp import Floats
from .aside import Aside
from .component import Component
from .payoff import Payoff
from .strategy import Steps, Strategy
from .visitor import Visitor

_FAR_OUT = 1e12


class Tree(Strategy):
    """A tree can be grown more than once, from different roots. `is_exhausted` and `bound` are about the last one."""

    name = "interval-led"

    def __init__(self, component: Component, consulted: Side | None, owns_box: bool) -> None:
        """`consulted` joins the exchange at the root, and below it only where its calls pay.

        With `owns_box`, the contractor holds the node itself, and else a copy of it for the LP.
        """
        super().__init__(component)
        self.contractor = component.new_contractor()
        self.tracer = component.new_tracer()
        self.visitor = Visitor(component, self.contractor, self.tracer, not owns_box)
        self.consulted = consulted
        self.payoff = Payoff(0)
        self.declared = self.contractor.save()
        self._aside = self._new_aside()
        self._ended_bound = math.inf  # over the nodes that were taken up and are done
        self._run_of_hard_leaves = self._last_hard_node = 0
        self._next_look_far_out = self.tuning.work_before_looking_far_out

    def steps(self) -> Steps:
        return self.explore({})

    def explore(self, restrictions: Mapping[int, Domain]) -> Steps:
        """Search the part of the space where these variables lie in these domains."""
        return self._around_slivers(self._explore(restrictions))

    def resume(self, boxes: Floats) -> Steps:
        """Search nodes that another tree of the same component gave away."""
        return self._around_slivers(self._resume(boxes))

    def prepare_to_help(self, first: "Tree") -> None:
        """Before it takes on nodes of the first tree, whose root is done."""

    @property
    def can_leave(self) -> bool:
        """Whether its open nodes fit in memory as whole boxes, which can be thousands of times their present size."""
        return 16 * len(self.component.problem.variables) * self.open_nodes <= self.component.context.memory.limit

    def donate(self, most: int, is_leaving: bool = False) -> Floats:
        """Give open nodes away, as boxes. A tree that is leaving gives the one that it is visiting too."""
        spare = [self._aside.take(most)] if self._aside else []
        boxes = np.concatenate([*spare, self._donate(most - sum(map(len, spare)), is_leaving)])
        self._count_aside()
        return boxes

    def _explore(self, restrictions: Mapping[int, Domain]) -> Steps:
        raise NotImplementedError

    def _resume(self, boxes: Floats) -> Steps:
        raise NotImplementedError

    def _donate(self, most: int, is_leaving: bool) -> Floats:
        """Like the steps of the two above, it sets `bound` and `open_nodes` for the nodes that are not put aside."""
        raise NotImplementedError

    def _hand_in(self, leaves: Floats, is_entailed: Sequence[bool]) -> None:
        store, before = self.component.store, self.component.store.hard_leaves
        store.take_leaves(leaves, is_entailed)
        if hard := store.hard_leaves - before:
            is_same_run = self.nodes - self._last_hard_node <= self.tuning.nodes_between_leaves * hard
            self._run_of_hard_leaves = hard + self._run_of_hard_leaves * is_same_run
            self._last_hard_node = self.nodes

    def _around_slivers(self, steps: Steps) -> Steps:
        """A run of hard leaves may have no end. Then every open node is put aside, and the largest goes on alone."""
        store, most = self.component.store, 1
        self._aside, self._ended_bound = self._new_aside(), math.inf
        while True:
            self._run_of_hard_leaves = 0
            for _ in steps:
                if self.is_exhausted:
                    break
                if not store.is_done and self._has_room() and (self._is_in_a_sliver() or self._is_far_out()):
                    self._aside.add(store.not_ruled_out_together(self._donate(2**62, is_leaving=True)))
                    self.is_exhausted = True
                    most = 1
                    break
                self._end_step()
                yield
            if store.is_done or not self._aside:
                self._end_step()
                return
            self._ended_bound, self.open_nodes = min(self._ended_bound, self.bound), 0
            self._end_step()
            yield
            boxes = store.not_ruled_out(self._aside.take(most)) if self._aside else None
            self.bound, self.open_nodes, self.is_exhausted, most = math.inf, 0, True, 2 * most
            steps = self._resume(boxes) if boxes is not None and len(boxes) else _no_steps()

    def _has_room(self) -> bool:
        return self.can_leave and self._aside.bytes < self.component.context.free_memory

    def _is_in_a_sliver(self) -> bool:
        return self._run_of_hard_leaves >= self.component.store.leaves_of_a_sliver / (8 if self._aside else 1)

    def _is_far_out(self) -> bool:
        """Whether a search without a bound is at a huge box, where it may never meet a leaf. Asked ever less often."""
        if self.bound > -math.inf or self.work < self._next_look_far_out:
            return False
        self._next_look_far_out = 2 * self.work
        store = self.component.store
        return bool(np.abs(self.contractor.box()[store.points.reals]).max(initial=0) > _FAR_OUT)

    def _end_step(self) -> None:
        self._count_aside()
        self.component.check_for_ray(self.bound)  # last, since other threads may read the bound meanwhile

    def _count_aside(self) -> None:
        self.bound = min(self.bound, self._ended_bound, self._aside.bound)
        self.open_nodes += len(self._aside)
        self.is_exhausted = self.is_exhausted and not self._aside

    def _new_aside(self) -> Aside:
        return Aside(self.component.compiled.decisions, self.component.store.points.reals, self.component.objective)

    def load(self, domains: Mapping[int, Domain]) -> bool:
        """Set the kernel's box to the declared one, cut down to these domains. False if nothing is left."""
        self.contractor.restore(self.declared)
        return all(self.contractor.narrow(k, domain[:2], domain.holes) for k, domain in domains.items())

    def record_consultation(self, cost: float, before: list[Domain], after: list[Domain] | None) -> None:
        """A refutation saves the whole subtree. A narrowing counts for little: most lost values would soon fail."""
        left = math.prod(
            (new.size + 1) / (old.size + 1)
            for old, new in zip(before, after or before, strict=True)
            if old.is_integer and math.isfinite(old.size)
        )
        self.payoff.record(cost + 500 * len(before), 1.0 if after is None else (1 - left) / 4)


def _no_steps() -> Steps:
    yield from ()
