"""The exchange: back-ends take turns on the domains that changed, until none can narrow further.

It is the protocol of Berger's thesis (section 4.2), except that only changed domains travel.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._kernel import FIXPOINT_RATIO
from ..base.checkpoint import paced
from ..base.clock import Clock
from ..interfaces.backend import Backend, Changes, Part
from ..interfaces.domain import Domain
from ..interfaces.result import BackendStats
from ..model.walk import variables_of

if TYPE_CHECKING:
    from .tracer import Tracer

_SMALL_DOMAIN = 4096  # an integer domain up to this size is passed on for a single lost value


class Side:
    """A back-end, and what it was last told."""

    def __init__(self, backend: Backend, part: Part, stats: BackendStats) -> None:
        self.backend = backend
        self.stats = stats
        self.constraints = part.constraints
        mentioned = set(variables_of(*part.constraints))
        self.known = {
            k: Domain.of(variable) for k, variable in enumerate(paced(part.variables)) if variable in mentioned
        }
        self.is_settled = False  # it has nothing more to say about `known`

    def news(self, domains: Sequence[Domain]) -> Changes:
        return {k: domains[k] for k, known in self.known.items() if domains[k] != known}

    def should_hear(self, news: Changes) -> bool:
        return not self.is_settled or any(is_significant(self.known[k], domain) for k, domain in news.items())

    def tell(self, news: Changes, seconds: float, tracer: Tracer | None = None) -> Changes | None:
        if tracer:
            tracer.tell(self, news)
        start, work = time.perf_counter(), self.backend.work
        narrowed = self.backend.narrow(news, seconds)
        self.stats.seconds += time.perf_counter() - start
        self.stats.work += self.backend.work - work
        self.stats.calls += 1
        self.known.update(news)
        self.is_settled = narrowed is not None
        if narrowed is None:
            self.stats.refutations += 1
        else:
            self.stats.narrowings += len(narrowed)
            self.known.update(narrowed)
        if tracer:
            tracer.hear(self, narrowed)
        return narrowed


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
    if before.is_integer and before.size <= _SMALL_DOMAIN:
        return True
    if math.isinf(before.size):
        return any(
            old != new and (math.isinf(old) or abs(new - old) > FIXPOINT_RATIO * (1 + abs(old)))
            for old, new in ((before.lo, after.lo), (before.hi, after.hi))
        )
    return after.size < (1 - FIXPOINT_RATIO) * before.size and before.size > 1e-14 * max(1, abs(after.lo))
