"""Numbers and expressions in Minibex, the language of Ibex."""

import struct
from collections import Counter
from collections.abc import Mapping, Sequence

from ...experiments.peer import UnsupportedError
from ...model.expression import Constant, Expr, Variable
from ...model.numbers import LARGEST_INTEGER, Exact, enclose
from ...model.ranges import IntegerRanges
from ...model.walk import bottom_up

_DEEPEST = 50  # brackets, well within the parser's stack
_LARGEST_POWER = 2**31 - 1  # Ibex holds a whole exponent in an int


def number(value: Exact) -> str:
    """Ibex rounds a decimal to one double, but it encloses a quotient. The last resort is two doubles, bit by bit."""
    if value < 0:
        return f"(-{number(-value)})"
    if max(value.numerator, value.denominator) <= LARGEST_INTEGER:
        return str(value) if value.denominator == 1 else f"({value})"
    return "[{},{}]".format(
        *("oo" if end == float("inf") else f"#{struct.pack('>d', end).hex()}" for end in enclose(value))
    )


def write(roots: Sequence[Expr], names: Mapping[Variable, str]) -> tuple[list[str], list[str]]:
    """Assignments that name the shared and the deep parts, and the text of each root."""
    nodes = list(bottom_up(roots))
    uses = Counter([*roots, *(arg for node in nodes for arg in node.args)])
    assignments: list[str] = []
    texts: dict[Expr, str] = {}
    depths: dict[Expr, int] = {}
    for node in nodes:
        text = names[node] if isinstance(node, Variable) else _text(node, [texts[arg] for arg in node.args])
        depth = 1 + max((depths[arg] for arg in node.args), default=0)
        if node.args and (uses[node] > 1 or depth > _DEEPEST):
            assignments.append(f"t{len(assignments)} = {text};")
            text, depth = f"t{len(assignments) - 1}", 0
        texts[node], depths[node] = text, depth
    return assignments, [texts[root] for root in roots]


def _text(node: Expr, args: list[str]) -> str:
    if isinstance(node, Constant):
        return number(node.value)
    match node.op:
        case "pi":
            return "pi"
        case "+":
            while len(args) > _DEEPEST:  # Ibex recurses along a sum
                args = [f"({'+'.join(args[k : k + _DEEPEST])})" for k in range(0, len(args), _DEEPEST)]
            return f"({'+'.join(args)})"
        case "-" | "*" | "/":
            return f"({node.op.join(args)})"
        case "neg":
            return f"(-{args[0]})"
        case "**":
            return _power(node, *args)
        case "log":
            return f"ln({args[0]})"
        case "log10":
            return f"(ln({args[0]})/ln(10))"
        case "floor" | "ceil" | "sign" | "//" | "%" | "atan2" | "erf":
            raise UnsupportedError(f"{node.op} is not translated for Ibex, as {node} needs")
    return f"{node.op}({','.join(args)})"


def _power(node: Expr, base: str, exponent: str) -> str:
    """Unless the exponent is a whole constant, Ibex takes a^b for exp(b ln a), which needs a > 0."""
    lower, upper = node.args
    if isinstance(upper, Constant) and upper.is_integer:
        if abs(int(upper.value)) > _LARGEST_POWER:
            raise UnsupportedError(f"the exponent of {node} is too large for Ibex")
        if upper.value == 0:  # Ibex loses solutions through a^0
            return f"(0*{base}+1)"
        return f"({base}^{exponent})" if upper.value > 0 else f"(1/{base}^{number(-upper.value)})"
    if isinstance(upper, Constant) and upper.value * 2 == 1:
        return f"sqrt({base})"
    least = _least(lower)
    if upper.is_integer and least < 0:
        raise UnsupportedError(f"in {node}, Ibex cannot raise a base that may be negative to a variable whole power")
    # The sliver keeps a base of exactly 0 within reach of the logarithm.
    return f"exp({exponent}*ln({base}{'' if least > 0 else '+[0,1e-300]'}))"


def _least(expr: Expr) -> float | Exact:
    if isinstance(expr, Constant):
        return expr.value
    if isinstance(expr, Variable) and expr.lo is not None:
        return expr.lo
    return IntegerRanges().of(expr)[0]
