"""Expressions that select one of several options: by an index, or by conditions."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..base.errors import InputError
from .array import Array, Nested, as_objects, broadcast
from .constraints import Constraint, compare
from .expression import Constant, Expr, Operand, Variable, as_expr, common_owner, total
from .logic import Constraints, all_of, any_of, as_constraint, is_statement, negation


def select(index: Operand, options: Iterable[Operand]) -> Expr:
    """The node `options[index]`. It is undefined where the index is out of range or the selected option is."""
    at, listed = as_expr(index), tuple(map(as_expr, options))
    if not at.is_integer:
        raise InputError(f"element: the index {at} is not integer-valued")
    if not listed:
        raise InputError("element: the array is empty")
    args = (at, *listed)
    owner = common_owner(args)
    if isinstance(at, Constant) and 0 <= at.value < len(listed):
        return listed[int(at.value)]
    return Expr("element", args, owner, all(arg.is_integer for arg in listed), all(arg.is_exact for arg in args))


def position(term: Expr, values: Sequence[int]) -> Expr:
    """Where an integer term stands among sorted values: an index that is out of range if it is none of them."""
    if values[-1] - values[0] == len(values) - 1:
        return term - values[0] if values[0] else term
    return total([*(rank * compare("==", term, value) for rank, value in enumerate(values, 1)), -1])


def element(array: Nested, index: Any) -> Any:
    """`array[index]`, counting from 0; undefined out of range. For several axes, give a tuple of indices."""
    options = as_objects(array)
    indices = index if isinstance(index, tuple) else (index,)
    if len(indices) > options.ndim or any(isinstance(option, Iterable) for option in options.flat):
        raise InputError(f"element: expected a rectangular array with at least {len(indices)} dimension(s)")
    return subscript(options, tuple(at if isinstance(at, Iterable | slice) else as_expr(at) for at in indices))


def subscript(array: np.ndarray[Any, Any], key: tuple[Any, ...]) -> Any:
    """NumPy's indexing, where some of the indices are expressions."""
    options = np.asarray(array)
    if len(key) == 1 and options.ndim == 1 and isinstance(key[0], Iterable):
        return broadcast(lambda at: select(at, options), key[0])
    if len(key) > options.ndim or not all(isinstance(at, Expr | slice | int | np.integer) for at in key):
        raise InputError("element: beside an expression, give at most one expression, number or slice for each axis")
    for axis, at in reversed(list(enumerate(key))):
        if isinstance(at, Expr):
            rows = np.moveaxis(options, axis, -1)
            options = np.empty(rows.shape[:-1], dtype=object)
            for place in np.ndindex(options.shape):
                options[place] = select(at, rows[place])
        else:
            options = options[(*[slice(None)] * axis, at, ...)]
    return options.view(Array) if options.ndim else options.item()


def if_then_else(condition: Constraints, then: Nested, otherwise: Nested) -> Any:
    """One of two expressions, or one of two constraints. On arrays, element by element."""
    return broadcast(_if_then_else, condition, then, otherwise)


def piecewise(*pieces: tuple[Expr | bool, Operand], otherwise: Operand | None = None) -> Expr:
    """The value of the first (condition, value) whose condition holds. If none does: `otherwise`, or undefined."""
    if not pieces or not all(isinstance(piece, tuple | list) and len(piece) == 2 for piece in pieces):
        raise InputError("piecewise: expected (condition, value) pairs, as in piecewise((x < 0, -x), (x >= 0, x**2))")
    result = None if otherwise is None else as_expr(otherwise)
    for condition, value in reversed(pieces):
        result = select(negation(condition), [value]) if result is None else select(_index(condition), [result, value])
    assert result is not None
    return result


def _if_then_else(condition: Any, then: Any, otherwise: Any) -> Expr:
    if not (is_statement(then) and is_statement(otherwise)):
        return select(_index(condition), [otherwise, then])
    test = as_constraint(condition)
    clauses: list[Constraint] = [any_of(negation(test), then), any_of(test, otherwise)]
    if not test.is_exact:  # within the tolerance, a test and its negation can both pass
        clauses.append(any_of(then, otherwise))
    return all_of(clauses)


def _index(condition: Any) -> Expr:
    constraint = as_constraint(condition)
    return as_expr(condition) if isinstance(condition, Variable | bool | np.bool_) else constraint
