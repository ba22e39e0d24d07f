"""Rewrites any term with the operators of the language, on the same variables.

A truth value becomes arithmetic on signs. Arithmetic on an undefined term is undefined, whereas a comparison with one
is merely false. So under a truth value each term has a stand-in that is defined everywhere, and a flag for where the
term itself is.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import NamedTuple

from ...base.errors import InputError
from ...model.constraints import Comparison, Constraint
from ...model.expression import Constant, Expr, Variable, apply, constant
from ...model.globals.base import GlobalConstraint
from ...model.ranges import IntegerRanges
from ...model.walk import bottom_up
from .terms import Terms, may_be_undefined
from .tokens import ARITIES

ZERO, ONE, _TWO, _TEN = map(constant, (0, 1, 2, 10))
_OPERATORS = frozenset({"+", "-", "*", "/", "**", "neg", *ARITIES})


class _StandIn(NamedTuple):
    value: Expr  # equal to the term where that is defined
    is_defined: Expr  # 1 or 0


class Lowering:
    def __init__(self, terms: Terms) -> None:
        self.node = terms.node  # the reader's own, so that constants fold as they will when the file is read
        self._ranges = IntegerRanges()
        self._terms: dict[Expr, Expr] = {}
        self._stand_ins: dict[Expr, _StandIn] = {}

    def term(self, expr: Expr) -> Expr:
        """An expression with the same value, undefined at the same points."""
        for node in bottom_up([expr], known=self._terms, enter=lambda node: not _is_chosen(node)):
            if _is_chosen(node):
                value, is_defined = self._stand_in(node)
                made = value if is_defined is ONE else self.node("*", value, self.sign(self.node("/", ONE, is_defined)))
            else:
                made = self._spelled(node, [self._terms[arg] for arg in node.args], self.node)
            self._terms[node] = made
        return self._terms[expr]

    def is_defined(self, *exprs: Expr) -> Expr:
        """1 where all of them are, and else 0. It is ONE itself if they always are."""
        return self._all(self._stand_in(expr).is_defined for expr in exprs)

    def sign(self, arg: Expr) -> Expr:
        return (
            self.node("sgn", arg) if isinstance(arg, Constant) else Expr("sgn", (arg,), arg.owner, True, arg.is_exact)
        )

    def difference(self, left: Expr, right: Expr) -> Expr:
        if isinstance(right, Constant) and right.value == 0:
            return left
        return (
            self.node("neg", right) if isinstance(left, Constant) and left.value == 0 else self.node("-", left, right)
        )

    def _stand_in(self, expr: Expr) -> _StandIn:
        known = self._stand_ins
        for node in bottom_up([expr], known=known):
            values, flags = [known[arg].value for arg in node.args], [known[arg].is_defined for arg in node.args]
            if isinstance(node, Constraint):
                known[node] = _StandIn(self._all([*flags, self._truth(node, values)]), ONE)
            elif node.op == "element":
                known[node] = self._element(values, flags)
            else:
                value = self._spelled(node, values, partial(self._guarded, flags))
                known[node] = _StandIn(value, self._all(flags))
        return known[expr]

    def _spelled(self, node: Expr, args: list[Expr], make: Callable[..., Expr]) -> Expr:
        match node.op:
            case "sign":
                return self.sign(args[0])
            case "floor":
                return self._floor(args[0], node, *self._ranges.of(node))
            case "ceil":
                lo, hi = self._ranges.of(node)
                return make("neg", self._floor(make("neg", args[0]), node, -hi, -lo))
            case "//" | "%":
                whole = self._floor(make("/", *args), node, *self._ranges.of(apply("//", *node.args)))
                return whole if node.op == "//" else make("-", args[0], make("*", args[1], whole))
        return _smooth(node, args, make)

    def _floor(self, term: Expr, node: Expr, lo: float, hi: float) -> Expr:
        """Digit by digit in base 2. There is at least one, so that it is undefined where the term is."""
        if math.isinf(hi - lo):
            raise InputError(f"the .rp language has no {node.op}, and can spell {node} only if bounds keep it finite")
        value: Expr = constant(int(lo))
        for digit in reversed(range(max(1, int(hi - lo).bit_length()))):
            weight = constant(1 << digit)
            is_set = self._holds(">=", term, self.node("+", value, weight))
            value = self.node("+", value, self.node("*", weight, is_set))
        return value

    def _truth(self, node: Constraint, values: list[Expr]) -> Expr:
        if isinstance(node, GlobalConstraint):
            return self._stand_in(node.expansion).value
        if isinstance(node, Comparison):
            return self._holds(node.op, *values)
        return (
            self._not(values[0]) if node.op == "not" else self._all(values) if node.op == "and" else self._any(values)
        )

    def _element(self, values: list[Expr], flags: list[Expr]) -> _StandIn:
        chosen = [self._holds("==", values[0], constant(k)) for k in range(len(values) - 1)]
        parts = [self.node("*", *pair) for pair in zip(chosen, values[1:], strict=True)]
        is_defined = self._any(map(self._all, zip(chosen, flags[1:], strict=True)))
        return _StandIn(self.node("+", *parts) if parts[1:] else parts[0], self._all([flags[0], is_defined]))

    def _guarded(self, flags: list[Expr], op: str, *args: Expr) -> Expr:
        """The operation, on harmless arguments where it would be undefined. Adds to `flags` where it is not."""
        node, holds, x, y = self.node, self._holds, args[0], args[-1]
        if not may_be_undefined(op, args):
            return node(op, *args)
        if op == "**" and y.is_integer:
            is_inside = self._any([holds("!=", x, ZERO), holds(">=", y, ZERO)])
        elif op == "**":
            is_inside = self._any([holds(">", x, ZERO), self._all([holds("==", x, ZERO), holds(">", y, ZERO)])])
        else:
            is_inside = holds({"sqrt": ">=", "log": ">"}.get(op, "!="), node("cos", y) if op == "tan" else y, ZERO)
        flags.append(is_inside)
        harmless = node("+", node("*", is_inside, x if op == "**" else y), self._not(is_inside))  # 1 outside
        return node(op, harmless, y) if op == "**" else node(op, *args[:-1], harmless)

    def _holds(self, op: str, left: Expr, right: Expr) -> Expr:
        if isinstance(left, Variable) and left.kind == "boolean" and isinstance(right, Constant) and op == "==":
            return left if right.value == 1 else self._not(left) if right.value == 0 else ZERO
        excess = self.difference(right, left) if op in ("<", ">=") else self.difference(left, right)
        step = self.node("min", ONE, excess) if excess.is_integer else self.sign(excess)
        if op in ("==", "!="):
            strictly = self.node("min", ONE, self.node("abs", excess)) if excess.is_integer else self.node("abs", step)
        else:
            strictly = self.node("max", ZERO, step)
        return strictly if op in ("<", ">", "!=") else self._not(strictly)

    def _not(self, flag: Expr) -> Expr:
        return self.node("-", ONE, flag)

    def _all(self, flags: Iterable[Expr]) -> Expr:
        unsure = [flag for flag in dict.fromkeys(flags) if not (isinstance(flag, Constant) and flag.value == 1)]
        return reduce(partial(self.node, "min"), unsure or [ONE])

    def _any(self, flags: Iterable[Expr]) -> Expr:
        return reduce(partial(self.node, "max"), dict.fromkeys(flags))


def _is_chosen(node: Expr) -> bool:
    """Whether it can have a value though an argument has none."""
    return isinstance(node, Constraint) or node.op == "element"


def _smooth(node: Expr, args: list[Expr], make: Callable[..., Expr]) -> Expr:
    if not args:
        return node
    x, y = args[0], args[-1]
    match node.op:
        case "min" | "max":
            return reduce(partial(make, node.op), args)
        case "log10":
            return make("/", make("log", x), make("log", _TEN))
        case "asinh" | "acosh":
            root = make("sqrt", make("+" if node.op == "asinh" else "-", make("**", x, _TWO), ONE))
            return make("log", make("+", x, root))
        case "atanh":
            return make("/", make("log", make("/", make("+", ONE, x), make("-", ONE, x))), _TWO)
        case "**" if y.is_integer != node.args[1].is_integer:  # which decides whether the base may be negative
            if not y.is_integer:
                raise InputError(f"the .rp language cannot tell that the exponent of {node} is whole")
            return make("**", x, make("*", y, make("exp", ZERO)))
        case "**" if isinstance(y, Constant) and y.is_integer and y.value < 0:  # RealPaver would take a logarithm
            return make("/", ONE, make("**", x, make("neg", y)))
    if node.op not in _OPERATORS:
        raise InputError(f"the .rp language has no {node.op}, which {node} needs")
    return make(node.op, *args)
