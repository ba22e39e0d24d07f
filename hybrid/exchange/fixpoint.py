"""The exchange: back-ends take turns on the domains that changed, until none can narrow further.

It is the protocol of Berger's thesis (section 4.2), except that only changed domains travel.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

from .. import _kernel
from ..base.checkpoint import paced
from ..base.clock import Clock
from ..interfaces.backend import Backend, Changes, Explaining, Part
from ..interfaces.domain import Domain
from ..interfaces.result import BackendStats
from ..model.walk import variables_of
from .meter import Meter

if TYPE_CHECKING:
    from .tracer import Tracer

_SMALL_DOMAIN = 4096  # an integer domain up to this size is passed on for a single lost value


class Side:
    """A back-end, and what it was last told."""

    def __init__(self, backend: Backend, part: Part, stats: BackendStats, meter: Meter | None = None) -> None:
        """A back-end on the kernel comes with a meter on its contractor."""
        self.meter = meter
        self._explains = isinstance(backend, Explaining)
        self.backend = backend
        self.stats = stats
        self.constraints = part.constraints
        self.is_settled = False  # it has nothing more to say about `known`
        self._variables = part.variables

    @cached_property
    def known(self) -> dict[int, Domain]:
        mentioned = set(variables_of(*self.constraints))
        return {k: Domain.of(variable) for k, variable in enumerate(paced(self._variables)) if variable in mentioned}

    def news(self, domains: Sequence[Domain]) -> Changes:
        return {k: domains[k] for k, known in self.known.items() if domains[k] != known}

    def should_hear(self, news: Changes) -> bool:
        return not self.is_settled or any(is_significant(self.known[k], domain) for k, domain in news.items())

    def tell(self, news: Changes, seconds: float, tracer: Tracer | None = None) -> Changes | None:
        if tracer:
            tracer.tell(self, news)
        backend, start, work = self.backend, time.perf_counter(), self.backend.work
        self.known.update(news)
        if self._explains:
            cast(Explaining, backend).deductions = []
        narrowed = backend.narrow(news, seconds)
        self.stats.seconds += time.perf_counter() - start
        self.stats.calls += 1
        self._count(narrowed, backend.work - work)
        self.is_settled = narrowed is not None
        self.known.update(narrowed or {})
        if tracer:
            tracer.hear(self, narrowed)
        return narrowed

    def _count(self, narrowed: Changes | None, work: float) -> None:
        """As a trace tells it: step by step where the back-end shows its steps, and else by the call."""
        if self.meter:
            has_failed = self.meter.read()
            self.stats.refutations += narrowed is None and not has_failed
            return
        self.stats.work += work
        self.stats.refutations += narrowed is None
        if self._explains:
            self.stats.narrowings += sum(
                len(each.domains or ()) for each in cast(Explaining, self.backend).deductions or ()
            )
        else:
            self.stats.narrowings += sum(domain != self.known.get(k) for k, domain in (narrowed or {}).items())


def exchange(sides: Sequence[Side], domains: list[Domain], clock: Clock, tracer: Tracer | None) -> bool:
    """Narrow `domains` in place to the joint fixpoint. False if they hold no solution."""
    while not clock.expired:
        # The first side with something to hear goes next, so put the cheap ones first.
        for side in sides:
            news = side.news(domains)
            if side.should_hear(news):
                break
        else:
            break
        narrowed = side.tell(news, clock.remaining, tracer)
        if narrowed is None:
            return False
        for k, domain in narrowed.items():
            domains[k] = domain
    return True


def is_significant(before: Domain, after: Domain) -> bool:
    """Whether a change is worth a call. Without a threshold, two sides could trade ever smaller gains for ever."""
    if before & after != after:
        return True  # the search has moved to another branch
    if before[:2] == after[:2]:  # only holes, which the kernel's rule does not look at
        return before.size <= _SMALL_DOMAIN
    return _kernel.is_significant(before[:2], after[:2], before.is_integer)
