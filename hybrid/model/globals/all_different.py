"""All-different, and its two relaxations: k-diff and soft all-different."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from ...base.checkpoint import paced
from ...base.errors import InputError
from ..array import Nested, flatten
from ..constraints import Constraint, compare
from ..expression import Expr, Operand, total
from ..logic import any_of
from ..numbers import Exact, Number
from . import arguments
from .base import GlobalConstraint
from .pieces import distinct_count, is_among


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class AllDifferent(GlobalConstraint):
    exceptions: tuple[Exact, ...] = ()  # sorted values that may repeat

    def holds(self, values: Sequence[Exact]) -> bool:
        kept = [value for value in values if value not in self.exceptions]
        return len(set(kept)) == len(kept)

    def decompose(self) -> list[Constraint]:
        if len(self.args) == 1:
            return [compare("==", self.args[0], self.args[0])]  # the term must still be defined
        if not self.exceptions:
            return [compare("!=", left, right) for left, right in paced(combinations(self.args, 2))]
        excused = {term: is_among(term, self.exceptions) for term in self.args}
        return [any_of(compare("!=", a, b), excused[a]) for a, b in paced(combinations(self.args, 2))]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class KDiff(GlobalConstraint):
    """The args are the terms, then k."""

    def holds(self, values: Sequence[Exact]) -> bool:
        return len(set(values[:-1])) >= values[-1]

    def decompose(self) -> list[Constraint]:
        return [compare(">=", distinct_count(self.args[:-1]), self.args[-1])]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SoftAllDifferent(GlobalConstraint):
    """The args are the terms, then the cost that equals their violation. The cost is 0 until a model softens it."""

    measure: str

    @property
    def terms(self) -> tuple[Expr, ...]:
        return self.args[:-1]

    @property
    def largest_cost(self) -> int:
        size = len(self.terms)
        return max(size - 1, 0) if self.measure == "variables" else size * (size - 1) // 2

    def with_cost(self, cost: Expr) -> "SoftAllDifferent":
        return self.over(self.op, [*self.terms, cost], self.measure)

    def holds(self, values: Sequence[Exact]) -> bool:
        groups = Counter(values[:-1]).values()
        return values[-1] == sum(n - 1 if self.measure == "variables" else n * (n - 1) // 2 for n in groups)

    def decompose(self) -> list[Constraint]:
        terms, cost = self.terms, self.args[-1]
        if self.measure == "variables":
            return [compare("==", cost + distinct_count(terms), len(terms))]
        pairs = compare("==", cost, total(compare("==", a, b) for a, b in paced(combinations(terms, 2))))
        if not self.is_checked_directly:
            return [pairs]
        return [pairs, compare(">=", cost + distinct_count(terms), len(terms))]  # implied, and gives a bound early


def all_different(*terms: Nested, except_: Number | Iterable[Number] = ()) -> AllDifferent:
    """No two of the terms are equal, unless to a value in `except_`. Takes expressions, and arrays or lists of them."""
    exceptions = sorted({arguments.number("all_different", value) for value in flatten(except_)})
    return AllDifferent.over("all_different", arguments.terms("all_different", terms), tuple(exceptions))


def k_diff(terms: Nested, k: Operand) -> KDiff:
    """The terms take at least `k` different values."""
    return KDiff.over("k_diff", [*arguments.terms("k_diff", terms), arguments.term("k_diff", k)])


def soft_all_different(terms: Nested, measure: str = "variables") -> SoftAllDifferent:
    """All-different for `Model.soft`. Its cost counts the "variables" that must change, or the equal "pairs"."""
    if measure not in ("variables", "pairs"):
        raise InputError(f'soft_all_different: the measure must be "variables" or "pairs", not {measure!r}')
    return SoftAllDifferent.over("soft_all_different", [*arguments.terms("soft_all_different", terms), 0], measure)
