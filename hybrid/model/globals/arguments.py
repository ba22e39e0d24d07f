"""Reads the arguments of global constraints. `where` is the name of the constraint, for the error."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...base.errors import InputError
from ..array import Nested, flatten
from ..expression import Constant, Expr, as_expr
from ..numbers import Exact, exact


def term(where: str, operand: Any) -> Expr:
    try:
        return as_expr(operand)
    except (TypeError, InputError) as error:
        raise InputError(f"{where}: {error}") from None


def terms(where: str, nested: Nested) -> list[Expr]:
    try:
        return list(map(as_expr, flatten(nested)))
    except (TypeError, InputError) as error:
        raise InputError(f"{where}: {error}") from None


def integer_terms(where: str, nested: Nested) -> list[Expr]:
    listed = terms(where, nested)
    for expr in listed:
        if not expr.is_integer:
            raise InputError(f"{where}: {expr} is not integer-valued")
    return listed


def number(where: str, value: Any) -> Exact:
    try:
        return value.value if isinstance(value, Constant) else exact(value)
    except (TypeError, InputError) as error:
        raise InputError(f"{where}: {error}") from None


def integer(where: str, value: Any) -> int:
    whole = number(where, value)
    if not isinstance(whole, int):
        raise InputError(f"{where}: expected an integer, got {value!r}")
    return whole


def index(where: str, value: Any, size: int) -> int:
    at = integer(where, value)
    if not 0 <= at < size:
        raise InputError(f"{where}: {at} is not an index from 0 to {size - 1}")
    return at


def items(where: str, what: str, collection: Any, size: int | None = None) -> list[Any]:
    if not isinstance(collection, Iterable) or isinstance(collection, str | Mapping):
        raise InputError(f"{where}: {what} must be a list, not {collection!r}")
    listed = list(collection)
    if size is not None and len(listed) != size:
        raise InputError(f"{where}: {what} must have {size} entries, not {len(listed)}")
    return listed


def limits(where: str, count: Any) -> tuple[Expr, Expr]:
    """The least and the most, from a number, an expression or a pair of them."""
    if not isinstance(count, Iterable):
        both = term(where, count)
        return both, both
    least, most = (term(where, end) for end in items(where, "a (least, most) pair", count, 2))
    if isinstance(least, Constant) and isinstance(most, Constant) and least.value > most.value:
        raise InputError(f"{where}: the least, {least}, is above the most, {most}")
    return least, most
