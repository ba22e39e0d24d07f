"""A sparse simplex in fractions, for the small linear questions that rounding cannot answer.

It is the general simplex of Dutertre and de Moura (2006). A value is a pair (a, b) that stands for a + b * delta, with
delta as small as one likes, so that a strict limit is a bound like any other. Bland's rule keeps it from cycling.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import TypeAlias

from ..base.checkpoint import checkpoint
from ..model.numbers import Exact, bit_length, nearest_double

Value: TypeAlias = tuple[Exact, Exact]
Bounds: TypeAlias = tuple[Value | None, Value | None]

WORK_OF_A_STEP = 300  # of one operation on short fractions, in the back-ends' unit


class OverBudgetError(Exception):
    """The work that was granted is used up."""


class Budget:
    def __init__(self, work: float) -> None:
        self.spent = 0.0
        self._granted = work

    def spend(self, steps: float) -> None:
        self.spent += steps * WORK_OF_A_STEP
        checkpoint(math.ceil(steps))
        if self.spent > self._granted:
            raise OverBudgetError


class FractionSimplex:
    """Its unknowns are named by any keys. Those of a row need no declaration: they are free, and start at 0."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._columns: dict[Hashable, int] = {}
        self._values: list[Value] = []
        self._bounds: list[Bounds] = []
        self._rows: dict[int, dict[int, Exact]] = {}  # each basic column in terms of the others
        self._users: dict[int, set[int]] = defaultdict(set)  # the rows that hold a column
        self._suspects: set[int] = set()  # columns that may be outside their bounds
        self._trail: list[tuple[int, Bounds]] = []

    def start_at(self, key: Hashable, value: Exact) -> None:
        """Before any row uses it. It moves only if it has to."""
        self._values[self._column(key)] = (value, 0)

    def require(self, weights: Mapping[Hashable, Exact], op: str, limit: Exact) -> None:
        """`sum(weight * unknown) op limit`, for any comparison but !=."""
        column, factor = self._column_of(weights)
        lo, hi = self._bounds[column]
        self._trail.append((column, (lo, hi)))
        end = (Fraction(limit, factor), Fraction({"<": -1, ">": 1}.get(op, 0), factor))
        if op == "==" or (op[0] == ">") == (factor > 0):
            lo = end if lo is None else max(lo, end)
        if op == "==" or (op[0] == "<") == (factor > 0):
            hi = end if hi is None else min(hi, end)
        self._bounds[column] = (lo, hi)
        self._suspects.add(column)

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        """Take back what was required since the mark."""
        while len(self._trail) > mark:
            column, self._bounds[column] = self._trail.pop()

    def is_feasible(self) -> bool:
        for column in sorted(self._suspects):
            lo, hi = self._bounds[column]
            if lo is not None and hi is not None and lo > hi:
                return False
            if column not in self._rows and (end := self._broken_bound(column)) is not None:
                self._move(column, end)
        while self._suspects:
            self._budget.spend(1 + len(self._suspects) / 50)
            column = min(self._suspects)
            if (end := self._broken_bound(column)) is None:
                self._suspects.remove(column)
                continue
            entering = self._mover(column, must_rise=end > self._values[column])
            if entering is None:
                return False
            self._pivot(column, entering, end)
        return True

    def maximum(self, key: Hashable) -> Exact | None:
        """The supremum of an unknown, or None if there is none. `is_feasible` must have just said yes."""
        goal = self._column(key)
        while (entering := self._mover(goal, must_rise=True)) is not None:
            sign = 1 if entering == goal or self._rows[goal][entering] > 0 else -1
            rates = {entering: sign} | {row: sign * self._rows[row][entering] for row in self._users[entering]}
            self._budget.spend(3 * len(rates))
            stops = [
                (_shifted((0, 0), Fraction(1, rate), _shifted(end, -1, self._values[column])), column, end)
                for column, rate in rates.items()
                if (end := self._bounds[column][rate > 0]) is not None
            ]
            if not stops:
                return None
            _, leaving, end = min(stops)
            if leaving == entering:
                self._move(entering, end)
            else:
                self._pivot(leaving, entering, end)
        return self._values[goal][0]

    def value(self, key: Hashable) -> float:
        """At the present point, roughly."""
        return nearest_double(self._values[self._column(key)][0])

    def point(self) -> dict[Hashable, Exact]:
        """A solution, once `is_feasible` has said yes."""
        delta = Fraction(1)
        for value, (lo, hi) in zip(self._values, self._bounds, strict=True):
            for below, above in ((lo, value), (value, hi)):
                if below is not None and above is not None and below[1] > above[1]:
                    delta = min(delta, Fraction(above[0] - below[0], below[1] - above[1]))
        return {key: self._values[k][0] + delta * self._values[k][1] for key, k in self._columns.items()}

    def _column(self, key: Hashable) -> int:
        if key not in self._columns:
            self._columns[key] = len(self._values)
            self._values.append((0, 0))
            self._bounds.append((None, None))
        return self._columns[key]

    def _column_of(self, weights: Mapping[Hashable, Exact]) -> tuple[int, Exact]:
        """A column and the factor that makes the sum of it. Sums that are multiples of each other share one."""
        self._budget.spend(2 + 2 * len(weights))
        terms = sorted((self._column(key), weight) for key, weight in weights.items() if weight)
        if len(terms) == 1:
            return terms[0]
        factor = terms[0][1] if terms else 1
        key = _Sum((column, Fraction(weight, factor)) for column, weight in terms)
        if key not in self._columns:
            own = self._column(key)
            self._rows[own] = {}
            for column, weight in key:
                self._add_to_row(own, weight, self._rows.get(column, {column: 1}))
                self._values[own] = _shifted(self._values[own], weight, self._values[column])
        return self._columns[key], factor

    def _broken_bound(self, column: int) -> Value | None:
        value, (lo, hi) = self._values[column], self._bounds[column]
        return lo if lo is not None and value < lo else hi if hi is not None and value > hi else None

    def _mover(self, column: int, must_rise: bool) -> int | None:
        """The first nonbasic column that has room to move this one that way."""
        row = self._rows.get(column, {column: 1})
        self._budget.spend(len(row) / 2)
        free = (k for k, weight in row.items() if self._values[k] != self._bounds[k][(weight > 0) == must_rise])
        return min(free, default=None)

    def _move(self, column: int, value: Value) -> None:
        self._budget.spend(2 * len(self._users[column]))
        step = _shifted(value, -1, self._values[column])
        self._values[column] = value
        for row in self._users[column]:
            self._values[row] = _shifted(self._values[row], self._rows[row][column], step)
        self._suspects |= self._users[column]

    def _pivot(self, leaving: int, entering: int, value: Value) -> None:
        """The leaving column takes this value."""
        inverse = Fraction(1, self._rows[leaving][entering])
        self._move(entering, _shifted(self._values[entering], inverse, _shifted(value, -1, self._values[leaving])))
        old = self._rows.pop(leaving)
        for column in old:
            self._users[column].remove(leaving)
        self._rows[entering] = {}
        self._add_to_row(entering, -inverse, {k: weight for k, weight in old.items() if k != entering} | {leaving: -1})
        for row in self._users.pop(entering):
            self._add_to_row(row, self._rows[row].pop(entering), self._rows[entering])
        self._suspects.add(entering)

    def _add_to_row(self, row: int, factor: Exact, terms: Mapping[int, Exact]) -> None:
        self._budget.spend(len(terms) * (1 + (bit_length(factor) / 500) ** 2))
        own = self._rows[row]
        for column, weight in terms.items():
            if total := own.get(column, 0) + factor * weight:
                own[column] = total
                self._users[column].add(row)
            else:
                del own[column]
                self._users[column].remove(row)


class _Sum(frozenset[tuple[int, Fraction]]):
    """The key of a row's own column."""


def _shifted(value: Value, factor: Exact, step: Value) -> Value:
    return value[0] + factor * step[0], value[1] + factor * step[1] if step[1] else value[1]
