"""Bounds the size of an atom by trying each term that could dominate a row, with a linear program in logarithms."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from .._kernel import Interval, interval
from ..model.numbers import Exact
from .dominance import Dominance, Term
from .fraction_simplex import Budget, FractionSimplex

_FAR_OUT = 10**4  # a logarithm
_SKEW = Fraction(1, 100)
_GRID = 256  # logarithms are rounded outward to multiples of 1 / this, which keeps the fractions short
_GOOD_ENOUGH = 9  # the logarithm of a size that no further choice need improve on


class Magnitudes:
    """An atom that may be 0 has no logarithm. It enters once it is in a term that dominates one which is not 0."""

    def __init__(self, dominance: Dominance, budget: Budget, is_skewed: bool = False) -> None:
        """`is_skewed` gives up sharp bounds to tell terms of one order apart, as in x**2 <= 0.9 * (x**2 + x)."""
        self._dominance, self._budget, self._is_skewed = dominance, budget, is_skewed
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
                if not is_settled and (index := self._next_clause(target if size is None else None)) is not None:
                    stack.append(self._choices(index))
                elif size is None:
                    return math.inf
                else:
                    greatest = size if greatest is None else max(greatest, size)
        return None if greatest is None else interval.exp(Interval(greatest)).hi

    def _next_clause(self, far_out: int | None) -> int | None:
        """The one that the simplex's point breaks most for its choices, once that atom is far out. None if all hold."""
        simplex, mark = self._simplex, self._simplex.mark()
        if far_out is not None:
            simplex.require({far_out: 1}, ">=", _FAR_OUT)
            simplex.is_feasible()
        point = {k: simplex.value(k) for k in self._nonzero}
        simplex.undo(mark)

        def size(term: Term, factor: float) -> float:
            is_zero = not factor or not self._is_nonzero(term)
            return -math.inf if is_zero else math.log(factor) + sum(power * point[k] for k, power in term.powers)

        ranked = []
        for index, (smaller, larger) in enumerate(self._dominance.clauses):
            self._budget.spend((len(smaller) + len(larger)) / 2)
            need = max(size(term, interval.mig(term.factor)) for term in smaller)
            if index not in self._chosen and need > -math.inf:
                sizes = (size(term, interval.mag(term.factor)) + self._allowance(term, larger) for term in larger)
                if need > max(sizes, default=-math.inf):
                    ranked.append((len(larger) > 1, -need, len(larger), index))
        return min(ranked)[-1] if ranked else None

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
                most = _log_above(Interval(interval.mag(largest.factor))) + self._allowance(largest, larger)
                self._simplex.require(weights, "<=", most + _log_above(Interval(interval.mig(term.factor)), -1))

    def _allowance(self, largest: Term, larger: Sequence[Term]) -> Exact:
        """Shares that add up to 1 are given out, and some term is at least its share of the sum."""
        if not self._is_skewed or len(larger) == 1:
            return _log_above(Interval(len(larger)))
        is_extreme = self._dominance.is_extreme
        leading = max(larger, key=lambda term: sum(abs(float(p)) for k, p in term.powers if is_extreme(k, p)))
        return _log_above(Interval(1 - _SKEW if largest is leading else _SKEW / (len(larger) - 1)), -1)


@lru_cache(maxsize=1024)
def _log_above(number: Interval, power: int = 1) -> Exact:
    return Fraction(math.ceil((power * _GRID * interval.log(number)).hi), _GRID)
