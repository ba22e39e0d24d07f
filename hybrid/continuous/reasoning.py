"""Exact reasoning for the boxes that no splitting would settle: unbounded ones, and slivers along a strict limit."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._kernel import Interval
from ..model.constraints import STRICT
from ..presolve.problem import Problem
from .compiler import Compiled, Statement
from .dominance import Dominance
from .fraction_simplex import Budget, OverBudgetError
from .linear_conflict import LinearRows
from .lp import Floats
from .magnitudes import Magnitudes
from .monomials import Enclosures

_T = TypeVar("_T")

_WORK_AT_THE_ROOT = 1e7
_FIRST_CREDIT = 3e7
_FAR = 100  # times the inner end of a domain: from there on, the signs of most sums are plain
_HAIR = 1e-5  # a bound this near to 0 may be 0 but for the slack


class Reasoning:
    """It is slow, so each question has a budget of work. Past that, it has found nothing."""

    def __init__(self, problem: Problem, compiled: Compiled) -> None:
        self.work = 0.0
        self._problem, self._compiled, self._graph = problem, compiled, compiled.expansions.graph
        self._objective = None if compiled.objective is None else compiled.position[compiled.objective]
        self._credit = _FIRST_CREDIT
        self._last_failure = 0.0  # the work that was too little for a box

    def applies_to(self, root: Floats) -> bool:
        return self._has_strict or bool(self._open_ends(root).any())

    def narrow_root(self, contractor: _kernel.Contractor, seconds: float) -> bool:
        """Gives bounds to the variables of nonlinear terms that have none. False if the box holds no solution."""
        if not self.applies_to(contractor.box()):
            return True
        return self._within(_WORK_AT_THE_ROOT, lambda budget: self._narrow(contractor, budget, seconds)) is not False

    def refutes(self, box: Floats, credit: float) -> bool:
        """Each call adds some credit. What is left of it carries over to the next."""
        self._credit += credit
        if self._credit < 2 * self._last_failure:
            return False
        before = self.work
        verdict = self._within(self._credit, lambda budget: self._refutes(box, budget))
        self._credit -= self.work - before
        self._last_failure = self.work - before if verdict is None else self._last_failure
        return bool(verdict)

    def _within(self, work: float, question: Callable[[Budget], _T]) -> _T | None:
        budget = Budget(work)
        try:
            return question(budget)
        except OverBudgetError:
            return None
        finally:
            self.work += budget.spent

    def _narrow(self, contractor: _kernel.Contractor, budget: Budget, seconds: float) -> bool:
        box = contractor.box()
        is_open = self._open_ends(box)
        has_no_lp = self._objective is None and is_open.any()
        if (has_no_lp or any(map(self._is_strict, self._statements(box, budget)))) and self._linear(
            box, budget
        ).is_refuted():
            return False
        if not is_open[self._nonlinear].any():
            return True
        for k, side, op in self._hairs(box):
            if self._linear(box, budget).rules_out(k, op):
                contractor.narrow(k, (-math.inf, 0) if side else (0, math.inf))
        has_gained = True
        while has_gained:
            has_gained = False
            for k, side in [(k, side) for k in self._nonlinear for side in (0, 1) if is_open[k, side]]:
                if not contractor.propagate(seconds):
                    return False
                if math.isinf(contractor.bounds(k)[side]) and math.isfinite(
                    end := self._end(contractor.box(), k, side, budget)
                ):
                    has_gained = True
                    contractor.narrow(k, (-math.inf, end) if side else (-end, math.inf))
        return contractor.propagate(seconds)

    def _open_ends(self, box: Floats) -> NDArray[np.bool_]:
        is_open = np.isinf(box)
        if self._objective is not None:
            is_open[self._objective] = False
        return is_open

    def _hairs(self, box: Floats) -> list[tuple[int, int, str]]:
        """The bounds that leave a factor's sign open by a hair, which an unbounded cofactor would magnify."""
        ends = [(k, side, box[k, side] * (2 * side - 1)) for k in self._nonlinear for side in (0, 1)]
        return [(k, side, "<>"[side]) for k, side, end in ends if 0 < end <= _HAIR]

    def _end(self, box: Floats, k: int, side: int, budget: Budget) -> float:
        """How far from 0 the variable can go on that side."""
        inner = box[k, 1 - side] * (2 * side - 1)
        start = _FAR * max(1.0, inner)
        if math.isinf(start):
            return math.inf
        box[k] = (start, math.inf) if side else (-math.inf, -start)
        dominance = self._dominance(box, budget)
        size = Magnitudes(dominance, budget).largest(k) if k in dominance.atoms else math.inf
        return max(start, size or 0.0)

    def _refutes(self, box: Floats, budget: Budget) -> bool:
        if any(map(self._is_strict, self._statements(box, budget))):
            if self._is_refuted_without_slack(box, budget) or self._linear(box, budget).is_refuted():
                return True
        elif np.abs(box).max() > 1e9 and self._linear(box, budget).is_refuted():
            return True
        dominance = self._dominance(box, budget)
        is_extreme = any(dominance.is_extreme(k, power) for k in dominance.atoms for power in (1, -1))
        return is_extreme and Magnitudes(dominance, budget).largest(None) is None

    def _is_refuted_without_slack(self, box: Floats, budget: Budget) -> bool:
        """x <= 0 leaves x > 0 a sliver only by its slack."""
        contractor, declared = self._without_slack
        contractor.restore(declared)
        contractor.wake_all()
        budget.spend(len(box))
        return not (
            all(contractor.narrow(k, (lo, hi)) for k, (lo, hi) in enumerate(box.tolist())) and contractor.propagate(1)
        )

    def _linear(self, box: Floats, budget: Budget) -> LinearRows:
        return LinearRows(self._compiled, self._statements(box, budget), self._ranges(box), budget)

    def _dominance(self, box: Floats, budget: Budget) -> Dominance:
        dominance = Dominance(self._compiled.expansions, self._ranges(box), budget)
        for statement in self._statements(box, budget):
            if self._objective is not None and statement.variable == self._objective:
                dominance.add_range(statement.node, Interval(*box[self._objective].tolist()))
            else:
                dominance.add(statement)
        return dominance

    def _statements(self, box: Floats, budget: Budget) -> list[Statement]:
        """Those that apply all over the box."""
        statements = self._compiled.statements
        budget.spend(len(statements) / 2)
        return [s for s in statements if s.when is None or box[s.when[0], 0] == box[s.when[0], 1] == s.when[1]]

    def _ranges(self, box: Floats) -> Enclosures:
        return Enclosures(self._graph, lambda k: Interval(*box[k].tolist()))

    def _is_strict(self, statement: Statement) -> bool:
        return statement.op in STRICT and not self._graph.is_integer(statement.node)

    @cached_property
    def _has_strict(self) -> bool:
        return any(map(self._is_strict, self._compiled.statements))

    @cached_property
    def _nonlinear(self) -> list[int]:
        """The variables under a nonlinear term."""
        graph, count = self._graph, len(self._compiled.variables)
        stack = [k for statement in self._compiled.statements for k in graph.terms_of(statement.node)[0] if k >= count]
        seen = set(stack)
        while stack:
            fresh = [k for k in graph.arguments_of(stack.pop()) if k not in seen]
            seen.update(fresh)
            stack += fresh
        return sorted(k for k in seen if k < count)

    @cached_property
    def _without_slack(self) -> tuple[_kernel.Contractor, _kernel.Box]:
        contractor = _kernel.Contractor(Compiled(self._problem.variables, self._problem.constraints, 0).system)
        return contractor, contractor.save()
