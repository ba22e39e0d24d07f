"""Tasks that share a resource. A task runs from its start up to, but not at, its end."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from ...base.checkpoint import paced
from ...base.errors import InputError
from ..array import Nested
from ..constraints import Constraint, compare
from ..element import select
from ..expression import Constant, Expr, Operand, total
from ..logic import all_of, any_of
from ..numbers import Exact
from . import arguments
from .base import GlobalConstraint


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class NoOverlap(GlobalConstraint):
    @property
    def starts(self) -> tuple[Expr, ...]:
        return self.args[: len(self.args) // 2]

    @property
    def durations(self) -> tuple[Expr, ...]:
        return self.args[len(self.args) // 2 :]

    def holds(self, values: Sequence[Exact]) -> bool:
        size = len(values) // 2
        tasks = sorted(zip(values[:size], values[size:], strict=True))
        is_apart = all(start + duration <= later for (start, duration), (later, _) in pairwise(tasks))
        return is_apart and all(duration >= 0 for _, duration in tasks)

    def decompose(self) -> list[Constraint]:
        tasks = [(start, start + duration) for start, duration in zip(self.starts, self.durations, strict=True)]
        apart = [any_of(a_end <= b, b_end <= a) for (a, a_end), (b, b_end) in paced(combinations(tasks, 2), 5)]
        return [*_not_negative(self.durations), *apart]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Cumulative(GlobalConstraint):
    @property
    def starts(self) -> tuple[Expr, ...]:
        return self.args[: len(self.args) // 3]

    @property
    def durations(self) -> tuple[Expr, ...]:
        return self.args[len(self.args) // 3 : len(self.args) // 3 * 2]

    @property
    def demands(self) -> tuple[Expr, ...]:
        return self.args[len(self.args) // 3 * 2 : -1]

    @property
    def capacity(self) -> Expr:
        return self.args[-1]

    def holds(self, values: Sequence[Exact]) -> bool:
        size = len(values) // 3
        if min(values[size:]) < 0:
            return False
        changes = []
        for start, duration, demand in zip(values[:size], values[size:], values[2 * size :], strict=False):
            changes += [(start, demand), (start + duration, -demand)]
        load: Exact = 0
        for _, change in sorted(changes):  # at one time, what ends comes first
            load += change
            if load > values[-1]:
                return False
        return True

    def decompose(self) -> list[Constraint]:
        """The load rises only where a task starts, so only those times are checked."""
        starts, durations, demands = self.starts, self.durations, self.demands
        tasks = [k for k in range(len(starts)) if not _is_zero(durations[k]) and not _is_zero(demands[k])]
        ends = {k: starts[k] + durations[k] for k in tasks}
        pieces = _not_negative(self.args[len(starts) :])
        for k in paced(tasks, 5 * len(tasks)):
            own = demands[k] if isinstance(durations[k], Constant) else _load(durations[k] > 0, demands[k])
            others = (_load(all_of(starts[j] <= starts[k], starts[k] < ends[j]), demands[j]) for j in tasks if j != k)
            pieces.append(compare("<=", total([own, *others]), self.capacity))
        return pieces


def no_overlap(starts: Nested, durations: Nested) -> NoOverlap:
    """Of any two tasks, one ends no later than the other starts. No duration is negative."""
    listed = arguments.terms("no_overlap", starts)
    return NoOverlap.over("no_overlap", [*listed, *_amounts("no_overlap", "durations", durations, len(listed))])


def cumulative(starts: Nested, durations: Nested, demands: Nested, capacity: Operand) -> Cumulative:
    """At every time, the demands of the running tasks sum to at most `capacity`. Only a start may be negative."""
    where = "cumulative"
    args = arguments.terms(where, starts)
    size = len(args)
    args += [*_amounts(where, "durations", durations, size), *_amounts(where, "demands", demands, size)]
    return Cumulative.over(where, [*args, *_amounts(where, "capacity", arguments.term(where, capacity), 1)])


def _amounts(where: str, what: str, nested: Nested, size: int) -> list[Expr]:
    amounts: list[Expr] = arguments.items(where, what, arguments.terms(where, nested), size)
    for amount in amounts:
        if isinstance(amount, Constant) and amount.value < 0:
            raise InputError(f"{where}: {what} cannot be negative, got {amount}")
    return amounts


def _not_negative(amounts: Iterable[Expr]) -> list[Constraint]:
    return [compare(">=", amount, 0) for amount in amounts if not isinstance(amount, Constant)]


def _is_zero(amount: Expr) -> bool:
    return isinstance(amount, Constant) and amount.value == 0


def _load(is_running: Constraint, demand: Expr) -> Expr:
    return demand * is_running if isinstance(demand, Constant) else select(is_running, [0, demand])
