"""The kernel's branching rules for a tree in Python, so that the choice of a back-end does not change them."""

import math
from collections.abc import Sequence

from .. import _kernel
from ..interfaces.domain import Domain
from .component import Component


class Brancher:
    """It chooses on a copy of the domains, in a contractor of its own."""

    def __init__(self, component: Component, unsplit: Sequence[int]) -> None:
        self._component, self._unsplit = component, unsplit
        self._copy = component.new_contractor()
        self._declared = self._copy.save()
        self._rules: _kernel.Brancher | None = None  # made at the first node, whose widths it measures the others by

    def choose(
        self, domains: Sequence[Domain], previous: _kernel.Decision | None, advice: _kernel.Advice | None
    ) -> tuple[_kernel.Decision, _kernel.Decision] | None:
        """The side to take first, and the other. None at a leaf."""
        if not self._load(domains):
            return None
        component = self._component
        if self._rules is None:
            system, width = component.compiled.system, component.context.leaf_width
            self._rules = _kernel.Brancher(system, self._copy, width, self._unsplit)
        elif previous is not None and advice is not None:
            self._rules.learn(previous, advice.value, component.store.cutoff)
        return self._rules.choose(self._copy, previous, advice)

    def learn_failure(self, domains: Sequence[Domain], decision: _kernel.Decision) -> None:
        """The rules weigh variables by their conflicts. A back-end does not name those, so the kernel looks for one."""
        assert self._rules is not None
        self._rules.learn(decision, math.inf, self._component.store.cutoff)
        if self._load(domains):
            self._copy.wake(decision.variable)
            self._copy.propagate(self._component.context.clock.remaining)

    def _load(self, domains: Sequence[Domain]) -> bool:
        self._copy.restore(self._declared)
        return all(self._copy.narrow(k, domain[:2], domain.holes) for k, domain in enumerate(domains))
