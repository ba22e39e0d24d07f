"""The mathematical functions. Each takes an expression, a number, an array of them, or an `Interval`."""

from collections.abc import Iterable
from functools import partial, reduce
from typing import Any, overload

import numpy as np

from .. import _kernel
from .._kernel import Interval
from ..base.errors import InputError
from .array import Array, Nested, broadcast, elementwise, flatten
from .expression import Expr, Operand, apply, as_expr
from .numbers import Number


class _Function:
    def __init__(self, name: str, doc: str) -> None:
        self.__name__ = name
        self.__doc__ = doc

    @overload
    def __call__(self, x: Interval, /) -> Interval: ...
    @overload
    def __call__(self, x: Operand, /) -> Expr: ...
    @overload
    def __call__(self, x: Iterable[Any], /) -> Array: ...
    def __call__(self, x: Any, /) -> Any:
        if isinstance(x, Interval):
            return getattr(_kernel.interval, self.__name__)(x)
        if isinstance(x, np.ndarray | list | tuple | range):
            return elementwise(partial(apply, self.__name__), x)
        return apply(self.__name__, x)

    def __repr__(self) -> str:
        return f"<function hybrid.{self.__name__}>"


abs = _Function("abs", "The absolute value; the same as Python's abs().")
sqrt = _Function("sqrt", "The square root, defined for x >= 0.")
exp = _Function("exp", "The exponential.")
log = _Function("log", "The natural logarithm, defined for x > 0.")
log10 = _Function("log10", "The logarithm in base 10, defined for x > 0.")
sin = _Function("sin", "The sine of an angle in radians.")
cos = _Function("cos", "The cosine of an angle in radians.")
tan = _Function("tan", "The tangent, defined where the cosine is not 0.")
asin = _Function("asin", "The inverse sine, defined for -1 <= x <= 1.")
acos = _Function("acos", "The inverse cosine, defined for -1 <= x <= 1.")
atan = _Function("atan", "The inverse tangent.")
sinh = _Function("sinh", "The hyperbolic sine.")
cosh = _Function("cosh", "The hyperbolic cosine.")
tanh = _Function("tanh", "The hyperbolic tangent.")
asinh = _Function("asinh", "The inverse hyperbolic sine.")
acosh = _Function("acosh", "The inverse hyperbolic cosine, defined for x >= 1.")
atanh = _Function("atanh", "The inverse hyperbolic tangent, defined for -1 < x < 1.")
erf = _Function("erf", "The error function.")
floor = _Function("floor", "The greatest integer that is at most x.")
ceil = _Function("ceil", "The least integer that is at least x.")
sign = _Function("sign", "-1, 0 or 1.")


@overload
def atan2(y: Interval, x: Interval | Number, /) -> Interval: ...
@overload
def atan2(y: Number, x: Interval, /) -> Interval: ...
@overload
def atan2(y: Operand, x: Operand, /) -> Expr: ...
@overload
def atan2(y: Nested, x: Nested, /) -> Any: ...
def atan2(y: Any, x: Any, /) -> Any:
    """The angle of the point (x, y), above -pi and at most pi. It is undefined at the origin."""
    if isinstance(y, Interval) or isinstance(x, Interval):
        return _kernel.interval.atan2(_as_interval(y), _as_interval(x))
    return broadcast(partial(apply, "atan2"), y, x)


@overload
def min(*terms: Interval) -> Interval: ...
@overload
def min(*terms: Nested) -> Expr: ...
def min(*terms: Any) -> Any:
    """The least of all the terms, given one by one or in arrays and lists."""
    return _extremum("min", list(flatten(terms)))


@overload
def max(*terms: Interval) -> Interval: ...
@overload
def max(*terms: Nested) -> Expr: ...
def max(*terms: Any) -> Any:
    """The greatest of all the terms, given one by one or in arrays and lists."""
    return _extremum("max", list(flatten(terms)))


def _extremum(name: str, terms: list[Any]) -> Any:
    if not terms:
        raise InputError(f"{name}() needs at least one term")
    if any(isinstance(term, Interval) for term in terms):
        return reduce(getattr(_kernel.interval, name), map(_as_interval, terms))
    return apply(name, *terms) if len(terms) > 1 else as_expr(terms[0])


def _as_interval(term: Interval | float) -> Interval:
    return term if isinstance(term, Interval) else Interval(term)
