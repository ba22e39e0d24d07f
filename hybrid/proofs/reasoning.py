"""Exact reasoning for the boxes that no splitting would settle: unbounded ones, slivers, and close calls."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._kernel import Interval
from ..compile.compiler import Compiled, Statement
from ..compile.monomials import Enclosures
from ..interfaces.lp import Floats
from ..model.constraints import RELATIONS, STRICT
from ..model.expression import Variable
from ..model.numbers import Exact
from ..presolve.problem import Problem
from .dominance import Dominance
from .fraction_simplex import Budget, OverBudgetError
from .linear_conflict import LinearRows
from .magnitudes import Magnitudes
from .precise import NotEnclosedError, Precise

_T = TypeVar("_T")

_WORK_AT_THE_ROOT = 1e7
_WORK_FOR_A_POINT = 1e6
_FIRST_CREDIT = 3e7
_PRECISIONS = (256, 8192)  # bits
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

    def refutes_root(self, box: Floats) -> bool:
        """By its linear rows, where some are strict, or where no LP will see that they leave nothing at infinity."""

        def is_refuted(budget: Budget) -> bool:
            has_no_lp = self._objective is None and self._open_ends(box).any()
            is_due = has_no_lp or any(map(self._is_strict, self._statements(box, budget)))
            return bool(is_due) and self._linear(box, budget).is_refuted()

        return self.applies_to(box) and bool(self._within(_WORK_AT_THE_ROOT, is_refuted))

    def refutes_linearly(self, box: Floats) -> bool:
        return bool(self._within(_WORK_FOR_A_POINT, lambda budget: self._linear(box, budget).is_refuted()))

    def narrow_root(self, contractor: _kernel.Contractor, seconds: float) -> bool:
        """Gives bounds to the variables of nonlinear terms that have none. False if the box holds no solution."""
        is_open = self._open_ends(contractor.box())
        if not is_open.any() or not is_open[self._nonlinear].any():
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
        size = _largest(dominance, k, budget) if k in dominance.atoms else math.inf
        return max(start, size or 0.0)

    def _refutes(self, box: Floats, budget: Budget) -> bool:
        if self._loses_a_close_call(box, budget):
            return True
        if any(map(self._is_strict, self._statements(box, budget))):
            if self._is_refuted_without_slack(box, budget) or self._linear(box, budget).is_refuted():
                return True
        elif np.abs(box).max() > 1e9 and self._linear(box, budget).is_refuted():
            return True
        dominance = self._dominance(box, budget)
        is_extreme = any(dominance.is_extreme(k, power) for k in dominance.atoms for power in (1, -1))
        return is_extreme and _largest(dominance, None, budget) is None

    def _loses_a_close_call(self, box: Floats, budget: Budget) -> bool:
        """Whether more digits refute a statement on discrete variables that the box fixes."""
        point = {
            k: value for k, v in enumerate(self._compiled.variables) if (value := _only_value(v, box[k])) is not None
        }
        statements = self._statements(box, budget, even_undefined=True) if point else []
        for bits in _PRECISIONS:
            precise, close = Precise(self._graph, point, bits, budget), []
            for statement in statements:
                with suppress(NotEnclosedError):
                    lo, hi = precise.of(statement.node)
                    if not (verdicts := _verdicts(statement, lo, hi, box)) & {True}:
                        return True
                    close += [statement] * (False in verdicts)
            statements = close
        return False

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

    def _statements(self, box: Floats, budget: Budget, even_undefined: bool = False) -> list[Statement]:
        """Those that apply all over the box."""
        statements = self._compiled.statements
        budget.spend(len(statements) / 2)
        statements = [statement for statement in statements if even_undefined or not statement.may_be_undefined]
        return [s for s in statements if s.when is None or box[s.when[0], 0] == box[s.when[0], 1] == s.when[1]]

    def _ranges(self, box: Floats) -> Enclosures:
        return Enclosures(self._compiled.expansions, lambda k: Interval(*box[k].tolist()))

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


def _largest(dominance: Dominance, target: int | None, budget: Budget) -> float | None:
    size = Magnitudes(dominance, budget).largest(target)
    return Magnitudes(dominance, budget, is_skewed=True).largest(target) if size == math.inf else size


def _only_value(variable: Variable, ends: Floats) -> Exact | None:
    lo, hi = ends.tolist()
    if variable.is_integer or variable.values is None:
        return int(lo) if variable.is_integer and lo == hi else None
    inside = variable.values[bisect_left(variable.values, lo) : bisect_right(variable.values, hi)]
    return inside[0] if len(inside) == 1 else None


def _verdicts(statement: Statement, lo: Exact, hi: Exact, box: Floats) -> set[bool]:
    """What a statement can be, for a node between these ends. Under logic it gets no slack."""
    least, most = statement.value, statement.value
    if statement.variable is not None:
        least, most = box[statement.variable].tolist()
    elif statement.when is None:
        least, most = least - statement.slack, most + statement.slack
    if statement.op[0] in "<>":
        limit = most if statement.op[0] == "<" else least
        return {RELATIONS[statement.op](lo, limit), RELATIONS[statement.op](hi, limit)}
    is_equal = {lo <= most and least <= hi, least <= lo and hi <= most}
    return is_equal if statement.op == "==" else {not verdict for verdict in is_equal}
