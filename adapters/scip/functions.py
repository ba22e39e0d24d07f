"""Where each function is defined, and how those that SCIP lacks are said with those that it has."""

from collections.abc import Callable
from fractions import Fraction

from ..._kernel import Interval
from ...model.constraints import Comparison
from ...model.expression import DIVISIONS, Constant, Expr, apply

_MODERATE = 8  # exp(2 x) is still far from what SCIP takes for infinite


def conditions(node: Expr) -> list[Comparison]:
    """What must hold for the node to be defined, given that its arguments are."""
    match node.op, node.args:
        case "/" | "//" | "%", (_, divisor):
            return [divisor != 0]
        case "atan2", (y, x):
            return [abs(y) + abs(x) > 0]
        case "sqrt", (x,):
            return [x >= 0]
        case "log" | "log10", (x,):
            return [x > 0]
        case "asin" | "acos", (x,):
            return [x >= -1, x <= 1]
        case "acosh", (x,):
            return [x >= 1]
        case "atanh", (x,):
            return [x > -1, x < 1]
        case "tan", (x,):
            return [apply("cos", x) != 0]
        case "**", (x, Constant(value=power)):
            if power.denominator == 1:
                return [x != 0] if power < 0 else []
            return [x > 0 if power < 0 else x >= 0]
        case "**", (x, power) if power.is_integer:
            return [apply("max", abs(x), power + 1) > 0]
        case "**", (x, power):
            return [x >= 0, apply("max", x, power) > 0]
    return []


def harmless(node: Expr) -> tuple[int, int]:
    """The position of an argument, and a value for it at which the node is defined whatever the other one is."""
    return int(node.op in DIVISIONS), int(node.op != "atanh")


def identity(op: str, x: Expr, range_of: Callable[[Expr], Interval]) -> Expr | None:
    """`op(x)` in closed form. None if SCIP has the function, or if it has no good one."""
    match op:
        case "tan":
            return apply("sin", x) / apply("cos", x)
        case "log10":
            return apply("log", x) / apply("log", 10)
        case "sinh":
            return (apply("exp", x) - apply("exp", -x)) / 2
        case "cosh":
            return (apply("exp", x) + apply("exp", -x)) / 2
        case "tanh" if range_of(x).hi <= _MODERATE:
            return 1 - 2 / (apply("exp", 2 * x) + 1)
        case "tanh" if range_of(x).lo >= -_MODERATE:
            return 2 / (apply("exp", -2 * x) + 1) - 1
        case "tanh":
            # One of the two exponentials is 1, so nothing overflows.
            rising, falling = apply("exp", x - abs(x)), apply("exp", -x - abs(x))
            return (rising - falling) / (1 + apply("exp", -2 * abs(x)))
        case "acosh":
            return apply("log", x + apply("sqrt", x**2 - 1))
        case "atanh":
            return Fraction(1, 2) * (apply("log", 1 + x) - apply("log", 1 - x))
    return None


INVERSES = {"asin": "sin", "acos": "cos", "atan": "tan", "asinh": "sinh"}


def inverse_equation(op: str, x: Expr, result: Expr) -> Comparison:
    """Says that `result` is `op(x)`, if it is kept within the function's range."""
    if op == "atan":
        return apply("sin", result) == x * apply("cos", result)
    return apply(INVERSES[op], result) == x
