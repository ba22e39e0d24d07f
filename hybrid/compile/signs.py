"""What the exact model says of the sign of a linear form: by the bounds, and by at most one linear row."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from ..base.checkpoint import paced
from ..model.expression import Variable
from ..model.numbers import Exact
from .forms import combined
from .sums import Sum

_MOST_TRIES = 24  # rows, for one form


class Signs:
    def __init__(self, variables: Sequence[Variable], rows: Iterable[Sum]) -> None:
        """Each row is at most 0 at every solution. They are read at the first question that needs them."""
        self._variables, self._unread = variables, rows

    def is_linear(self, form: Sum) -> bool:
        return all(k < len(self._variables) for k in form.weights)

    def is_plainly_nonnegative(self, form: Sum) -> bool:
        """So that intervals show it too, whatever the slack."""
        lows = (self._variables[k].lo if k < len(self._variables) and w > 0 else None for k, w in form.weights.items())
        return form.offset >= 0 and all(lo is not None and lo >= 0 for lo in lows)

    def least(self, form: Sum) -> Exact | float:
        """A lower bound. The rows are only tried for one that would be negative."""
        if not self.is_linear(form):
            return -math.inf
        best = self._by_bounds(form)
        if best >= 0:
            return best
        rows_of = self._rows[1]
        for k in sorted(form.weights, key=lambda k: len(rows_of[k]))[:2]:
            for row in rows_of[k][:_MOST_TRIES]:
                if (multiple := -Fraction(form.weights[k], row.weights[k])) > 0:
                    best = max(best, self._by_bounds(combined((1, form), (multiple, row))))
        return best

    def _by_bounds(self, form: Sum) -> Exact | float:
        bounds, total = self._rows[0], form.offset
        for k, weight in form.weights.items():
            if (end := bounds[k][weight < 0]) is None:
                return -math.inf
            total += weight * end
        return total

    @cached_property
    def _rows(self) -> tuple[list[list[Exact | None]], dict[int, list[Sum]]]:
        bounds = [[variable.lo, variable.hi] for variable in self._variables]
        rows_of = defaultdict(list)
        for row in sorted(filter(self.is_linear, paced(self._unread)), key=lambda row: len(row.weights)):
            for k, weight in row.weights.items():
                if len(row.weights) > 1:
                    rows_of[k].append(row)
                    continue
                end, old = Fraction(-row.offset, weight), bounds[k][weight > 0]
                bounds[k][weight > 0] = end if old is None else min(end, old) if weight > 0 else max(end, old)
        return bounds, rows_of
