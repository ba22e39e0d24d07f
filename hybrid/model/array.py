"""NumPy arrays of expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NoReturn, TypeAlias

import numpy as np

from .constraints import compare
from .expression import FUNCTIONS, STEPS, Expr, Operand, apply, as_expr, total
from .sparse import Objects, matrix_times

Nested: TypeAlias = "Operand | Iterable[Nested]"

_ARITHMETIC = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "**", "negative": "neg"}
_NAMED = {"absolute": "abs", "fabs": "abs", "minimum": "min", "maximum": "max", "arctan2": "atan2"}
_JUMPING = {"floor_divide": "//", "remainder": "%", **{name: name for name in STEPS}}
_COMPARISONS = {
    "equal": "==",
    "not_equal": "!=",
    "less_equal": "<=",
    "less": "<",
    "greater_equal": ">=",
    "greater": ">",
}
_UFUNCS: dict[str, Callable[..., Expr]] = {
    **{name: partial(apply, op) for name, op in (_ARITHMETIC | _NAMED | _JUMPING).items()},
    **{"arc" + name[1:] if name.startswith("a") else name: partial(apply, name) for name in FUNCTIONS},
    **{name: partial(compare, op) for name, op in _COMPARISONS.items()},
    "square": lambda base: apply("**", base, 2),
    "reciprocal": lambda divisor: apply("/", 1, divisor),
    "positive": as_expr,
    "conjugate": as_expr,
    "invert": lambda statement: _logic("not", statement),
    "logical_not": lambda statement: _logic("not", statement),
    **{name: lambda *statements: _logic("and", statements) for name in ("bitwise_and", "logical_and")},
    **{name: lambda *statements: _logic("or", statements) for name in ("bitwise_or", "logical_or")},
}
_CONNECTIVES = (np.bitwise_and, np.logical_and, np.bitwise_or, np.logical_or)


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """An array whose arithmetic builds expressions and whose comparisons build constraints, element by element."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        # Without this, np.concatenate and its like return plain arrays, whose comparisons ask for truth values.
        result = super().__array_function__(func, types, args, kwargs)
        return _wrap(result) if isinstance(result, np.ndarray) and result.dtype == object else result

    def __matmul__(self, other: Any) -> Any:
        return _matmul(self, other) if _is_sparse(other) else super().__matmul__(other)

    def __getitem__(self, key: Any) -> Any:
        """An index may be an integer expression, or for one dimension an array of them."""
        indices = key if isinstance(key, tuple) else (key,)
        if not any(map(_has_expression, indices)):
            return super().__getitem__(key)
        from .element import subscript

        return subscript(self, indices)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an array of expressions is neither true nor false. To require a comparison, write model.add(x == y). "
            "For 0 <= x <= 1, write model.add(0 <= x, x <= 1)."
        )


def elementwise(build: Callable[..., Any], *operands: Any) -> Any:
    """`build` on each element of the broadcast operands; a plain result if all of them are scalars."""
    return _wrap(np.frompyfunc(build, len(operands), 1)(*map(as_objects, operands)))


def broadcast(build: Callable[..., Any], *operands: Any) -> Any:
    """The same as `elementwise`, but quick on scalars."""
    if not any(isinstance(operand, Iterable) for operand in operands):
        return build(*operands)
    return elementwise(build, *operands)


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    build = _UFUNCS.get(ufunc.__name__)
    if options.get("where", True) is not True:
        raise TypeError("where= cannot be used on a model's expressions: select them first, as in x[mask].sum()")
    if ufunc is np.matmul:
        result = _matmul(*inputs)
    elif ufunc is np.divmod and method == "__call__":
        return elementwise(_UFUNCS["floor_divide"], *inputs), elementwise(_UFUNCS["remainder"], *inputs)
    elif build is None:
        raise TypeError(f"numpy.{ufunc.__name__} cannot be used on a model's expressions")
    elif method == "__call__":
        result = elementwise(build, *inputs)
    else:
        operands = list(map(as_objects, inputs))
        kept = {key: options[key] for key in ("axis", "keepdims", "initial") if key in options}
        if ufunc is np.add and method == "reduce" and kept == {"axis": None, "keepdims": False}:
            return _sum(operands[0])
        if ufunc in _CONNECTIVES and method == "reduce" and kept == {"axis": None, "keepdims": False}:
            return build(operands[0])
        identity = build() if ufunc in _CONNECTIVES else 0 if ufunc.identity is None else ufunc.identity
        if method == "reduce" and operands[0].size == 0 and ufunc.identity is not None:
            kept.setdefault("initial", as_expr(identity))
        reorderable = {"identity": None} if ufunc in (np.add, np.multiply, np.minimum, np.maximum) else {}
        result = _wrap(getattr(np.frompyfunc(build, 2, 1, **reorderable), method)(*operands, **kept))
    # `a += b` binds a new array to the name: changing it in place would redefine the variables of every view.
    out = options.get("out", (None,))[0]
    if out is not None and out is not inputs[0]:
        out[...] = result
        return out
    return result


def flatten(nested: Nested) -> Iterator[Any]:
    """The scalars inside any nesting of arrays, lists and generators, in order."""
    stack: list[Iterator[Any]] = [iter([nested])]
    while stack:
        for item in stack[-1]:
            if isinstance(item, Expr):
                yield item
                continue
            if isinstance(item, Mapping):
                raise TypeError("expected expressions, got a dictionary: pass its values()")
            if isinstance(item, Iterable) and not isinstance(item, str | bytes):
                stack.append(iter(item.flat if isinstance(item, np.ndarray) else item))
                break
            yield item
        else:
            stack.pop()


def as_objects(operand: Any) -> np.ndarray[Any, np.dtype[np.object_]]:
    if isinstance(operand, Iterator):
        operand = list(operand)
    if isinstance(operand, np.ndarray | np.generic) and operand.dtype in (np.float16, np.float32):
        operand = operand.astype(str).astype(float)  # keeps 0.1 the decimal that it prints as
    return np.asarray(operand, dtype=object)


def _sum(terms: Objects) -> Expr:
    rows = matrix_times(np.ones((1, terms.size), dtype=int), terms.ravel())
    return total(flatten(terms)) if rows is None else rows[0]


def _matmul(left: Any, right: Any) -> Any:
    """Numbers times a vector of variables make sparse rows, and the product of two vectors is one sum."""
    a, b = map(_as_factor, (left, right))
    for matrix, vector in ((a, b), (b.T, a)):
        if vector.ndim == 1 and vector.dtype == object and matrix.ndim in (1, 2):
            rows = matrix_times(matrix if matrix.ndim == 2 else matrix.reshape((1, -1)), vector)
            if rows is not None:
                return _wrap(rows) if matrix.ndim == 2 else rows[0]
    a, b = (as_objects(side.toarray() if _is_sparse(side) else side) for side in (a, b))
    if a.ndim == 1 and a.shape == b.shape and a.size:
        return total(a * b)
    return _wrap(np.matmul(a, b))


def _as_factor(operand: Any) -> Any:
    has_numbers = isinstance(operand, np.ndarray) and operand.dtype != object
    return operand if _is_sparse(operand) else np.asarray(operand) if has_numbers else as_objects(operand)


def _is_sparse(operand: Any) -> bool:
    return hasattr(operand, "tocsr")


def _has_expression(index: Any) -> bool:
    if isinstance(index, list) or (isinstance(index, np.ndarray) and index.dtype == object):
        return any(isinstance(item, Expr) for item in flatten(index))
    return isinstance(index, Expr)


def _logic(op: str, statements: Any) -> Expr:
    from .logic import all_of, any_of, negation

    return negation(statements) if op == "not" else all_of(statements) if op == "and" else any_of(statements)


def _wrap(result: Any) -> Any:
    return result.view(Array) if isinstance(result, np.ndarray) else result
