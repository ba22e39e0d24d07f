"""A linear row as one node, and the products of a matrix of numbers with variables that make such rows."""

from array import array
from collections.abc import Sequence
from dataclasses import FrozenInstanceError
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .expression import Constant, Expr, Variable, draft_of, exact_constant, operation, total
from .numbers import Exact, is_long_decimal, nearest_double, typed

Objects = NDArray[np.object_]

_SHORTEST_ROW = 2


class SparseRow(Expr):
    """`sum(weight * variable)`, with no weight 0.

    It is a "+" like any other, whose `args` are made only when they are asked for. A pass over a whole model should
    read `weights` instead, and must not change them.
    """

    __slots__ = ("_constants", "_doubles", "_products", "weights")

    weights: dict[Expr, Exact]
    _constants: Sequence[Constant] | None  # the weights' nodes, if they have any yet
    _doubles: "array[float] | None"
    _products: tuple[Expr, ...] | None

    def __new__(cls, *fields: Any, **named: Any) -> Expr:  # type: ignore[misc]
        """A copy is made from `args`, perhaps from other ones, so it is an ordinary sum."""
        return Expr(*fields, **named)

    @property
    def args(self) -> tuple[Expr, ...]:
        if (products := self._products) is None:
            products = _products(self.weights, self._constants)
            object.__setattr__(self, "_products", products)
        return products

    @property
    def doubles(self) -> "array[float]":
        """The nearest to each weight."""
        if (doubles := self._doubles) is None:
            object.__setattr__(self, "_doubles", doubles := array("d", map(nearest_double, self.weights.values())))
        return doubles

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")


_Draft = draft_of(SparseRow)


def has_parts(node: Expr) -> bool:
    """For `bottom_up`, in a pass that has no use for the terms of a linear row."""
    return type(node) is not SparseRow


def sparse_row(
    weights: dict[Expr, Exact], computed_float: Exact | None, constants: Sequence[Constant] | None = None
) -> Expr:
    """For variables of one model. `computed_float` is the first weight that looks computed."""
    if len(weights) < _SHORTEST_ROW:
        return total(_products(weights, constants))
    made = _Draft()
    made.op, made.weights, made._constants = "+", weights, constants
    made._products = made._doubles = None
    made.owner, made.computed_float, made._is_simple = next(iter(weights)).owner, computed_float, True
    made.is_exact = all(term.is_exact for term in weights)
    made.is_integer = made.is_exact and all(term.is_integer and type(w) is int for term, w in weights.items())
    made.__class__ = SparseRow
    return made  # type: ignore[no-any-return]


def as_row(node: Expr) -> Expr:
    """A sum of variables and their multiples as a sparse row with the same `args`. Anything else stays as it is."""
    weights: dict[Expr, Exact] = {}
    for arg in node.args if node.op == "+" else ():
        if type(arg) is Variable:
            weights[arg] = 1
        elif arg.op == "*" and type(weight := arg.args[0]) is Constant and type(arg.args[1]) is Variable:
            if weight.value:
                weights[arg.args[1]] = weight.value
        else:
            return node
    if len(weights) < max(len(node.args), _SHORTEST_ROW):
        return node
    row = sparse_row(weights, node.computed_float)
    object.__setattr__(row, "_products", node.args)
    return row


def matrix_times(matrix: Any, vector: Objects) -> Objects | None:
    """`matrix @ vector`, for finite numbers, dense or in one of SciPy's forms, and distinct variables. Else None."""
    terms = vector.tolist()
    if matrix.dtype.kind not in "biuf" or matrix.dtype.itemsize > 8 or matrix.shape[1] != len(terms) or not terms:
        return None
    if any(type(term) is not Variable or term.owner is not terms[0].owner for term in terms):
        return None
    starts, columns, entries = _compressed(matrix)
    if len(set(terms)) < len(terms) or not np.isfinite(entries).all():
        return None
    distinct, places = np.unique(entries, return_inverse=True)
    if distinct.dtype.kind == "f":
        distinct = distinct if distinct.dtype == float else distinct.astype(str).astype(float)  # 0.1 stays 0.1
        numbers = list(map(typed, distinct.tolist()))
    else:
        numbers = [(int(number), False) for number in distinct.tolist()]
    listed, scope = [numbers[place] for place in places.tolist()], vector[columns].tolist()
    # A row that leaves every real out is still a row on reals, with their tolerance.
    spare = next((term for term in terms if not term.is_exact), None)
    rows = np.empty(matrix.shape[0], dtype=object)
    for k, (start, end) in enumerate(pairwise(starts.tolist())):
        rows[k] = _row(scope[start:end], listed[start:end], spare, terms[0])
    return rows


def _row(scope: Sequence[Expr], numbers: Sequence[tuple[Exact, bool]], real: Expr | None, first: Expr) -> Expr:
    if not scope:
        return 0 * (first if real is None else real)
    computed = next((value for value, is_computed in numbers if is_computed), None)
    row = sparse_row(dict(zip(scope, [value for value, _ in numbers], strict=True)), computed)
    return row + 0 * real if row.is_exact and real is not None else row


def _compressed(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The start of each row, and the columns and values of the entries other than 0."""
    if isinstance(matrix, np.ndarray):
        rows, columns = np.nonzero(matrix)
        return np.searchsorted(rows, np.arange(len(matrix) + 1)), columns, matrix[rows, columns]
    own = matrix.tocsr(copy=True)
    own.sum_duplicates()
    own.eliminate_zeros()
    return own.indptr, own.indices, own.data


def _products(weights: dict[Expr, Exact], constants: Sequence[Constant] | None) -> tuple[Expr, ...]:
    nodes = constants or [exact_constant(weight, is_long_decimal(weight)) for weight in weights.values()]
    pairs = zip(nodes, weights, strict=True)
    return tuple(term if node.is_integer and node.value == 1 else operation("*", (node, term)) for node, term in pairs)
