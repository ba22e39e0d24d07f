"""Minimises a sum of terms over discrete choices by bucket elimination, or non-serial dynamic programming.

Each choice in turn is replaced by a table of its best cost for all options of the choices that it shares terms with.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..base.checkpoint import checkpoint
from ..compile.tables import Factors, Limited, Terms

_Array: TypeAlias = NDArray[Any]
_Term: TypeAlias = tuple[int, list[tuple[int, tuple[int, ...]]]]  # its factors are by axis, and the first comes last

_LARGEST_TABLE = 2**24
_PASSES_OVER_A_ROW = 3
_MOST_RETRIES, _NEAR_MISS = 10, 10
_ENTRIES_OF_A_STEP = 2e5  # as many take about as long as one step of planning


class Plan(NamedTuple):
    order: list[int]
    scopes: list[list[int]]  # for each choice in that order, those that its table is over
    entries: float  # that are computed in all
    largest: int  # table


def best_plan(sizes: Sequence[int], scopes: Iterable[Iterable[int]], most_entries: float) -> Plan | None:
    """The best of the order in which the choices come, and some orders of nearly least fill."""
    neighbours = [0] * len(sizes)
    for scope in map(list, scopes):
        mask = sum(1 << k for k in scope)
        for k in scope:
            neighbours[k] |= mask ^ (1 << k)
    reach = most_entries * _NEAR_MISS  # another try may still bring a plan of this size within the limit
    best, rng = _plan(sizes, neighbours.copy(), reach, None), Random(0)
    for tries in range(1 + _MOST_RETRIES):
        if (best is None and tries) or (
            best is not None and best.entries < (0.05 + tries) * _ENTRIES_OF_A_STEP * len(sizes)
        ):
            break
        noise = [1 + 0.3 * rng.random() * (tries > 0) for _ in sizes]
        best = _plan(sizes, neighbours.copy(), reach if best is None else best.entries, noise) or best
    return best if best is not None and best.entries <= most_entries and best.largest <= _LARGEST_TABLE else None


def _members(mask: int) -> list[int]:
    found = []
    while mask:
        found.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return found


def _plan(sizes: Sequence[int], neighbours: list[int], most_entries: float, noise: list[float] | None) -> Plan | None:
    """Greedy, with each choice's fill times its noise. Without noise, in the order given."""

    def fill(k: int) -> float:
        own = neighbours[k]
        if own.bit_count() > math.log2(most_entries):
            return math.inf
        return sum((own & ~neighbours[other]).bit_count() - 1 for other in _members(own)) * (noise[k] if noise else 1)

    fills = {k: fill(k) if noise else 0 for k in range(len(sizes))}
    order, scopes, entries = list[int](), [], 0.0
    largest = 1
    while fills:
        choice = min(fills, key=fills.__getitem__) if noise else len(order)
        scope = _members(neighbours[choice])
        table = math.prod(sizes[k] for k in scope)
        if (entries := entries + table * sizes[choice]) >= most_entries:
            return None
        checkpoint(len(scope) ** 2)
        largest = max(largest, table)
        del fills[choice]
        for k in scope:
            neighbours[k] = (neighbours[k] | neighbours[choice]) & ~(1 << k | 1 << choice)
        fills.update({k: fill(k) for k in scope if noise})
        order.append(choice)
        scopes.append(scope)
    return Plan(order, scopes, entries, largest)


def scope_of(terms: Terms) -> set[int]:
    return {choice for factors in terms.weights for choice, _ in factors}


def with_rows(plan: Plan, sizes: Sequence[int], rows: Iterable[Limited], most_entries: float) -> Plan | None:
    """Counts the rows' own tables too, of which a bucket holds all at once. None if they are too large."""
    rank = {choice: k for k, choice in enumerate(plan.order)}
    held = [0] * len(rank)
    for scope in (scope_of(row.terms) for row in rows):
        held[min(map(rank.__getitem__, scope))] += math.prod(sizes[k] for k in scope)
    entries = plan.entries + _PASSES_OVER_A_ROW * sum(held)
    return (
        plan._replace(entries=entries) if entries <= most_entries and max(held, default=0) <= _LARGEST_TABLE else None
    )


def minimise(
    sizes: Sequence[int], plan: Plan, objective: Terms, rows: Sequence[Limited], should_stop: Callable[[], bool]
) -> tuple[int, list[int]] | None:
    """The least sum, and an option for each choice. A row that fails costs more than any difference in the sum."""
    rank = {choice: k for k, choice in enumerate(plan.order)}
    penalty = 2 * objective.size + 1
    reach = max([objective.size + penalty * len(rows), *(row.terms.size for row in rows)])
    kind = np.min_scalar_type(-max(reach, 200) - 1)
    terms_of: dict[int, dict[Factors, int]] = defaultdict(dict)
    rows_of: dict[int, list[Limited]] = defaultdict(list)
    for factors, weight in objective.weights.items():
        if factors:
            terms_of[min((choice for choice, _ in factors), key=rank.__getitem__)][factors] = weight
    for row in rows:
        rows_of[min(scope_of(row.terms), key=rank.__getitem__)].append(row)

    # A table's axes go from the last choice to be eliminated to the first, so that its inner loops are long.
    tables_of: dict[int, list[tuple[list[int], _Array]]] = defaultdict(list)
    least, decisions = objective.weights.get((), 0), []
    for choice, scope in zip(plan.order, plan.scopes, strict=True):
        axes = sorted(scope, key=rank.__getitem__, reverse=True)
        tables = tables_of.pop(choice, [])
        for row in rows_of[choice]:
            own = sorted(scope_of(row.terms), key=rank.__getitem__, reverse=True)
            sums = _tabulated(row.terms.weights, own, sizes, kind)
            tables.append((own, ((sums < row.lo) | (sums > row.hi)) * kind.type(penalty)))
        best = taken = np.zeros(())
        for option in range(sizes[choice]):
            if should_stop():
                return None
            cost = _tabulated(_with_option(terms_of[choice], choice, option), axes, sizes, kind)
            for own, table in tables:
                if should_stop():
                    return None
                cost += table[..., option].reshape([sizes[k] if k in own else 1 for k in axes])
            if option == 0:
                best, taken = cost, np.zeros(cost.shape, dtype=np.uint8)
            else:
                np.maximum(taken, (cost < best) * np.uint8(option), out=taken)
                np.minimum(best, cost, out=best)
        decisions.append((choice, axes, taken))
        if axes:
            tables_of[axes[-1]].append((axes, best))
        else:
            least += int(best)
    options = [0] * len(sizes)
    for choice, axes, taken in reversed(decisions):
        options[choice] = int(taken[tuple(options[k] for k in axes)])
    return least, options


def _with_option(weights: dict[Factors, int], choice: int, option: int) -> dict[Factors, int]:
    found: dict[Factors, int] = defaultdict(int)
    for factors, weight in weights.items():
        if multiple := dict(factors)[choice][option]:
            found[tuple(factor for factor in factors if factor[0] != choice)] += weight * multiple
    return found


def _tabulated(weights: dict[Factors, int], axes: list[int], sizes: Sequence[int], kind: np.dtype[Any]) -> _Array:
    place, shape = {choice: axis for axis, choice in enumerate(axes)}, [sizes[choice] for choice in axes]
    terms = [(w, sorted(((place[k], values) for k, values in factors), reverse=True)) for factors, w in weights.items()]
    return _flat_table(terms, shape, 0, kind).reshape(shape)


def _flat_table(terms: list[_Term], shape: list[int], first: int, kind: np.dtype[Any]) -> _Array:
    """Over the axes from `first` on. It grows an axis at a time, by Horner's scheme."""
    groups: dict[tuple[int, tuple[int, ...]], list[_Term]] = defaultdict(list)
    for weight, factors in terms:
        if factors:
            groups[factors[-1]].append((weight, factors[:-1]))
    table = np.empty(math.prod(shape[first:]), dtype=kind)
    table[0], size = sum(weight for weight, factors in terms if not factors), 1
    leading = sorted(groups)
    for axis in reversed(range(first, len(shape))):
        block = table[: size * shape[axis]].reshape(shape[axis], size)
        block[1:] = block[0]
        while leading and leading[-1][0] == axis:
            inner = groups[key := leading.pop()]
            is_constant = not any(factors for _, factors in inner)
            cofactor = sum(weight for weight, _ in inner) if is_constant else _flat_table(inner, shape, axis + 1, kind)
            for option, value in enumerate(key[1]):
                if value:
                    block[option] += cofactor if value == 1 else value * cofactor
        size *= shape[axis]
    return table
