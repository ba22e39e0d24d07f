"""A sum whose terms are tied by bounds on their differences."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

from ...base.checkpoint import paced
from .. import expression
from ..array import Nested
from ..constraints import Constraint, compare
from ..expression import Operand
from ..logic import any_of
from ..numbers import Exact, Number
from . import arguments
from .base import GlobalConstraint

_MOST_TERMS_FOR_IMPLIED_SUMS = 50  # they take cubic time to find


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SumWithInequalities(GlobalConstraint):
    """The args are the terms, then their total."""

    inequalities: tuple[tuple[int, int, Exact], ...]

    def holds(self, values: Sequence[Exact]) -> bool:
        return sum(values[:-1]) == values[-1] and all(values[i] - values[j] <= c for i, j, c in self.inequalities)

    def decompose(self) -> list[Constraint]:
        terms = self.args[:-1]
        pieces: list[Constraint] = [compare("==", expression.total(terms), self.args[-1])]
        pieces += [compare("<=", terms[i] - terms[j], c) for i, j, c in paced(self.inequalities)]
        # On reals the tolerances would add up, and an implied sum could fail where the others pass.
        if self.is_checked_directly and len(terms) <= _MOST_TERMS_FOR_IMPLIED_SUMS:
            pieces += self._implied_sums()
        return pieces

    def _implied_sums(self) -> list[Constraint]:
        """The sum again, with each term that term k bounds replaced by that bound: x <= y gives x + y <= 2*y."""
        terms, indices = self.args[:-1], range(len(self.args) - 1)
        gaps: dict[tuple[int, int], Exact] = {}  # the most that terms[i] - terms[j] can be
        for i, j, c in self.inequalities:
            gaps[i, j] = min(c, gaps.get((i, j), c))
        for via, i, j in product(indices, repeat=3):
            if (i, via) in gaps and (via, j) in gaps:
                gap = gaps[i, via] + gaps[via, j]
                if i == j and gap < 0:
                    return [any_of()]
                gaps[i, j] = min(gap, gaps.get((i, j), gap))
        sums: list[Constraint] = []
        for k in indices:
            above = {i: gaps[i, k] for i in indices if i != k and (i, k) in gaps}
            below = {i: -gaps[k, i] for i in indices if i != k and (k, i) in gaps}
            for op, shifts in ((">=", above), ("<=", below)):
                if shifts:
                    rest = (terms[i] for i in indices if i != k and i not in shifts)
                    bound = expression.total([(len(shifts) + 1) * terms[k], sum(shifts.values()), *rest])
                    sums.append(compare(op, bound, self.args[-1]))
        return sums


def sum_with_inequalities(
    terms: Nested, total: Operand, inequalities: Iterable[tuple[int, int, Number]]
) -> SumWithInequalities:
    """The terms sum to `total`, and `terms[i] - terms[j] <= c` for each (i, j, c)."""
    where = "sum_with_inequalities"
    listed = arguments.terms(where, terms)
    triples = []
    for inequality in arguments.items(where, "the inequalities", inequalities):
        i, j, c = arguments.items(where, "an inequality (i, j, c)", inequality, 3)
        i, j = arguments.index(where, i, len(listed)), arguments.index(where, j, len(listed))
        triples.append((i, j, arguments.number(where, c)))
    return SumWithInequalities.over(where, [*listed, arguments.term(where, total)], tuple(triples))
