"""The search of a whole model at one slack, which the clock may stop in any phase."""

import math
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, closing

from ..base.actors import PRESOLVE
from ..base.checkpoint import OutOfTimeError, watching
from ..base.collector import without_collection
from ..exchange.accounts import Accounts
from ..exchange.split import MOST_PARTS, independent_parts, standard_form
from ..heuristics.start import try_start
from ..interfaces.progress import OnProgress
from ..interfaces.result import Result
from ..model.model import Model, start_of
from ..parallel.cluster import on_cluster
from ..search.component import Component, sign_of
from ..search.context import Context
from ..search.strategy import Steps, Strategy
from ..strategies.by_name import make_strategy
from .assemble import UNSTARTED, assemble, is_infeasible, progress, unstarted

_SECONDS_BETWEEN_REPORTS = 0.1
# A long list of solutions takes time to hand over, which comes out of the time limit beyond the grace.
_SECONDS_TO_WRITE_A_VALUE = 2e-6
_SECONDS_OF_GRACE = 0.2


class _Unstarted(Strategy):
    """Stands for a part's search until there is one."""

    @property
    def work(self) -> float:
        return 0

    @property
    def choice(self) -> tuple[str, str]:
        return self.component.context.options.strategy, UNSTARTED


class Attempt:
    def __init__(self, model: Model, context: Context, on_progress: OnProgress | None) -> None:
        """Prepares the model and tries its start. It has no `searches` if the clock cuts the preparation short."""
        self.model, self.context = model, context
        self.searches: list[Strategy] = []
        self._on_progress = on_progress
        self._stops: list[OutOfTimeError] = []  # their frames hold what was half built, which takes long to free
        try:
            with watching(context.clock, grace=0), without_collection():
                parts = independent_parts(model, MOST_PARTS)
                context.components = len(parts)
                components = [
                    Component(standard_form(part, context.options), context, sign_of(model)) for part in parts
                ]
                for account in filter(None, (component.problem.postsolve.account for component in components)):
                    context.accounts.absorb(Accounts({PRESOLVE: account}))
                if context.recorder:
                    context.recorder.begin(model, components)
            self.searches = [_Unstarted(component) for component in components]
            for component in components:
                try_start(component.store, start_of(model), context.options.seed)
        except OutOfTimeError as stop:
            self._stops.append(stop)

    @property
    def refuted(self) -> Component | None:
        """A part that has no solution."""
        return next((search.component for search in self.searches if is_infeasible(search)), None)

    @property
    def has_solution(self) -> bool:
        return bool(self.searches) and all(search.component.store.solutions for search in self.searches)

    def search(self, is_enough: Callable[[], bool] = lambda: False, is_local: bool = False) -> None:
        """From the root, with the solutions that are known. `is_enough` is asked after each step."""
        if self._stops:
            return
        context, components = self.context, [search.component for search in self.searches]
        try:
            with context.lock.taking(context.options.workers), ExitStack() as cleanup:
                if is_local or context.options.scheduler is None:
                    self.searches = list(map(make_strategy, components))
                else:
                    self.searches = cleanup.enter_context(on_cluster(self.model, components))
                # The objective's part goes last: its root may be long, and its points are no use without the others'.
                in_order = sorted(self.searches, key=lambda search: search.component.objective is not None)
                turns = deque((search, cleanup.enter_context(closing(search.steps()))) for search in in_order)
                self._take_turns(turns, is_enough)
        except OutOfTimeError as stop:
            self._stops.append(stop)

    def result(self) -> Result:
        if not self.searches:
            return unstarted(self.model, self.context)
        # Closing a store watches the clock itself, and would lose solutions if it were cut short.
        with watching(self.context.clock, grace=math.inf):
            return assemble(self.model, self.searches, self.context)

    def _take_turns(self, turns: deque[tuple[Strategy, Steps]], is_enough: Callable[[], bool]) -> None:
        """Step each part in turn, so that an infeasible one is not kept waiting behind a hard one."""
        model, searches, context = self.model, self.searches, self.context
        next_report = 0.0
        while turns and not context.clock.expired:
            turn = turns.popleft()
            if _step(*turn):
                turns.append(turn)
            if is_infeasible(turn[0]) or is_enough():
                return
            if context.recorder and turn[0].component.objective is not None:
                context.recorder.bounded(progress(model, searches, context).bound)
            if context.clock.seconds >= next_report:
                state = progress(model, searches, context)
                if context.options.all:
                    values = sum(
                        each.component.store.count * len(each.component.store.points.names) for each in searches
                    )
                    context.clock.reserve = max(0.0, values * _SECONDS_TO_WRITE_A_VALUE - _SECONDS_OF_GRACE)
                if self._on_progress:
                    self._on_progress(state)
                next_report = context.clock.seconds + _SECONDS_BETWEEN_REPORTS


def _step(search: Strategy, steps: Steps) -> bool:
    """False after the last. A search is only whole at its pauses, so a step that is cut short claims nothing."""
    claims = search.bound, search.is_exhausted
    try:
        return next(steps, StopIteration) is not StopIteration
    except OutOfTimeError:
        search.bound, search.is_exhausted = claims
        raise
