"""Comparisons, and the base class of all constraints."""

from __future__ import annotations

import operator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NoReturn

from .expression import Constant, Expr, Operand, as_expr, common_owner, draft_of
from .numbers import Exact, magnitude

TOLERANCE = Fraction(1, 10**6)
STRICT = frozenset({"<", ">", "!="})
NEGATED = {"==": "!=", "!=": "==", "<=": ">", ">": "<=", ">=": "<", "<": ">="}
RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Constraint(Expr):
    """A statement about its `args`, false wherever one of them is undefined. As a term it is 1 or 0."""

    name: str

    def _has_simple_parts(self) -> bool:
        return False

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"the constraint {self} is neither true nor false until the model is solved. To require it, write "
            "model.add(x == y). For and, or and not, write &, | and ~ with brackets, as in (x < 1) | ~(y == 2); for "
            "if, use hybrid.implies or hybrid.if_then_else. For 0 <= x <= 1, write model.add(0 <= x, x <= 1). For min "
            "and max, use hybrid.min and hybrid.max. To ask whether two variables are the same one, write x is y."
        )


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Comparison(Constraint):
    """`left op right`, where `op` is one of ==, !=, <=, <, >= and >."""

    @property
    def left(self) -> Expr:
        return self.args[0]

    @property
    def right(self) -> Expr:
        return self.args[1]

    @property
    def scale(self) -> Exact:
        """max(1, |limit|), which multiplies every tolerance. The limit is the side that is a number, else 0."""
        scale: Exact = 1
        for side in self.args:
            if type(side) is Constant and (size := magnitude(side.value)) > scale:
                scale = size
        return scale

    @property
    def is_tolerant(self) -> bool:
        """Whether the checker lets it miss a little, and the slack widens it."""
        return not self.is_exact and self.op not in STRICT


_Draft = draft_of(Comparison)


def compare(op: str, left: Operand, right: Operand, name: str = "") -> Comparison:
    a, b = args = as_expr(left), as_expr(right)
    made = _Draft()
    made.op, made.args, made.name = op, args, name
    made.owner = a.owner if b.owner is None or b.owner is a.owner else common_owner(args)
    made.is_integer, made.is_exact, made._is_simple = True, a.is_exact and b.is_exact, False
    made.computed_float = b.computed_float if a.computed_float is None else a.computed_float
    made.__class__ = Comparison
    return made  # type: ignore[no-any-return]


def named(constraint: Constraint, name: str) -> Constraint:
    """A copy under that name."""
    if type(constraint) is Comparison:
        made = _Draft()
        made.op, made.args, made.name = constraint.op, constraint.args, name
        made.owner, made.computed_float = constraint.owner, constraint.computed_float
        made.is_integer, made.is_exact, made._is_simple = constraint.is_integer, constraint.is_exact, False
        made.__class__ = Comparison
        return made  # type: ignore[no-any-return]
    return replace(constraint, name=name)
