"""One search shared among threads: each grows a tree of its own, and gives open nodes to those that have none."""

import math
import threading
import time
from collections.abc import Callable

from ..search.component import Component
from ..search.strategy import Steps, Strategy
from ..search.tree import Tree
from .pool import Pool
from .threads import Threads


def shared(component: Component, make_tree: Callable[[Component], Tree], workers: int) -> Strategy:
    return make_tree(component) if workers == 1 else Team(component, make_tree, workers)


class Team(Strategy):
    def __init__(self, component: Component, make_tree: Callable[[Component], Tree], workers: int) -> None:
        super().__init__(component)
        self._make_tree, self._workers = make_tree, workers
        self._trees = [make_tree(component)]
        self.name = self._trees[0].name
        self._pool = Pool(component.objective)
        self._busy = {self._trees[0]: -math.inf}  # with the bound of what each one took on
        self._ended_bound = math.inf  # over the subtrees that are done
        self._has_nodes = threading.Event()
        self._is_shared = False  # the first tree is past its root
        self._ready = {self._trees[0]}  # the trees that can take on nodes

    @property
    def work(self) -> float:
        return sum(tree.work for tree in self._trees)

    def steps(self) -> Steps:
        first = self._trees[0]
        started = first.steps()
        with Threads(self.component.context) as threads:

            def start_helpers(count: int) -> None:
                while len(self._trees) <= count:
                    self._trees.append(self._make_tree(self.component))
                    threads.start(self._help(self._trees[-1], is_scout=len(self._trees) == 2))

            first.visitor.call_scout = lambda: start_helpers(1)
            while first.work < self.tuning.work_before_threads or first.open_nodes < 2:
                next(started, None)
                self._take_stock()
                yield
                if self._has_ended:
                    return
            self._is_shared = True
            start_helpers(self._workers - 1)
            threads.start(self._serve(first, started))
            while not self._has_ended:
                threads.wait()
                self._take_stock()
                yield

    @property
    def _has_ended(self) -> bool:
        return self.is_exhausted or self.component.store.is_done

    def _help(self, tree: Tree, is_scout: bool) -> Steps:
        """The scout runs the costly heuristics for the first tree, and nothing else until that has nodes to share."""
        first = self._trees[0]
        while is_scout and not self._is_shared:
            if not tree.visitor.scout(first.visitor):
                with self.component.context.lock.waiting():
                    time.sleep(0.01)
            yield
        tree.prepare_to_help(first)
        self._ready.add(tree)
        yield from self._serve(tree, None)

    def _serve(self, tree: Tree, steps: Steps | None) -> Steps:
        while (self._busy or self._pool) and not self.component.store.is_done:
            if steps is None and self._pool:
                self._busy[tree] = self._pool.bound
                tree.bound, tree.is_exhausted = -math.inf, False
                steps = tree.resume(
                    self._pool.take(math.ceil(len(self._pool) / (len(self._ready) - len(self._busy) + 1)))
                )
            if steps is None:
                self._has_nodes.clear()
                with self.component.context.lock.waiting():
                    self._has_nodes.wait(0.01)
                yield
                continue
            for _ in steps:
                if len(self._busy) + len(self._pool) < len(self._ready) and tree.open_nodes > 1:
                    # Many nodes mean a best-first search, whose subtrees are mostly small.
                    self._pool.add(tree.donate(1 + tree.open_nodes // 64))
                    self._has_nodes.set()
                yield
            if not tree.is_exhausted:
                return  # the store is done, and what the tree leaves open still counts in the bound
            self._ended_bound = min(self._ended_bound, tree.bound)
            del self._busy[tree]
            steps = None

    def _take_stock(self) -> None:
        busy = self._busy.items()
        self.bound = min(self._ended_bound, self._pool.bound, *(max(taken, tree.bound) for tree, taken in busy))
        self.open_nodes = len(self._pool) + sum(tree.open_nodes for tree in self._busy)
        self.is_exhausted = not self._pool and all(tree.is_exhausted for tree in self._busy)
        self.nodes = sum(tree.nodes for tree in self._trees)
        self.splits = sum(tree.splits for tree in self._trees)
