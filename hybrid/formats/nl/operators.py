"""The operator codes of the .nl format, and the expression that each one builds."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...base.errors import InputError
from ...model.constraints import Constraint, compare
from ...model.element import if_then_else, select
from ...model.expression import Constant, Expr, apply, constant, operation, total
from ...model.globals.all_different import all_different
from ...model.logic import all_of, any_of, negation
from ...model.ranges import IntegerRanges
from ..building import extremum, signed_power, truth, weighted_sum
from ..division import quotient, remainder


class Operator(NamedTuple):
    build: Callable[..., Expr]
    arity: int


LISTED = -1  # the arity of an operator whose next record gives the number of arguments
PAIRED = -2  # the same, where there are twice as many arguments

CODES = {
    **{"+": 0, "-": 1, "*": 2, "/": 3, "**": 5, "min": 11, "max": 12, "abs": 15, "neg": 16},
    **{"or": 20, "and": 21, "<": 22, "<=": 23, "==": 24, ">=": 28, ">": 29, "!=": 30, "not": 34, "if": 35},
    **{"tanh": 37, "tan": 38, "sqrt": 39, "sinh": 40, "sin": 41, "log10": 42, "log": 43, "exp": 44, "cosh": 45},
    **{"cos": 46, "atanh": 47, "atan": 49, "asinh": 50, "asin": 51, "acosh": 52, "acos": 53},
    **{"floor": 13, "ceil": 14, "atan2": 48, "sum": 54, "count": 59, "forall": 70, "exists": 71},
}


def _plain(op: str, *args: Expr) -> Expr:
    return operation(op, args)


def _is_number(node: Expr, value: int) -> bool:
    return isinstance(node, Constant) and node.value == value


def _conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if _is_number(then, 1) and _is_number(otherwise, 0):  # the only way to use a truth value as a number
        return truth(condition)
    if then.op == "/" and _is_number(then.args[1], 0):  # undefined, and no reason to call the other branch fractional
        return select(truth(condition), [otherwise])
    return select(truth(condition), [otherwise, then])


def _differs(left: Expr, right: Expr) -> Expr:
    return left if isinstance(left, Constraint) and _is_number(right, 0) else left != right


def _implication(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if isinstance(otherwise, Constant) and otherwise.value:  # how a plain implication is written
        return any_of(negation(truth(condition)), truth(then))
    both: Expr = if_then_else(truth(condition), truth(then), truth(otherwise))
    return both


def _piecewise_linear(*args: Expr) -> Expr:
    """Slopes and breakpoints in turn, then the argument. The term is continuous, and 0 at 0."""
    *listed, x = args
    numbers = [number.value for number in listed if isinstance(number, Constant)]
    slopes, breakpoints = numbers[::2], numbers[1::2]
    if len(numbers) < len(listed) or breakpoints != sorted(breakpoints):
        raise InputError("a piecewise-linear term needs numbers as slopes, and as breakpoints in rising order")
    bends = [(right - left, at) for (left, right), at in zip(pairwise(slopes), breakpoints, strict=True)]
    hinges = [(constant(bend), apply("max", x - at if at else x, 0)) for bend, at in bends]
    return weighted_sum(constant(sum(bend * min(at, 0) for bend, at in bends)), [(constant(slopes[0]), x), *hinges])


def _atan2(y: Expr, x: Expr, ranges: IntegerRanges) -> Expr:
    """As in C, it is 0 at the origin."""
    angle = apply("atan2", y, x)
    return select((x == 0) & (y == 0), [angle, 0]) if may_be_origin(y, x, ranges) else angle


def may_be_origin(y: Expr, x: Expr, ranges: IntegerRanges) -> bool:
    return 0 in ranges.enclosure(y) and 0 in ranges.enclosure(x)


_FUNCTIONS = ("abs", "neg", "floor", "ceil", "sqrt", "exp", "log", "log10")
_CIRCULAR = tuple(f"{arc}{name}{h}" for arc in ("", "a") for name in ("sin", "cos", "tan") for h in ("", "h"))
# atleast, atmost and exactly, then their negations. The limit is on the left, and a count on the right.
_COUNTING = {62: "<=", 63: ">=", 66: "==", 67: ">", 68: "<", 69: "!="}

OPERATORS = {
    **{CODES[op]: Operator(partial(_plain, op), 1) for op in (*_FUNCTIONS, *_CIRCULAR)},
    **{CODES[op]: Operator(partial(_plain, op), 2) for op in ("+", "-", "*", "/", "**")},
    **{CODES[op]: Operator(partial(extremum, op), LISTED) for op in ("min", "max")},
    **{CODES[op]: Operator(partial(compare, op), 2) for op in _COUNTING.values()},
    **{code: Operator(partial(compare, op), 2) for code, op in _COUNTING.items()},
    CODES["!="]: Operator(_differs, 2),
    CODES["or"]: Operator(lambda *args: any_of(map(truth, args)), 2),
    CODES["and"]: Operator(lambda *args: all_of(map(truth, args)), 2),
    CODES["exists"]: Operator(lambda *args: any_of(map(truth, args)), LISTED),
    CODES["forall"]: Operator(lambda *args: all_of(map(truth, args)), LISTED),
    CODES["not"]: Operator(lambda arg: negation(truth(arg)), 1),
    CODES["if"]: Operator(_conditional, 3),
    CODES["sum"]: Operator(lambda *terms: total(terms), LISTED),
    CODES["count"]: Operator(lambda *args: total(map(truth, args)), LISTED),
    6: Operator(lambda a, b: apply("max", a - b, 0), 2),  # less
    60: Operator(lambda value, *terms: total(term == value for term in terms), LISTED),  # numberof
    64: Operator(_piecewise_linear, PAIRED),
    72: Operator(_implication, 3),
    73: Operator(lambda a, b: _implication(a, b, negation(truth(b))), 2),  # if and only if
    74: Operator(all_different, LISTED),
    75: Operator(lambda *terms: negation(all_different(terms)), LISTED),
    76: Operator(partial(_plain, "**"), 2),  # with a constant exponent
    77: Operator(lambda base: base**2, 1),
    78: Operator(partial(_plain, "**"), 2),  # with a constant base
    79: Operator(lambda x: 1 / (1 + apply("exp", -x)), 1),  # logistic
    80: Operator(signed_power, 2),
}

# Each of these also takes `ranges`, those of the file's terms.
RANGED = {4: Operator(remainder, 2), CODES["atan2"]: Operator(_atan2, 2), 55: Operator(quotient, 2)}

# AMPL's names for the others, so that a refusal can say what it met.
UNSUPPORTED = {56: "precision", 57: "round", 58: "trunc", 61: "symbolic numberof", 65: "symbolic if-then-else"}
