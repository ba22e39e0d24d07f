"""Cardinality and all-different where each value has a cost for each term, and the total is limited."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...base.checkpoint import paced
from ...base.errors import InputError
from ..array import Nested
from ..constraints import Constraint, compare
from ..element import position, select
from ..expression import Expr, Operand, total
from ..numbers import Exact, Number
from . import arguments
from .all_different import AllDifferent
from .base import GlobalConstraint
from .cardinality import GlobalCardinality

Costs: TypeAlias = Iterable[Mapping[int, Number] | Iterable[Number]]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class WithCosts(GlobalConstraint):
    """The args are those of the plain constraint, which start with its terms, then the limit on the total."""

    costs: tuple[Mapping[int, Exact], ...]  # for each term, by increasing value; it can take no other value

    @property
    def plain(self) -> GlobalConstraint:
        raise NotImplementedError

    def holds(self, values: Sequence[Exact]) -> bool:
        spent: Exact = 0
        for value, costs in zip(values, self.costs, strict=False):
            if value not in costs:
                return False
            spent += costs[int(value)]
        return spent <= values[-1] and self.plain.holds(values[:-1])

    def decompose(self) -> list[Constraint]:
        priced = paced(zip(self.args, self.costs, strict=False), max(map(len, self.costs), default=1))
        spent = total(select(position(term, list(costs)), costs.values()) for term, costs in priced)
        return [self.plain, compare("<=", spent, self.args[-1])]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class AllDifferentWithCosts(WithCosts):
    @property
    def plain(self) -> AllDifferent:
        return AllDifferent.over("all_different", self.args[:-1])


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class CardinalityWithCosts(WithCosts):
    counted: tuple[int, ...]
    is_closed: bool

    @property
    def plain(self) -> GlobalCardinality:
        size = len(self.costs)
        return GlobalCardinality.over("global_cardinality", self.args[:-1], self.counted, self.is_closed, size)


def global_cardinality(
    terms: Nested,
    counts: Mapping[int, Operand | tuple[Operand, Operand]],
    closed: bool = False,
    costs: Costs | None = None,
    cost: Operand | None = None,
) -> GlobalConstraint:
    """Each value in `counts` is taken that many times: a number, an expression or a (least, most) pair.

    If `closed`, the terms take no other value. With `costs`, the sum of `costs[i][terms[i]]` is at most `cost`.
    """
    where = "global_cardinality"
    if not isinstance(counts, Mapping):
        raise InputError(f"{where}: counts must be a dictionary from value to count, not {counts!r}")
    if (costs is None) != (cost is None):
        raise InputError(f"{where}: give both costs and cost, the limit on their total, or neither")
    limits = {arguments.integer(where, value): arguments.limits(where, count) for value, count in counts.items()}
    counted = tuple(sorted(limits))
    listed = arguments.terms(where, terms) if costs is None else arguments.integer_terms(where, terms)
    args = [*listed, *(limits[value][0] for value in counted), *(limits[value][1] for value in counted)]
    if costs is None:
        return GlobalCardinality.over(where, args, counted, bool(closed), len(listed))
    args.append(arguments.term(where, cost))
    return CardinalityWithCosts.over(f"{where}_with_costs", args, _costs(where, costs, listed), counted, bool(closed))


def all_different_with_costs(terms: Nested, costs: Costs, cost: Operand) -> AllDifferentWithCosts:
    """No two of the terms are equal, and the sum of `costs[i][terms[i]]` is at most `cost`."""
    where = "all_different_with_costs"
    listed = arguments.integer_terms(where, terms)
    return AllDifferentWithCosts.over(where, [*listed, arguments.term(where, cost)], _costs(where, costs, listed))


def _costs(where: str, costs: Costs, terms: Sequence[Expr]) -> tuple[dict[int, Exact], ...]:
    tables = []
    for k, row in enumerate(arguments.items(where, "costs", costs, len(terms))):
        pairs: Iterable[tuple[Any, Any]] = (
            row.items() if isinstance(row, Mapping) else enumerate(arguments.items(where, f"costs[{k}]", row))
        )
        tables.append(dict(sorted((arguments.integer(where, v), arguments.number(where, c)) for v, c in pairs)))
        if not tables[-1]:
            raise InputError(f"{where}: costs[{k}] is empty, so {terms[k]} has no value to take")
    return tuple(tables)
