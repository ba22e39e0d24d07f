"""Whether an expression has a value at every point."""

from .expression import DIVISIONS, STEPS, Constant, Expr
from .sparse import has_parts
from .walk import bottom_up

_ALWAYS_DEFINED = frozenset(
    {"variable", "constant", "pi", "+", "-", "*", "neg", "abs", "min", "max", "exp", "sin", "cos", "atan"}
    | {"sinh", "cosh", "tanh", "asinh", "erf"}
)


def is_total(*exprs: Expr) -> bool:
    """Whether plain arithmetic is certainly defined at every point."""
    return all(map(_is_total_step, bottom_up(exprs, enter=has_parts)))


def _is_total_step(node: Expr) -> bool:
    if node.op in (*STEPS, "//", "%") and not node.is_exact:
        return False  # on reals it is not plain, since it has yet to be named
    if node.op not in (*DIVISIONS, "**"):
        return node.op in _ALWAYS_DEFINED or node.op in STEPS
    last = node.args[1]
    if node.op in DIVISIONS:
        return isinstance(last, Constant) and last.value != 0
    return node.is_integer or (isinstance(last, Constant) and last.is_integer and last.value >= 0)
