"""Limits on how often values occur: over all the terms, or in every window of them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...base.errors import InputError
from ..array import Nested, flatten
from ..constraints import Constraint, compare
from ..expression import Constant, Expr, total
from ..numbers import Exact, Number
from . import arguments
from .base import GlobalConstraint
from .pieces import count_between, is_among


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class GlobalCardinality(GlobalConstraint):
    """The args are `size` terms, then the least count of each counted value, then the most."""

    counted: tuple[int, ...]  # sorted
    is_closed: bool  # whether the terms take no other value
    size: int

    @property
    def terms(self) -> tuple[Expr, ...]:
        return self.args[: self.size]

    @property
    def least(self) -> tuple[Expr, ...]:
        return self.args[self.size : self.size + len(self.counted)]

    @property
    def most(self) -> tuple[Expr, ...]:
        return self.args[self.size + len(self.counted) :]

    def holds(self, values: Sequence[Exact]) -> bool:
        counts, limits = Counter(values[: self.size]), values[self.size :]
        if self.is_closed and not counts.keys() <= set(self.counted):
            return False
        return all(limits[k] <= counts[value] <= limits[len(self.counted) + k] for k, value in enumerate(self.counted))

    def decompose(self) -> list[Constraint]:
        pieces = [is_among(term, self.counted) for term in self.terms] if self.is_closed else []
        for value, least, most in zip(self.counted, self.least, self.most, strict=True):
            pieces += count_between(least, [compare("==", term, value) for term in self.terms], most)
        if self.is_checked_directly:  # implied sums; on reals their tolerances would add up
            if not all(isinstance(least, Constant) for least in self.least):
                pieces.append(compare("<=", total(self.least), self.size))
            if self.is_closed and not all(isinstance(most, Constant) for most in self.most):
                pieces.append(compare(">=", total(self.most), self.size))
        return pieces


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SlidingCount(GlobalConstraint):
    counted: tuple[Exact, ...]
    window: int
    least: int
    most: int

    def holds(self, values: Sequence[Exact]) -> bool:
        hits = [value in self.counted for value in values]
        starts = range(len(hits) - self.window + 1)
        return all(self.least <= sum(hits[start : start + self.window]) <= self.most for start in starts)

    def decompose(self) -> list[Constraint]:
        hits = [is_among(term, self.counted) for term in self.args]
        windows = (hits[start : start + self.window] for start in range(len(hits) - self.window + 1))
        return [limit for window in windows for limit in count_between(self.least, window, self.most)]


def sequence(terms: Nested, values: Number | Iterable[Number], window: int, least: int, most: int) -> SlidingCount:
    """Among any `window` consecutive terms, from `least` to `most` take one of the values."""
    args = arguments.terms("sequence", terms)
    counted = tuple(sorted({arguments.number("sequence", value) for value in flatten(values)}))
    window, least, most = (arguments.integer("sequence", number) for number in (window, least, most))
    if not 1 <= window <= len(args):
        raise InputError(f"sequence: the window must be from 1 to the number of terms, {len(args)}, not {window}")
    if least > most:
        raise InputError(f"sequence: the least, {least}, is above the most, {most}")
    return SlidingCount.over("sequence", args, counted, window, least, most)
