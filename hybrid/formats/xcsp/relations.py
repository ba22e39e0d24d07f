"""Relations: tuples that are allowed, forbidden or priced."""

from collections.abc import Sequence
from functools import cache
from operator import contains
from typing import TypeAlias

from ...base.errors import InputError
from ...model.constraints import Constraint
from ...model.element import select
from ...model.expression import Expr, Variable, constant, total
from ...model.globals.table import Table
from ..source import quote
from ..xml_tree import Element
from .budget import Budget
from .notation import abridged, cost, integer

Row: TypeAlias = tuple[int, ...]

_CELLS_PER_VALUE = 128  # a look-up of costs may be this much larger than the list of tuples
_LONGEST_LOOK_UP = 64  # variables


class Relation:
    """All three kinds as costs, where None forbids a tuple."""

    def __init__(self, element: Element, maximal_cost: int | None) -> None:
        self.arity = element.integer("arity", least=1)
        semantics = element.attribute("semantics")
        if semantics not in ("supports", "conflicts", "soft"):
            raise InputError(f"the semantics must be supports, conflicts or soft, not {quote(semantics)}")
        self.is_soft = semantics == "soft"

        def capped(price: int | None) -> int | None:
            return price if maximal_cost is None or price is None or price < maximal_cost else None

        if self.is_soft:
            self._default = capped(cost(element.attribute("defaultCost")))
            costs = {row: capped(price) for row, price in self._read(element).items()}
        else:
            self._default, listed = (None, 0) if semantics == "supports" else (0, None)
            costs = dict.fromkeys(self._read(element), listed)
        self.size = self.arity * len(costs)
        self._exceptions = tuple(row for row, price in costs.items() if (price is None) != (self._default is None))
        self._prices = {row: price for row, price in costs.items() if price is not None} if self.is_soft else {}

    def constraints(self, scope: Sequence[Variable]) -> list[Constraint]:
        if self.is_soft and self._default is not None and not self._exceptions:
            return []
        return [Table.over("table", scope, self._exceptions, self._default is None)]

    def cost(self, scope: Sequence[Variable], budget: Budget) -> Expr:
        """Right wherever `constraints` hold. A look-up bounds the cost much better than a sum of tables does."""
        default = min(self._prices.values(), default=0) if self._default is None else self._default
        spans = [range(int(variable.lo or 0), int(variable.hi or 0) + 1) for variable in scope]
        prices = {
            row: price for row, price in self._prices.items() if price != default and all(map(contains, spans, row))
        }
        if not prices:
            return constant(default)
        if len(scope) <= _LONGEST_LOOK_UP:
            cells = sum(len(span) * len({row[:depth] for row in prices}) for depth, span in enumerate(spans))
            if cells <= _CELLS_PER_VALUE * len(scope) * len(prices):
                budget.spend(cells)
                return _look_up(scope, spans, prices, default)
        rows_at: dict[int, list[Row]] = {}
        for row, price in prices.items():
            rows_at.setdefault(price, []).append(row)
        extras = ((price - default) * Table.over("table", scope, tuple(rows), True) for price, rows in rows_at.items())
        return total([default, *extras])

    def _read(self, element: Element) -> dict[Row, int | None]:
        costs: dict[Row, int | None] = {}
        price: int | None = 0
        value_of = cache(integer)
        texts = [text for text in abridged(element).split("|") if text.strip()]
        for number, text in enumerate(texts, 1):
            try:
                if self.is_soft and ":" in text:
                    word, _, text = text.partition(":")
                    price = cost(word.strip())  # which holds until the next one
                elif self.is_soft and number == 1:
                    raise InputError("a soft relation must start with a cost, as in 5: 1 2")
                row = tuple(map(value_of, text.split()))
                if len(row) != self.arity:
                    raise InputError(f"it has {len(row)} values, but the arity is {self.arity}")
                if costs.setdefault(row, price) != price:
                    raise InputError("it is already listed with another cost")
            except InputError as error:
                raise InputError(f"tuple {number} of this relation: {error}") from None
        element.note_count("nbTuples", len(texts))
        return costs


def _look_up(scope: Sequence[Variable], spans: Sequence[range], prices: dict[Row, int], default: int) -> Expr:
    """A tree of elements, built from its leaves. A prefix of no listed row costs the default at once."""
    as_constant = cache(constant)
    below: dict[Row, Expr] = {row: as_constant(price) for row, price in prices.items()}
    for variable, span in zip(reversed(scope), reversed(spans), strict=True):
        options: dict[Row, list[Expr]] = {}
        for row, term in below.items():
            if row[:-1] not in options:
                options[row[:-1]] = [as_constant(default)] * len(span)
            options[row[:-1]][row[-1] - span.start] = term
        index = variable - span.start if span.start else variable
        below = {prefix: select(index, listed) for prefix, listed in options.items()}
    return below[()]
