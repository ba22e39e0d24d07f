"""Auto: picks from the model's structure, and where that leaves a doubt, lets two strategies take turns."""

from contextlib import ExitStack, closing

from ..compile.filters import has_filter
from ..exchange.split import without_pieces
from ..interfaces.options import NATIVE
from ..model.globals.base import GlobalConstraint
from ..model.walk import variables_of
from ..parallel.team import shared
from ..parallel.threads import Threads
from ..search.component import Component
from ..search.strategy import Steps, Strategy
from ..search.tree_led import interval_led
from .discrete_led import DiscreteLed


def share_for_discrete_led(component: Component) -> tuple[float, str]:
    """The share of the work that discrete-led gets, and why."""
    options, problem = component.context.options, component.problem
    if options.discrete == NATIVE:
        return 0, "there is no outside discrete solver to lead"
    if options.all:
        return 0, "a tree lists solutions faster than proposals do"
    discrete = component.split.discrete
    unfiltered = sorted({c.op for c in discrete if isinstance(c, GlobalConstraint) and not has_filter(c, options)})
    taken = set(discrete)
    arithmetic = [constraint for constraint in without_pieces(problem, taken) if constraint not in taken]
    size = len(variables_of(*arithmetic))
    if unfiltered and size > component.context.tuning.small_subproblem:
        return 0.15, f"the arithmetic has {size} variables, so each proposal is costly to settle and rules out little"
    if unfiltered:
        return 0.9, f"{options.discrete} has propagators for {', '.join(unfiltered)}, which the kernel only decomposes"
    if len(discrete) == len(problem.constraints):
        return 0.4, f"{options.discrete} can take the whole model"
    return 0, "the kernel has a filter for each global constraint, and the arithmetic needs intervals"


class Auto(Strategy):
    """The strategies share the store, so each prunes with the other's incumbents. The first to end decides."""

    def __init__(self, component: Component) -> None:
        super().__init__(component)
        self._share, self._reason = share_for_discrete_led(component)
        self._runners: list[Strategy] = [shared(component, interval_led, self._tree_workers())]
        self._last = self._runners[0]

    @property
    def work(self) -> float:
        return sum(runner.work for runner in self._runners)

    @property
    def choice(self) -> tuple[str, str]:
        if not self._share:
            return self._last.name, self._reason
        if len(self._runners) == 1:
            return self._last.name, "it runs first, and the search ended before another strategy's turn"
        portion = "a thread" if self.component.context.options.workers > 1 else f"{self._share:.0%} of the work"
        turns = f"{self._reason}, so discrete-led got {portion}"
        if self.is_exhausted or self.component.store.is_done:
            return self._last.name, f"{turns}; {self._last.name} ended first"
        return max(self._runners, key=lambda runner: runner.work).name, f"{turns}; neither strategy ended"

    def steps(self) -> Steps:
        with closing(
            self._race() if self._share and self.component.context.options.workers > 1 else self._take_turns()
        ) as turns:
            for _ in turns:
                self.is_exhausted = self._last.is_exhausted
                self.bound = max(runner.bound for runner in self._runners)
                self.nodes = sum(runner.nodes for runner in self._runners)
                self.splits = sum(runner.splits for runner in self._runners)
                self.open_nodes = 0 if self.is_exhausted else sum(runner.open_nodes for runner in self._runners)
                yield
                if self.is_exhausted or self.component.store.is_done:
                    return

    def _tree_workers(self) -> int:
        workers = self.component.context.options.workers
        return max(1, workers - 1) if self._share else workers

    def _take_turns(self) -> Steps:
        # The smaller the share, the less likely discrete-led is to win, and its first turn is a long one.
        head_start = self.tuning.head_start / self._share**1.5 if self._share else 0
        with ExitStack() as cleanup:
            steps = [cleanup.enter_context(closing(self._runners[0].steps()))]
            while True:
                owed = (self._runners[0].work - head_start) * self._share / (1 - self._share)
                if owed > 0 and len(self._runners) == 1:
                    self._runners.append(DiscreteLed(self.component))
                    steps.append(self._runners[1].steps())
                turn = 1 if owed > 0 and self._runners[1].work < owed else 0
                next(steps[turn], None)
                self._last = self._runners[turn]
                yield

    def _race(self) -> Steps:
        self._runners.append(DiscreteLed(self.component))
        with Threads(self.component.context) as threads:
            for runner in self._runners:
                threads.start(self._run_to_the_end(runner))
            while True:
                threads.wait()
                yield

    def _run_to_the_end(self, runner: Strategy) -> Steps:
        yield from runner.steps()
        if not self._last.is_exhausted and not self.component.context.clock.expired:
            self._last = runner
