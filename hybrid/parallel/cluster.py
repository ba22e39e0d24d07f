"""One search shared among the workers of a cluster. The client keeps the store and the open nodes."""

import math
import queue
import time
import uuid
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from ..answers.best import BestSolution
from ..base import plugins
from ..formats.model_json import model_to_data
from ..interfaces.lp import Floats
from ..model.model import Model
from ..search.component import Component
from ..search.strategy import Steps, Strategy
from .pool import Pool
from .slices import Reply, Request, make_tree, search_slice

_SLICES_PER_WORKER = 2  # so that a worker has its next one while the client reads its last
_MOST_BOXES = 2000  # in one slice
_FIRST_WAIT = 0.5  # seconds, for a reply that is said to be ready, but may have died with its worker
_SECONDS_BETWEEN_COUNTS = 1  # of the workers


@contextmanager
def on_cluster(model: Model, components: Sequence[Component]) -> Iterator[list[Strategy]]:
    options = components[0].context.options
    connect = plugins.load("cluster", "dask")
    with connect(options.scheduler, options.workers if options.workers > 1 else None) as client:
        data, solve = model_to_data(model), uuid.uuid4().hex
        yield [ClusterSearch(component, client, data, solve, part) for part, component in enumerate(components)]


class ClusterSearch(Strategy):
    def __init__(self, component: Component, client: Any, model: dict[str, Any], solve: str, part: int) -> None:
        super().__init__(component)
        self._client, self._model, self._solve, self._part = client, model, solve, part
        self._tree = make_tree(component)
        self.name = self._tree.name
        self._pool = Pool(component.objective)
        self._running: dict[Any, tuple[float, Floats]] = {}  # for each future, its boxes after their bound
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._closed_bound = math.inf
        self._remote_work = 0.0
        self._slots = 0
        self._next_count = 0.0
        self._wait = _FIRST_WAIT
        self._has_warned = False

    @property
    def work(self) -> float:
        return self._tree.work + self._remote_work

    @property
    def choice(self) -> tuple[str, str]:
        is_asked = self.component.context.options.strategy != "auto"
        return super().choice if is_asked else (self.name, "its tree can be shared on a cluster")

    def steps(self) -> Steps:
        tree, store = self._tree, self.component.store
        for _ in tree.steps():
            self.bound, self.open_nodes, self.nodes, self.splits = tree.bound, tree.open_nodes, tree.nodes, tree.splits
            yield
            if tree.work > self.tuning.work_before_cluster and tree.open_nodes > 1 and not store.is_done:
                break
        else:
            self.bound, self.open_nodes, self.is_exhausted = tree.bound, tree.open_nodes, tree.is_exhausted
            return
        if recorder := self.component.context.recorder:
            recorder.cut("the rest is searched on a cluster, whose workers tell no steps")
        self._pool.add(tree.donate(2**62, is_leaving=True))
        self._closed_bound = tree.bound
        try:
            while not self.is_exhausted and not store.is_done:
                self._count_workers()
                if self._slots:
                    self._trade()
                else:
                    self._search_alone()
                self.bound = min(self._closed_bound, self._pool.bound, *(bound for bound, _ in self._running.values()))
                self.open_nodes = len(self._pool) + sum(len(boxes) for _, boxes in self._running.values())
                self.is_exhausted = not self.open_nodes
                self.component.check_for_ray(self.bound)
                yield
        finally:
            self._cancel()

    def _trade(self) -> None:
        from distributed import KilledWorker

        try:
            self._submit()
            with suppress(queue.Empty):
                self._collect(self._ended.get(timeout=min(0.05, self.component.context.clock.remaining)))
        except KilledWorker:
            self._next_count = math.inf
            self._take_back("each worker of the cluster that took some nodes died")
        except (CancelledError, OSError):
            self._lose_scheduler()

    @property
    def _is_connected(self) -> bool:
        return self._client.status == "running" and self._client.scheduler is not None

    def _count_workers(self) -> None:
        """They come and go. Without any, a slice would wait in the scheduler for ever."""
        if self._next_count == math.inf or (time.monotonic() < self._next_count and self._is_connected):
            return
        threads = None
        if self._is_connected:
            with suppress(OSError):
                threads = sum(self._client.nthreads().values())
        self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        if threads is None:
            self._lose_scheduler()
        elif threads:
            self._slots = _SLICES_PER_WORKER * threads
        else:
            self._take_back("the cluster has no worker", " until one joins")

    def _lose_scheduler(self) -> None:
        self._next_count = math.inf
        self._take_back("the cluster's scheduler was lost")

    def _take_back(self, cause: str, until: str = "") -> None:
        if not self._has_warned:
            warnings.warn(f"{cause}, so this process searches alone{until}", stacklevel=2)
        self._has_warned, self._slots = True, 0
        self._cancel()
        for _, boxes in self._running.values():
            self._pool.add(boxes)
        self._running.clear()

    def _cancel(self) -> None:
        if self._running and self._is_connected:
            with suppress(OSError):
                self._client.cancel(list(self._running))

    def _search_alone(self) -> None:
        """One slice, on the client's own tree."""
        tree = self._tree
        nodes, splits, work = tree.nodes, tree.splits, tree.work
        for _ in tree.resume(self._pool.take(_MOST_BOXES)):
            if tree.work - work > self.tuning.own_slice or not tree.can_leave or self.component.context.clock.expired:
                break
        self._pool.add(tree.donate(2**62, is_leaving=True))
        self._closed_bound = min(self._closed_bound, tree.bound)
        self.nodes, self.splits = self.nodes + tree.nodes - nodes, self.splits + tree.splits - splits

    def _submit(self) -> None:
        store, context = self.component.store, self.component.context
        while self._pool and (free := self._slots - len(self._running)) > 0:
            bound = self._pool.bound
            boxes = self._pool.take(min(_MOST_BOXES, math.ceil(len(self._pool) / max(free, self._slots / 2))))
            # Short slices at first, which soon break a few large nodes into many.
            work = min(self.tuning.longest_slice, self.tuning.work_before_cluster + self._remote_work / self._slots / 2)
            limits = (store.cutoff, store.good_enough, work, context.clock.remaining)
            request = Request(self._solve, self._model, context.options, self.tuning, self._part, boxes, *limits)
            future = self._client.submit(search_slice, request, pure=False)
            self._running[future] = (bound, boxes)
            future.add_done_callback(self._ended.put)

    def _collect(self, future: Any) -> None:
        if future not in self._running:
            return
        store, context = self.component.store, self.component.context
        if not future.done():  # its reply was lost with its worker, and is computed again
            future.add_done_callback(self._ended.put)
            return
        try:
            reply: Reply = future.result(timeout=min(context.clock.remaining, self._wait) + 0.1)
        except TimeoutError:
            self._wait *= 2  # or the network is slow
            self._ended.put(future)
            return
        self._wait = _FIRST_WAIT
        for point, found_by in reply.points:
            assert isinstance(store, BestSolution)
            store.offer(point, found_by)
        for boxes, is_entailed in reply.leaves:
            store.take_leaves(boxes, is_entailed)
        self._pool.add(reply.open_boxes)
        self._closed_bound = min(self._closed_bound, reply.closed_bound)
        if reply.cutoff < store.cutoff:  # the worker pruned by a point that came out a little worse here
            self._closed_bound = min(self._closed_bound, reply.cutoff)
        self.nodes, self.splits = self.nodes + reply.nodes, self.splits + reply.splits
        self._remote_work += reply.work
        context.accounts.absorb(reply.accounts)
        del self._running[future]
