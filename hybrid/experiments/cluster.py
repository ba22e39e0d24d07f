"""Makes runs on the workers of a Dask cluster. A job carries its model, and its row comes back as data."""

import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from functools import partial
from queue import SimpleQueue
from typing import Any

from ..base import plugins
from ..base.errors import InputError
from .plan import Job
from .pool import ClosedError, Libraries, Pool, now
from .run import Run

_MOST_SUBMITTED = 2000  # each holds a model in the scheduler's memory
_TRIES = 3  # each stands for as many dead workers as the scheduler allows a task

# On a worker: the launchers of each campaign that it serves.
_pools: dict[str, Pool] = {}
_lock = threading.Lock()


class Cluster:
    def __init__(self, address: str, jobs: int | None, say: Callable[[str], None]) -> None:
        self._stack = ExitStack()
        self._client = self._stack.enter_context(plugins.load("cluster", "dask")(address, jobs))
        self._address, self._campaign = address, uuid.uuid4().hex
        self._window = jobs if jobs and address != "local" else _MOST_SUBMITTED
        self._futures: dict[Any, tuple[Job, int]] = {}
        if not self._client.nthreads():
            say(f"waiting for a worker: start one with `dask worker {address}`")

    def prepare(self, libraries: Libraries) -> None:
        self._result(self._submit(partial(_prepare, self._campaign, libraries)))

    def runs(self, jobs: Sequence[Job]) -> Iterator[Run]:
        """The scheduler hands a dead worker's job to another, and a future ends once: so there is one row a job."""
        from distributed import KilledWorker

        waiting = deque((job, 1) for job in jobs)
        ended: SimpleQueue[Any] = SimpleQueue()
        while waiting or self._futures:
            while waiting and len(self._futures) < self._window:
                future = self._submit(partial(_run, self._campaign, waiting[0][0]))
                self._futures[future] = waiting.popleft()
                future.add_done_callback(ended.put)
            job, tries = self._futures.pop(future := ended.get())
            try:
                yield self._result(future)
            except KilledWorker:
                if tries < _TRIES:
                    waiting.append((job, tries + 1))
                else:
                    yield job.row(status="killed", seconds=0.0, message="each worker that took it died", finished=now())
            future.release()

    def close(self) -> None:
        with self._stack, suppress(Exception):  # the scheduler may be gone, and then so are its runs
            if self._client.status == "running" and self._client.scheduler is not None:
                self._client.cancel(list(self._futures))
                self._client.run(_release, self._campaign, on_error="ignore", callback_timeout=5)

    def _submit(self, task: Callable[[], Any]) -> Any:
        if self._client.status != "running":
            raise self._lost()
        return self._client.submit(task, key=f"bench-{uuid.uuid4().hex}")

    def _result(self, future: Any) -> Any:
        try:
            return future.result()
        except (CancelledError, OSError, ClosedError) as error:
            raise self._lost() from error
        except ImportError as error:
            raise InputError(f"a worker lacks a package ({error}): install the same hybrid-solver there") from error

    def _lost(self) -> InputError:
        return InputError(f"the cluster at {self._address} was lost: the same command goes on from here")


def _pool(campaign: str) -> Pool:
    with _lock:
        return _pools.setdefault(campaign, Pool())


def _prepare(campaign: str, libraries: Libraries) -> None:
    _pool(campaign).prepare(libraries)


def _run(campaign: str, job: Job) -> Run:
    return _pool(campaign).run(job)


def _release(campaign: str) -> None:
    _pool(campaign).close()  # and it stays, closed, to turn away a job that was already on its way
