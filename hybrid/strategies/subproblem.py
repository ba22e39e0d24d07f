"""What the master of discrete-led cannot see: the other constraints, and the variables that link them to it."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, partial

from .. import _kernel
from ..compile.compiler import Compiled
from ..interfaces.domain import Domain
from ..interfaces.options import NATIVE
from ..model.constraints import Constraint
from ..model.walk import variables_of
from ..search.bounder import Bounder
from ..search.component import Component
from ..search.lp_backends import lp_backend

Ranges = Mapping[int, tuple[int, int]]


class Subproblem:
    """Positions are those of the whole problem. The kernel here holds only the subproblem's variables."""

    def __init__(
        self,
        component: Component,
        constraints: Sequence[Constraint],
        proposed: Collection[int],
        domains: Sequence[Domain],
    ) -> None:
        self._component, self._context = component, component.context
        objective = component.compiled.objective
        mentioned = set(variables_of(*constraints)) | ({objective} if objective is not None else set())
        positions = [k for k, variable in enumerate(component.problem.variables) if variable in mentioned]
        self.linking = [k for k in positions if k in proposed]
        self._own = {k: own for own, k in enumerate(positions)}
        variables = [component.problem.variables[k] for k in positions]
        self._compiled = Compiled(variables, constraints, self._context.slack, objective, self._context.options)
        self._contractor = _kernel.Contractor(self._compiled.system)
        for k, own in self._own.items():
            self._contractor.narrow(own, domains[k][:2], domains[k].holes)
        self._root = self._contractor.save()
        self._has_relaxed = False

    @property
    def work(self) -> float:
        return self._contractor.work + (self._bounder.work if self._has_relaxed else 0)

    @cached_property
    def _bounder(self) -> Bounder:
        self._has_relaxed = True
        return Bounder(self._compiled, self._contractor, partial(lp_backend, self._context), self._context.clock)

    def cut_at(self, assignment: Mapping[int, int], limit: float) -> tuple[bool, _kernel.DualCut] | None:
        """A cut on the linking variables, for the solutions whose objective is at most `limit`."""
        if not self.linking or not self._enter({}, limit):
            return None
        return self._bounder.cut_at({self._own[k]: assignment[k] for k in self.linking})

    def is_refuted(self, ranges: Ranges, limit: float, effort: float) -> bool:
        """Whether a short search shows that no solution within these ranges has an objective of at most `limit`."""
        if not self._enter(ranges, limit):
            return True
        if self._context.options.continuous != NATIVE:
            return False  # searching is the other back-end's part
        clock, stop = self._context.clock, self.work + effort
        search = _kernel.Search(self._compiled.system, self._contractor, self._context.leaf_width, 1e7, 1)
        while self.work < stop and not clock.expired:
            why = search.run(effort / 8, clock.remaining, math.inf if self._component.objective is None else 0)
            if why == _kernel.Stop.NODE:
                if not self._bounder.bound(math.inf):
                    search.discard()
                elif self._bounder.advice is not None:
                    search.follow(self._bounder.advice)
            elif why != _kernel.Stop.PAUSED:
                return why == _kernel.Stop.FINISHED
        return False

    def _enter(self, ranges: Ranges, limit: float) -> bool:
        contractor = self._contractor
        contractor.restore(self._root)
        contractor.wake_all()
        wanted = {self._own[k]: ends for k, ends in ranges.items() if k in self._own}
        if self._component.objective is not None and not contractor.narrow(
            self._own[self._component.objective], (-math.inf, limit)
        ):
            return False
        is_alive = all(contractor.narrow(own, ends) for own, ends in wanted.items())
        return is_alive and contractor.propagate(self._context.clock.remaining)
