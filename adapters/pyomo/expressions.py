"""Pyomo's expressions, numeric and logical, as ours."""

import math
import operator
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from pyomo.core import value

from ...base.errors import InputError
from ...formats.building import extremum, truth
from ...model.constraints import Constraint, compare
from ...model.element import if_then_else, select
from ...model.expression import FUNCTIONS, Expr, apply, as_expr, total
from ...model.globals.all_different import all_different
from ...model.logic import all_of, any_of, implies


def _counted(op: str, limit: Expr, *statements: Expr) -> Expr:
    return compare(op, total(map(truth, statements)), limit)


def _equivalent(a: Expr, b: Expr) -> Constraint:
    both: Constraint = if_then_else(truth(a), truth(b), ~truth(b))
    return both


# By the name of Pyomo's class, so that a version which lacks one of them still loads.
_BUILDERS: dict[str, Callable[..., Expr]] = {
    "SumExpression": lambda *terms: total(terms),
    "ProductExpression": operator.mul,
    "DivisionExpression": operator.truediv,
    "PowExpression": operator.pow,
    "NegationExpression": operator.neg,
    "AbsExpression": abs,
    "MinExpression": partial(extremum, "min"),
    "MaxExpression": partial(extremum, "max"),
    "Expr_ifExpression": lambda condition, then, otherwise: select(truth(condition), [otherwise, then]),
    "EqualityExpression": operator.eq,
    "NotEqualExpression": operator.ne,
    "NotExpression": lambda statement: ~truth(statement),
    "AndExpression": lambda *statements: all_of(map(truth, statements)),
    "OrExpression": lambda *statements: any_of(map(truth, statements)),
    "ImplicationExpression": lambda condition, consequence: implies(truth(condition), truth(consequence)),
    "EquivalenceExpression": _equivalent,
    "XorExpression": lambda a, b: _equivalent(a, ~truth(b)),
    "ExactlyExpression": partial(_counted, "=="),
    "AtMostExpression": partial(_counted, "<="),
    "AtLeastExpression": partial(_counted, ">="),
    "CountIfExpression": lambda *statements: total(map(truth, statements)),
    "AllDifferentExpression": all_different,
}
_SPECIAL = ("InequalityExpression", "RangedExpression", "UnaryFunctionExpression")

_Side = Expr | float | None  # a limit may be infinite, or missing


class Translator:
    def __init__(self, variable: Callable[[Any], Expr]) -> None:
        self._variable = variable
        self._known: dict[int, tuple[Any, _Side]] = {}  # by id; holding Pyomo's node keeps that from being reused

    def forget(self) -> None:
        """Parameters and named expressions may change between two uses."""
        self._known.clear()

    def expression(self, root: Any) -> Expr:
        known, stack = self._known, [root]
        while stack:
            node = stack.pop()
            if id(node) in known:
                continue
            if not getattr(node, "is_expression_type", bool)():
                known[id(node)] = node, self._leaf(node)
            elif missing := [arg for arg in node.args if id(arg) not in known]:
                stack += [node, *reversed(missing)]
            else:
                known[id(node)] = node, self._combined(node, [known[id(arg)][1] for arg in node.args])
        return _finite(known[id(root)][1])

    def _leaf(self, leaf: Any) -> _Side:
        if getattr(leaf, "is_variable_type", bool)():
            return self._variable(leaf)
        if leaf is None or isinstance(leaf, str):
            return None  # for the operation above it to refuse
        if getattr(leaf, "is_indexed", bool)():
            raise InputError(f"{leaf.name} has a variable as an index: use hybrid.element on the translated model")
        if (number := value(leaf, exception=False)) is None:
            raise InputError(f"the parameter {leaf} has no value")
        return number if isinstance(number, float) and math.isinf(number) else as_expr(number)

    def _combined(self, node: Any, sides: list[_Side]) -> _Side:
        if node.is_named_expression_type():
            if sides[0] is None:
                raise InputError(f"the expression {node.name} is empty")
            return sides[0]
        kind = _kind(node.__class__)
        if kind == "InequalityExpression":
            return _ordered(sides[0], sides[1], node.strict)
        if kind == "RangedExpression":
            return all_of(map(_ordered, sides, sides[1:], node.strict))
        if kind in _BUILDERS:
            return _BUILDERS[kind](*map(_finite, sides))
        name = node.getname()
        if kind == "UnaryFunctionExpression" and name in (*FUNCTIONS, "floor", "ceil"):
            return apply(name, _finite(sides[0]))
        raise InputError(f"{name} ({type(node).__name__}) is not supported")


@cache
def _kind(node_type: type) -> str | None:
    return next((base.__name__ for base in node_type.__mro__ if base.__name__ in (*_BUILDERS, *_SPECIAL)), None)


def _finite(side: _Side) -> Expr:
    if side is None:
        raise InputError("a term is not a number")
    return as_expr(side)


def _ordered(low: _Side, high: _Side, is_strict: bool) -> Constraint:
    if isinstance(low, Expr) and isinstance(high, Expr):
        return compare("<" if is_strict else "<=", low, high)
    return all_of(not ((isinstance(low, float) and low > 0) or (isinstance(high, float) and high < 0)))
