"""Auto: a tree, and beside it the workers that the model's structure speaks for. They take turns by work."""

from contextlib import ExitStack, closing
from typing import NamedTuple

from ..parallel.team import shared
from ..parallel.threads import Threads
from ..search.component import Component
from ..search.strategy import Steps, Strategy
from ..search.tree import Tree
from ..search.tree_led import interval_led
from .proposals_worker import ProposalsWorker
from .worker import Worker

WORKERS: list[Worker] = [
    ProposalsWorker(),
]


class _Claim(NamedTuple):
    worker: Worker
    share: float
    reason: str


class Auto(Strategy):
    """The searches share the store, so each prunes with the others' incumbents. The first to end decides."""

    def __init__(self, component: Component) -> None:
        super().__init__(component)
        claims = [_Claim(worker, *worker.share(component)) for worker in WORKERS]
        self._declined = "; ".join(claim.reason for claim in claims)
        self._claims = [claim for claim in claims if claim.share]
        self._threads = component.context.options.workers
        self._tree = self._last = shared(component, interval_led, max(1, self._threads - len(self._claims)))
        self._started: dict[_Claim, Strategy] = {}

    @property
    def work(self) -> float:
        return sum(runner.work for runner in self._runners)

    @property
    def choice(self) -> tuple[str, str]:
        if not self._claims:
            return self._last.name, self._declined
        if not self._started:
            return self._last.name, "it runs first, and the search ended before another strategy's turn"
        turns = "; ".join(
            f"{reason}, so {worker.name} got {'a thread' if self._threads > 1 else f'{share:.0%} of the work'}"
            for worker, share, reason in self._started
        )
        if self.is_exhausted or self.component.store.is_done:
            return self._last.name, f"{turns}; {self._last.name} ended first"
        none = "neither" if len(self._runners) == 2 else "no"
        return max(self._runners, key=lambda runner: runner.work).name, f"{turns}; {none} strategy ended"

    @property
    def _runners(self) -> list[Strategy]:
        return [self._tree, *self._started.values()]

    def steps(self) -> Steps:
        with closing(self._race() if self._claims and self._threads > 1 else self._take_turns()) as turns:
            for _ in turns:
                runners = self._runners
                self.is_exhausted = self._last.is_exhausted
                self.bound = max(runner.bound for runner in runners)
                self.nodes = sum(runner.nodes for runner in runners)
                self.splits = sum(runner.splits for runner in runners)
                self.open_nodes = 0 if self.is_exhausted else sum(runner.open_nodes for runner in runners)
                yield
                if self.is_exhausted or self.component.store.is_done:
                    return

    def _take_turns(self) -> Steps:
        with ExitStack() as cleanup:
            steps: dict[Strategy, Steps] = {}
            runner = self._tree
            has_favourite = any(claim.share > 0.5 for claim in self._claims)
            while True:
                if isinstance(self._tree, Tree):
                    self._tree.visitor.is_brief = has_favourite and self.work < self.tuning.work_of_a_brief_start
                if runner not in steps:
                    steps[runner] = cleanup.enter_context(closing(runner.steps()))
                next(steps[runner], None)
                self._last = runner
                yield
                claim = max(self._claims, key=self._owed, default=None)
                runner = self._tree if claim is None or self._owed(claim) <= 0 else self._runner_of(claim)

    def _owed(self, claim: _Claim) -> float:
        """The work by which it is behind its share."""
        # The smaller the share, the less likely it is to win, and its first turn may be a long one.
        head_start: float = self.tuning.head_start / claim.share**1.5
        done = self._started[claim].work if claim in self._started else 0
        return (self._tree.work - head_start) * claim.share / (1 - claim.share) - done

    def _runner_of(self, claim: _Claim) -> Strategy:
        if claim not in self._started:
            self._started[claim] = claim.worker.start(self.component)
        return self._started[claim]

    def _race(self) -> Steps:
        with Threads(self.component.context) as threads:
            for runner in [self._tree, *map(self._runner_of, self._claims)]:
                threads.start(self._run_to_the_end(runner))
            while True:
                threads.wait()
                yield

    def _run_to_the_end(self, runner: Strategy) -> Steps:
        yield from runner.steps()
        is_over = runner.is_exhausted or self.component.store.is_done
        if is_over and not self._last.is_exhausted and not self.component.context.clock.expired:
            self._last = runner
