"""Immutable expressions. An expression points to its arguments, so a shared part is stored once (a DAG)."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import numpy as np

from ..base.errors import InputError
from .numbers import NUMBER_TYPES, Exact, Number, exact, looks_computed, typed, whole_if_possible

if TYPE_CHECKING:
    from .constraints import Comparison, Constraint

FUNCTIONS = (
    *("sqrt", "exp", "log", "log10"),
    *("sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
    "erf",
)
STEPS = ("floor", "ceil", "sign")  # of one argument too, but integer-valued, and rational
DIVISIONS = ("/", "//", "%")  # undefined where the second argument is 0
_IRRATIONAL = frozenset({*FUNCTIONS, "atan2"})
_KEEP_INTEGERS = frozenset({"+", "-", "*", "%", "neg", "abs", "min", "max"})
_MAKE_INTEGERS = frozenset({*STEPS, "//"})
_NOT_SIMPLE = frozenset({*STEPS, "//", "%", "atan2", "element"})
_FOLDED: dict[str, Callable[..., Exact]] = {
    "+": lambda *terms: sum(terms),
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "//": operator.floordiv,
    "%": operator.mod,
    "neg": operator.neg,
    "floor": math.floor,
    "ceil": math.ceil,
    "sign": lambda value: (value > 0) - (value < 0),
}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Expr:
    """The operation `op` applied to `args`."""

    op: str
    args: tuple[Expr, ...]
    owner: object  # the model of its variables, or None if it has none
    is_integer: bool  # whole wherever it is defined
    is_exact: bool  # rational in discrete variables, so that fractions can evaluate it
    computed_float: Exact | None = field(init=False)  # the first constant in it that looks like a rounded result
    _is_simple: bool = field(init=False)  # it holds no constraint, no element, and no operation that may jump

    __hash__ = object.__hash__

    def __post_init__(self) -> None:
        found = None
        for arg in self.args:
            if (found := arg.computed_float) is not None:
                break
        object.__setattr__(self, "computed_float", found)
        object.__setattr__(self, "_is_simple", self._has_simple_parts())

    def _has_simple_parts(self) -> bool:
        return self.op not in _NOT_SIMPLE and all(arg._is_simple for arg in self.args)

    def __add__(self, other: Operand) -> Expr:
        return _combine("+", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return _combine("+", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return _combine("-", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return _combine("-", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return _combine("*", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _combine("*", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return _combine("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return _combine("/", other, self)

    def __floordiv__(self, other: Operand) -> Expr:
        return _combine("//", self, other)

    def __rfloordiv__(self, other: Operand) -> Expr:
        return _combine("//", other, self)

    def __mod__(self, other: Operand) -> Expr:
        return _combine("%", self, other)

    def __rmod__(self, other: Operand) -> Expr:
        return _combine("%", other, self)

    def __divmod__(self, other: Operand) -> tuple[Expr, Expr]:
        return self // other, self % other

    def __rdivmod__(self, other: Operand) -> tuple[Expr, Expr]:
        return other // self, other % self

    def __pow__(self, other: Operand) -> Expr:
        return _combine("**", self, other)

    def __rpow__(self, other: Operand) -> Expr:
        return _combine("**", other, self)

    def __neg__(self) -> Expr:
        return apply("neg", self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return apply("abs", self)

    def __floor__(self) -> Expr:
        return apply("floor", self)

    def __ceil__(self) -> Expr:
        return apply("ceil", self)

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return _compare("==", self, other)

    def __ne__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return _compare("!=", self, other)

    def __le__(self, other: Operand) -> Comparison:
        return _compare("<=", self, other)

    def __lt__(self, other: Operand) -> Comparison:
        return _compare("<", self, other)

    def __ge__(self, other: Operand) -> Comparison:
        return _compare(">=", self, other)

    def __gt__(self, other: Operand) -> Comparison:
        return _compare(">", self, other)

    def __and__(self, other: Expr | bool) -> Constraint:
        return _connect("and", self, other)

    def __rand__(self, other: Expr | bool) -> Constraint:
        return _connect("and", other, self)

    def __or__(self, other: Expr | bool) -> Constraint:
        return _connect("or", self, other)

    def __ror__(self, other: Expr | bool) -> Constraint:
        return _connect("or", other, self)

    def __invert__(self) -> Constraint:
        from .logic import negation

        return negation(self)

    def __bool__(self) -> NoReturn:
        raise TypeError(f"{self} has no value until the model is solved: read it from a result, as in result[x]")

    def __float__(self) -> NoReturn:
        raise TypeError(
            f"{self} is not a number: write hybrid.sin(x) rather than math.sin(x), and result[x] for a solved value"
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        from .array import apply_ufunc

        return apply_ufunc(ufunc, method, inputs, options)

    def __reduce__(self) -> tuple[Any, ...] | str:
        from .pickling import recipe

        return recipe(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Expr:
        from .pickling import deep_copy

        return deep_copy(self, memo)

    def __repr__(self) -> str:
        from .text import describe

        return describe(self)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Constant(Expr):
    value: Exact
    looks_computed: bool

    def __post_init__(self) -> None:
        object.__setattr__(self, "computed_float", self.value if self.looks_computed else None)
        object.__setattr__(self, "_is_simple", True)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Variable(Expr):
    """An unknown between `lo` and `hi` (None where there is no bound), and among `values` if they are listed."""

    name: str
    kind: str  # "real", "integer" or "boolean"
    lo: Exact | None
    hi: Exact | None
    values: tuple[Exact, ...] | None
    # (relative, absolute), in place of the precision. As in RealPaver, [a, b] is narrow enough when
    # b - a <= max(relative * max(|a|, |b|), absolute) with a and b finite, or when no double lies between them.
    tolerance: tuple[float, float] | None = None

    @property
    def is_discrete(self) -> bool:
        return self.is_exact


Operand: TypeAlias = Expr | Number

pi = Expr("pi", (), None, False, False)


def draft_of(kind: type[Expr]) -> Any:
    """A subclass whose fields can be assigned, which fills a node three times as fast as a frozen class's `__init__`.

    Setting the `__class__` of a filled draft to `kind` freezes it.
    """
    members = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__, "__init__": object.__init__}
    return type(f"Draft{kind.__name__}", (kind,), {"__slots__": (), "__new__": object.__new__, **members})


_DraftExpr, _DraftConstant, _DraftVariable = map(draft_of, (Expr, Constant, Variable))


def constant(number: Number) -> Constant:
    if type(number) is int:
        return exact_constant(number, False)
    if isinstance(number, float) and math.isfinite(number):
        return exact_constant(*typed(float(number)))
    return exact_constant(exact(number), looks_computed(number))


def exact_constant(value: Exact, is_computed: bool) -> Constant:
    made = _DraftConstant()
    made.op, made.args, made.owner = "constant", (), None
    made.is_integer, made.is_exact, made._is_simple = type(value) is int, True, True
    made.value, made.looks_computed, made.computed_float = value, is_computed, value if is_computed else None
    made.__class__ = Constant
    return made  # type: ignore[no-any-return]


def variable(
    owner: object, name: str, kind: str, lo: Exact | None, hi: Exact | None, values: tuple[Exact, ...] | None = None
) -> Variable:
    whole = kind != "real" or (values is not None and all(isinstance(value, int) for value in values))
    made = _DraftVariable()
    made.op, made.args, made.owner = "variable", (), owner
    made.is_integer, made.is_exact, made._is_simple = whole, whole or values is not None, True
    made.name, made.kind, made.values = name, kind, values
    made.lo, made.hi = lo, hi
    made.computed_float = made.tolerance = None
    made.__class__ = Variable
    return made  # type: ignore[no-any-return]


def as_expr(operand: Operand) -> Expr:
    if isinstance(operand, Expr):
        return operand
    if isinstance(operand, NUMBER_TYPES):
        return constant(operand)
    raise TypeError(f"expected a variable, an expression or a number, got {operand!r}")


def apply(op: str, *operands: Operand) -> Expr:
    """Build one node. Only exact arithmetic on constants is folded: the rest stays as it was written."""
    return operation(op, tuple(map(as_expr, operands)))


def operation(op: str, args: tuple[Expr, ...]) -> Expr:
    """`apply`, for arguments that are expressions already. A reader spends most of its time here."""
    owner = computed = None
    is_integer, is_exact, is_simple = True, op not in _IRRATIONAL, op not in _NOT_SIMPLE
    for arg in args:
        if arg.owner is not owner and arg.owner is not None:
            owner = arg.owner if owner is None else common_owner(args)
        if computed is None:
            computed = arg.computed_float
        is_integer, is_exact = is_integer and arg.is_integer, is_exact and arg.is_exact
        is_simple = is_simple and arg._is_simple
    if owner is None and (folded := _fold(op, args)) is not None:
        return folded
    made = _DraftExpr()
    made.op, made.args, made.owner = op, args, owner
    made.computed_float, made._is_simple = computed, is_simple
    if op == "**":
        made.is_integer, made.is_exact = is_integer and _is_known_nonnegative(args[1]), is_exact and args[1].is_integer
    else:
        made.is_integer, made.is_exact = op in _MAKE_INTEGERS or (is_integer and op in _KEEP_INTEGERS), is_exact
    made.__class__ = Expr
    return made  # type: ignore[no-any-return]


def total(terms: Iterable[Operand]) -> Expr:
    """The sum of any number of terms, as one node."""
    listed = list(terms)
    return as_expr(listed[0]) if len(listed) == 1 else operation("+", tuple(map(as_expr, listed)))


def common_owner(args: Sequence[Expr]) -> object:
    first = None
    for arg in args:
        if arg.owner is None:
            continue
        if first is None:
            first = arg
        elif arg.owner is not first.owner:
            raise InputError(
                f"{first} and {arg} belong to different models: create both on one model, with its real() or integer()"
            )
    return None if first is None else first.owner


def _fold(op: str, args: tuple[Expr, ...]) -> Constant | None:
    constants = [arg for arg in args if isinstance(arg, Constant)]
    if op not in _FOLDED or len(constants) < len(args) or (op in DIVISIONS and constants[1].value == 0):
        return None
    value = whole_if_possible(_FOLDED[op](*(arg.value for arg in constants)))
    return exact_constant(value, any(c.looks_computed for c in constants))


def _is_known_nonnegative(expr: Expr) -> bool:
    if expr.op == "%":
        expr = expr.args[1]  # whose sign it has
    if isinstance(expr, Variable):
        return expr.lo is not None and expr.lo >= 0
    return expr.value >= 0 if isinstance(expr, Constant) else expr.op == "abs"


def _combine(op: str, left: Operand, right: Operand) -> Expr:
    if isinstance(left, _PLAIN) and isinstance(right, _PLAIN):
        first = left if isinstance(left, Expr) else constant(left)
        return operation(op, (first, right if isinstance(right, Expr) else constant(right)))
    node: Expr = _broadcast(apply, op, left, right)
    return node


def _compare(op: str, left: Operand, right: Operand) -> Comparison:
    if isinstance(right, _PLAIN):
        return _comparer()(op, left, right)
    comparison: Comparison = _broadcast(_comparer(), op, left, right)
    if comparison is NotImplemented and op in ("==", "!="):
        # Python would go on to compare identities, and a model takes the resulting False for a constraint.
        raise TypeError(f"{left} can be compared with an expression or a number, not with {right!r}")
    return comparison


@cache
def _comparer() -> Callable[[str, Operand, Operand], Comparison]:
    from .constraints import compare

    return compare


def _connect(op: str, left: Expr | bool, right: Expr | bool) -> Constraint:
    from .array import broadcast
    from .logic import all_of, any_of

    constraint: Constraint = broadcast(all_of if op == "and" else any_of, left, right)
    return constraint


def _broadcast(build: Callable[[str, Operand, Operand], Expr], op: str, left: Any, right: Any) -> Any:
    if isinstance(left, _SCALARS) and isinstance(right, _SCALARS):
        return build(op, left, right)
    if isinstance(left, _ARRAYS) or isinstance(right, _ARRAYS):
        from .array import elementwise

        return elementwise(lambda a, b: build(op, a, b), left, right)
    return NotImplemented


_PLAIN = (Expr, int, float)
_SCALARS = (Expr, *NUMBER_TYPES)
_ARRAYS = (np.ndarray, list, tuple, range)
