"""Settles a polynomial in few-valued integers at the root, if its terms are linked narrowly enough for tables."""

import math
import time
from contextlib import suppress
from fractions import Fraction

from .. import _kernel
from ..answers.best import BestSolution
from ..base.actors import ELIMINATION
from ..compile.tables import Choices, Limited, NotTabularError
from ..model.numbers import double_below
from .buckets import Plan, best_plan, minimise, scope_of, with_rows
from .component import Component
from .visitor import Visitor

_WORK_OF_AN_ENTRY = 0.15
_BYTES_OF_AN_ENTRY = 0.6
_MOST_CHOICES = 2000
_MOST_ROWS = 2**20  # their penalties must add up within 64 bits


class Elimination:
    """It reads the box that the contractor has when it is made."""

    def __init__(self, component: Component, contractor: _kernel.Contractor) -> None:
        self._component = component
        self._plan: Plan | None = None
        compiled = component.compiled
        is_discrete = all(v.is_integer or v is compiled.objective for v in compiled.variables)
        if not is_discrete or not isinstance(component.store, BestSolution) or not compiled.has_nonlinear_objective:
            return
        self._box = contractor.box()
        with suppress(NotTabularError):
            self._choices = Choices(compiled, self._box)
            self._objective = self._choices.objective()
            scopes = [{choice for choice, _ in factors} for factors in self._objective.weights]
            if self._planned(scopes) is None:
                return  # before the rows are read, which may be many
            self._rows: list[Limited] = [row for row in self._choices.rows() if scope_of(row.terms)]
            if len(self._rows) < _MOST_ROWS and (
                plan := self._planned(scopes + [scope_of(r.terms) for r in self._rows])
            ):
                self._plan = with_rows(plan, self._choices.sizes, self._rows, self._most_entries)

    @property
    def is_cheaper_than_the_lp(self) -> bool:
        if self._plan is None:
            return False
        return self._plan.entries * _WORK_OF_AN_ENTRY < self._component.context.tuning.lp_work_of_a_term * len(
            self._objective.weights
        )

    def run(self, visitor: Visitor) -> bool:
        """False if nothing is left. It runs once."""
        component, plan, self._plan = self._component, self._plan, None
        if plan is None:
            return True
        clock, store = component.context.clock, component.store
        account, start = component.context.accounts[ELIMINATION], time.perf_counter()
        found = minimise(self._choices.sizes, plan, self._objective, self._rows, lambda: clock.expired)
        account.seconds += time.perf_counter() - start
        account.calls, account.work = account.calls + 1, account.work + plan.entries * _WORK_OF_AN_ENTRY
        visitor.outside_work += plan.entries * _WORK_OF_AN_ENTRY
        if found is None:
            return True
        least, options = found
        bound = double_below(Fraction(least - self._objective.error) / self._objective.scale)
        point = self._box[:, 0].copy()
        for k, (choice, values) in self._choices.places.items():
            point[k] = values[options[choice]]
        point[component.objective] = bound
        assert isinstance(store, BestSolution)
        account.solutions += store.offer(point, ELIMINATION)
        self._box[:] = -math.inf, math.inf
        self._box[component.objective, 0] = bound
        return visitor.impose(ELIMINATION, self._box) and visitor.apply_cutoff()

    @property
    def _most_entries(self) -> float:
        context = self._component.context
        return min(context.tuning.elimination_work / _WORK_OF_AN_ENTRY, context.free_memory / _BYTES_OF_AN_ENTRY)

    def _planned(self, scopes: list[set[int]]) -> Plan | None:
        sizes, most = self._choices.sizes, self._most_entries
        return best_plan(sizes, scopes, most) if len(sizes) <= _MOST_CHOICES and most > 0 else None
