"""What a cluster's worker does: search some nodes for a while, and send back all that came of them.

A slice depends on its request alone, so the scheduler can run it again when a worker dies.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..answers.best import BestSolution
from ..answers.store import SolutionStore
from ..base.actors import SEARCH
from ..base.clock import Clock
from ..exchange.accounts import Accounts
from ..exchange.split import MOST_PARTS, independent_parts, standard_form
from ..formats.model_json import model_from_data
from ..interfaces.lp import Floats
from ..interfaces.options import Options
from ..interfaces.tuning import Tuning
from ..search.component import Component, sign_of
from ..search.context import Context
from ..search.tree import Tree
from ..search.tree_led import interval_led, lockstep


@dataclass(frozen=True)
class Request:
    solve: str  # tells one solve from another
    model: dict[str, Any]
    options: Options
    tuning: Tuning
    part: int
    boxes: Floats
    cutoff: float
    good_enough: float
    work: float
    seconds: float


@dataclass(frozen=True)
class Reply:
    open_boxes: Floats
    leaves: list[tuple[Floats, Sequence[bool]]]
    points: list[tuple[Floats, str]]  # better solutions with their finders, for the client to check again
    cutoff: float  # the lowest that was used
    closed_bound: float
    nodes: int
    splits: int
    work: float
    accounts: Accounts


class _Leaves(SolutionStore):
    """Keeps the leaves for the client, which alone can tell whether two of them are one root."""

    leaves_per_visit = 512

    def start(self, request: Request) -> None:
        self.leaves: list[tuple[Floats, Sequence[bool]]] = []
        self.accepted: list[tuple[Floats, str]] = []

    def take_leaves(self, boxes: Floats, is_entailed: Sequence[bool]) -> None:
        self.leaves.append((boxes, is_entailed))


class _Incumbents(BestSolution):
    def start(self, request: Request) -> None:
        self.leaves: list[tuple[Floats, Sequence[bool]]] = []
        self.accepted: list[tuple[Floats, str]] = []
        self.solutions, self.value = [], None
        self.cutoff, self.good_enough = request.cutoff, request.good_enough

    def offer(self, start: Floats, found_by: str = SEARCH) -> bool:
        limits = (self.cutoff, self.good_enough)
        is_better = super().offer(start, found_by)
        self.cutoff, self.good_enough = min((self.cutoff, self.good_enough), limits)
        if is_better:
            self.accepted.append((start.copy(), found_by))
        return is_better

    def take_leaves(self, boxes: Floats, is_entailed: Sequence[bool]) -> None:
        self.leaves.append((boxes, is_entailed))
        for box in boxes:
            self.offer(self.points.centre(box))

    def look_for_ray(self) -> None:
        """The client does, from the points that it gets."""


class _Trees(threading.local):
    """The trees of the latest solve, kept because compiling a model can take longer than a slice."""

    solve = ""
    by_part: dict[int, Tree]


_trees = _Trees()


def make_tree(component: Component) -> Tree:
    return lockstep(component) if component.context.options.strategy == "lockstep" else interval_led(component)


def search_slice(request: Request) -> Reply:
    tree = _tree_for(request)
    context, store = tree.component.context, tree.component.store
    assert isinstance(store, _Leaves | _Incumbents)
    store.start(request)
    context.clock.restart(request.seconds)
    nodes, splits, work = tree.nodes, tree.splits, tree.work
    with np.errstate(all="ignore"):
        for _ in tree.resume(request.boxes):
            if tree.work - work > request.work or not tree.can_leave or context.clock.expired:
                break
    return Reply(
        tree.donate(2**62, is_leaving=True),
        store.leaves,
        store.accepted,
        store.cutoff,
        tree.bound,
        tree.nodes - nodes,
        tree.splits - splits,
        tree.work - work,
        context.accounts.take(),
    )


def _tree_for(request: Request) -> Tree:
    if _trees.solve != request.solve:
        _trees.solve, _trees.by_part = request.solve, {}
    if request.part not in _trees.by_part:
        model, options = model_from_data(request.model), replace(request.options, workers=1, scheduler=None)
        context = Context(options, Clock(math.inf), None, request.tuning)
        problem = standard_form(independent_parts(model, MOST_PARTS)[request.part], options)
        component = Component(problem, context, sign_of(model))
        points = component.store.points
        component.store = _Leaves(points, options) if options.all else _Incumbents(points, options, sign_of(model))
        _trees.by_part[request.part] = make_tree(component)
    return _trees.by_part[request.part]
