"""Bounds the size of an atom by trying each term that could dominate a row, with a linear program in logarithms."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction

from .._kernel import Interval, interval
from ..model.numbers import Exact
from .dominance import Clause, Dominance, Term
from .fraction_simplex import Budget, FractionSimplex

_GRID = 64  # logarithms are rounded outward to multiples of 1 / this, which keeps the fractions short
_GOOD_ENOUGH = 9  # the logarithm of a size that no further choice need improve on


class Magnitudes:
    """An atom that may be 0 has no logarithm. It enters once it is in a term that dominates one which is not 0."""

    def __init__(self, dominance: Dominance, budget: Budget) -> None:
        self._dominance, self._budget = dominance, budget
        self._simplex = FractionSimplex(budget)
        self._nonzero = {k for k in dominance.atoms if k in dominance.nonzero or 0 not in dominance.ranges.of(k)}
        self._chosen: dict[int, Term] = {}  # the largest term, by clause
        self._posted: set[tuple[int, int]] = set()  # a clause and one of its smaller terms
        for k in dominance.atoms:
            span = dominance.ranges.of(k)
            if 0 < (most := interval.mag(span)) < math.inf:
                self._simplex.require({k: 1}, "<=", _log_above(Interval(most)))
            if least := interval.mig(span):
                self._simplex.require({k: 1}, ">=", -_log_above(Interval(least), -1))

    def largest(self, target: int | None) -> float | None:
        """A bound on the size of an atom that is not 0, or infinity; None if the rows have no solution."""
        greatest: Exact | None = None
        stack: list[Iterator[None]] = [iter([None])]
        while stack:
            if next(stack[-1], StopIteration) is StopIteration:
                stack.pop()
            elif self._simplex.is_feasible():
                size = None if target is None else self._simplex.maximum(target)
                is_settled = size is not None and size <= max(_GOOD_ENOUGH, greatest or 0)
                if not is_settled and (index := self._next_clause()) is not None:
                    stack.append(self._choices(index))
                elif size is None:
                    return math.inf
                else:
                    greatest = size if greatest is None else max(greatest, size)
        return None if greatest is None else interval.exp(Interval(greatest)).hi

    def _next_clause(self) -> int | None:
        """Of those that bind a term which is not 0: one with an extreme atom, and with few choices."""
        clauses = self._dominance.clauses
        self._budget.spend(len(clauses))
        live = [k for k, clause in enumerate(clauses) if k not in self._chosen and self._is_live(clause)]
        return min(live, key=lambda k: self._rank(clauses[k]), default=None)

    def _is_live(self, clause: Clause) -> bool:
        return any(map(self._is_nonzero, clause.smaller)) and all(
            math.isfinite(interval.mag(t.factor)) for t in clause.larger
        )

    def _rank(self, clause: Clause) -> tuple[bool, int]:
        powers = [item for term in clause.smaller if self._is_nonzero(term) for item in term.powers]
        is_telling = len(clause.larger) < 2 or any(self._dominance.is_extreme(*item) for item in powers)
        return not is_telling, len(clause.larger)

    def _is_nonzero(self, term: Term) -> bool:
        return all(k in self._nonzero for k, _ in term.powers)

    def _choices(self, index: int) -> Iterator[None]:
        """Pauses with each term in turn as the largest, and takes that back before it goes on."""
        nonzero, posted, mark = set(self._nonzero), set(self._posted), self._simplex.mark()
        for term in self._dominance.clauses[index].larger:
            self._chosen[index] = term
            self._nonzero |= {k for k, _ in term.powers}
            self._post()
            yield
            self._nonzero, self._posted = set(nonzero), set(posted)
            self._simplex.undo(mark)
        self._chosen.pop(index, None)

    def _post(self) -> None:
        for index, largest in self._chosen.items():
            smaller, larger = self._dominance.clauses[index]
            self._budget.spend(len(smaller))
            for position, term in enumerate(smaller):
                if (index, position) in self._posted or not self._is_nonzero(term):
                    continue
                self._posted.add((index, position))
                weights: dict[Hashable, Exact] = defaultdict(int, term.powers)
                for k, power in largest.powers:
                    weights[k] -= power
                most = _log_above(Interval(interval.mag(largest.factor))) + _log_above(Interval(len(larger)))
                self._simplex.require(weights, "<=", most + _log_above(Interval(interval.mig(term.factor)), -1))


def _log_above(number: Interval, power: int = 1) -> Exact:
    return Fraction(math.ceil((power * _GRID * interval.log(number)).hi), _GRID)
