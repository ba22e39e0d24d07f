"""Exact algebra on linear and quadratic forms in the kernel's nodes."""

import heapq
from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

from ..base.checkpoint import checkpoint
from ..model.numbers import Exact, times, whole_if_possible
from .sums import Sum

ONE = -1  # the atom whose value is 1
Pairs: TypeAlias = dict[tuple[int, int], Exact]  # the weight of x[i] * x[j], for i <= j
Squares: TypeAlias = list[tuple[Exact, Sum]]  # the sum of weight * form ** 2


def combined(*parts: tuple[Exact, Sum]) -> Sum:
    weights: dict[int, Exact] = {}
    for factor, form in parts:
        for k, weight in form.weights.items():
            weights[k] = weights[k] + times(factor, weight) if k in weights else times(factor, weight)
    offset = sum(factor * form.offset for factor, form in parts)
    return Sum({k: whole_if_possible(w) for k, w in weights.items() if w}, whole_if_possible(offset))


def single(node: int) -> Sum:
    return Sum({node: 1}, 0)


def constant(value: Exact) -> Sum:
    return Sum({}, whole_if_possible(value))


def with_one(form: Sum) -> dict[int, Exact]:
    return {**form.weights, ONE: form.offset} if form.offset else form.weights


def without_one(weights: dict[int, Exact]) -> Sum:
    own = {k: whole_if_possible(w) for k, w in weights.items() if k != ONE and w}
    return Sum(own, whole_if_possible(weights.get(ONE, 0)))


def add_product(pairs: Pairs, weight: Exact, a: Sum, b: Sum) -> None:
    second = with_one(b)
    for i, left in with_one(a).items():
        checkpoint(len(second))
        own = times(weight, left)
        for j, right in second.items():
            key, share = (i, j) if i <= j else (j, i), times(own, right)
            pairs[key] = pairs[key] + share if key in pairs else share


def split_off(pairs: Pairs, atom: int) -> tuple[Exact, Sum, Pairs]:
    """The form as `a * atom**2 + b * atom + c`."""
    slope = {i + j - atom: w for (i, j), w in pairs.items() if (i == atom) != (j == atom)}
    return pairs.get((atom, atom), 0), without_one(slope), {key: w for key, w in pairs.items() if w and atom not in key}


def divided(pairs: Pairs, divisor: Sum, atom: int) -> tuple[Sum, Pairs]:
    """The quotient, and a remainder that lacks this one of the divisor's atoms."""
    square, slope, rest = split_off(pairs, atom)
    inverse = Fraction(1, divisor.weights[atom])
    root = combined((1, single(atom)), (-inverse, divisor))  # the atom, where the divisor is 0
    partial = combined((1, slope), (square, root))
    add_product(rest, 1, partial, root)
    return combined((square * inverse, single(atom)), (inverse, partial)), rest


def exact_squares(pairs: Pairs, most_work: int) -> Squares | None:
    """By symmetric elimination, the sparsest atom first. None if the form is negative somewhere, or takes too long."""
    rows: dict[int, dict[int, Exact]] = defaultdict(dict)
    for (i, j), weight in pairs.items():
        if weight:
            rows[i][j] = rows[j][i] = weight if i == j else Fraction(weight, 2)
    if any(row.get(i, 0) <= 0 for i, row in rows.items()):
        return None
    squares: Squares = []
    queue = [(i == ONE, len(row), i) for i, row in rows.items()]
    heapq.heapify(queue)
    while queue:
        atom = heapq.heappop(queue)[2]
        row = {k: weight for k, weight in rows.pop(atom).items() if weight and (k in rows or k == atom)}
        if not row:
            continue
        pivot = row.pop(atom, 0)
        most_work -= len(row) ** 2
        if pivot <= 0 or most_work < 0:
            return None
        checkpoint(1 + len(row) ** 2)
        ratios = {k: Fraction(weight, pivot) for k, weight in row.items()}
        for i, ratio in ratios.items():
            for j, weight in row.items():
                rows[i][j] = rows[i].get(j, 0) - ratio * weight
        squares.append((pivot, without_one({atom: 1, **ratios})))
    return squares
