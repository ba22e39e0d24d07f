"""The reformulations of all-different that Berger compares in section 5.3 of his thesis."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice
from math import inf

from ..model.constraints import Constraint, compare
from ..model.expression import Expr, total
from ..model.globals.all_different import AllDifferent
from ..model.globals.base import GlobalConstraint
from ..model.numbers import Exact
from ..model.ranges import Range
from .naming import as_shifted_variable

_MOST_INDICATORS = 100_000


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Hull(GlobalConstraint):
    """Any k of the args have a sum within `sums[k - 1]`. It only ever stands beside constraints that imply it."""

    sums: tuple[Range, ...]

    def holds(self, values: Sequence[Exact]) -> bool:
        lowest, highest = accumulate(sorted(values)), accumulate(sorted(values, reverse=True))
        return all(lo <= low and high <= hi for (lo, hi), low, high in zip(self.sums, lowest, highest, strict=True))

    def decompose(self) -> list[Constraint]:
        """Nothing: there is an inequality for each subset, and none is needed."""
        return []


def reformulate(constraint: AllDifferent, treatment: str) -> list[Constraint] | None:
    """What replaces the constraint, whose args are shifted variables. None if the treatment is a filter."""
    form, _, addition = treatment.partition("+")
    if form not in ("clique", "milp"):
        return None
    pieces = _assignment(constraint) if form == "milp" else constraint.decompose()
    if not addition or constraint.exceptions or len(constraint.args) < 2:
        return pieces
    sums = _extreme_sums(constraint.args)
    if len(sums) < len(constraint.args):
        return [compare("==", 0, 1)]  # there are fewer values than terms
    pieces += _sum_within(constraint.args, *sums[-1])
    return [*pieces, Hull.over("hull", constraint.args, tuple(sums))] if addition == "hull" else pieces


def _assignment(constraint: AllDifferent) -> list[Constraint]:
    """A 0/1 indicator for each term and value. With too many of those, the clique stands in."""
    domains = [_ranges(term) for term in constraint.args]
    if sum(hi - lo + 1 for ranges in domains for lo, hi in ranges) > _MOST_INDICATORS:
        return constraint.decompose()
    pieces: list[Constraint] = []
    columns: dict[int, list[Expr]] = defaultdict(list)
    for term, ranges in zip(constraint.args, domains, strict=True):
        row = {value: compare("==", term, value) for value in _ascending(ranges)}
        pieces.append(compare("==", total(row.values()), 1))
        pieces.append(compare("==", total(value * indicator for value, indicator in row.items()), term))
        for value, indicator in row.items():
            columns[value].append(indicator)
    op = "==" if len(columns) == len(domains) and not constraint.exceptions else "<="
    pieces += [compare(op, total(column), 1) for value, column in columns.items() if value not in constraint.exceptions]
    return pieces


def _sum_within(terms: Sequence[Expr], lo: float, hi: float) -> list[Constraint]:
    limits = [("==", lo)] if lo == hi else [(">=", lo), ("<=", hi)]
    return [compare(op, total(terms), limit) for op, limit in limits if abs(limit) != inf]


def _extreme_sums(terms: Sequence[Expr]) -> list[Range]:
    """For each k, the sums of the k least and the k greatest values that any term can take, while there are k."""
    ranges = [part for term in terms for part in _ranges(term)]

    def least_sums(parts: list[Range]) -> list[float]:
        if any(lo == -inf for lo, _ in parts):
            return [-inf] * len(terms)
        return list(accumulate(islice(_ascending(parts), len(terms))))

    mirrored = least_sums([(-hi, -lo) for lo, hi in ranges])
    return [(lo, -hi) for lo, hi in zip(least_sums(ranges), mirrored, strict=True)]


def _ranges(term: Expr) -> list[Range]:
    shifted = as_shifted_variable(term)
    assert shifted is not None
    variable, offset = shifted
    if variable.values is not None:
        return [(int(value) + offset, int(value) + offset) for value in variable.values]
    lo = -inf if variable.lo is None else int(variable.lo) + offset
    return [(lo, inf if variable.hi is None else int(variable.hi) + offset)]


def _ascending(ranges: list[Range]) -> Iterator[int]:
    """Each value of the union once. The ranges must be bounded below."""
    value = int(min(ranges)[0])
    for lo, hi in sorted(ranges):
        value = max(value, int(lo))
        while value <= hi:
            yield value
            value += 1
