"""Between the exchange's domains and the lists of values that python-constraint needs."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import constraint as library

from hybrid.backend import Domain

from .budget import Budget

Domains = Mapping[int, Domain]  # by position

_LARGEST_INTEGER = 2**53  # doubles hold every integer up to here
_MOST_VALUES = 256
_WORK_PER_STEP = 300


class Posted(NamedTuple):
    """One of the library's constraints, on variables that are not fixed."""

    constraint: Any
    scope: list[int]
    cost: float  # the work of one check


@lru_cache(maxsize=4096)
def members(domain: Domain) -> tuple[int, ...] | None:
    """None if there are too many to list, or if doubles cannot tell them apart."""
    return (
        tuple(domain.values) if domain.size < _MOST_VALUES and max(-domain.lo, domain.hi) < _LARGEST_INTEGER else None
    )


def is_fixed(domain: Domain) -> bool:
    return domain.lo == domain.hi


def count_combinations(positions: Iterable[int], domains: Domains) -> float:
    """Infinite if a domain cannot be listed."""
    return math.prod(math.inf if (listed := members(domains[k])) is None else float(len(listed)) for k in positions)


def to_library(domain: Domain, shift: int = 0) -> Any:
    listed = members(domain)
    assert listed is not None
    return library.Domain([value + shift for value in reversed(listed)])  # its solver takes the last value first


def domain_of(values: Iterable[int]) -> Domain:
    return Domain.from_ranges((value, value) for value in sorted(values))


def union(domains: Iterable[Domain]) -> Domain:
    merged: list[tuple[float, float]] = []
    for start, end in sorted(piece for domain in domains for piece in domain.ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return Domain.from_ranges(merged)


def without(domain: Domain, lo: int, hi: int) -> Domain:
    """The domain less a closed range. Where doubles could not mark the gap, it stays."""
    if max(-lo, hi) >= _LARGEST_INTEGER:
        return domain
    return domain & Domain(-math.inf, math.inf, True, ((lo, hi),))


def solutions(
    positions: Sequence[int], posted: Sequence[Posted], domains: Domains, budget: Budget
) -> Iterator[dict[int, int]]:
    """The library's backtracking with forward checking.

    Its `Problem` class is bypassed: that raises on a domain that one constraint empties before a sum reads it.
    """
    if not positions:
        yield {}
        return
    budget.spend(_WORK_PER_STEP * (len(positions) + len(posted)))
    lists = {k: to_library(domains[k]) for k in positions}
    constraints = [(each.constraint, each.scope) for each in posted]
    on_variable: dict[int, list[tuple[Any, list[int]]]] = {k: [(_Step(budget), [k])] for k in positions}
    for each in posted:
        for k in each.scope:
            on_variable[k].append((each.constraint, each.scope))
            on_variable[k][0][0].work += each.cost
    for each in posted:
        each.constraint.preProcess(each.scope, lists, constraints, on_variable)
        if not all(lists[k] for k in each.scope):
            return
    yield from library.BacktrackingSolver(forwardcheck=True).getSolutionIter(lists, constraints, on_variable)


def supported(positions: Sequence[int], found: Iterable[Mapping[int, int]]) -> dict[int, Domain] | None:
    """The values that occur in some solution. None if there is no solution."""
    listed = list(found)
    return {k: domain_of({solution[k] for solution in listed}) for k in positions} if listed else None


class _Step:
    """A constraint that always holds, and is charged for each value that the solver tries."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.work: float = _WORK_PER_STEP

    def __call__(self, *_: object) -> bool:
        self._budget.spend(self.work)
        return True
