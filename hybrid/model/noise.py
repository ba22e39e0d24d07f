"""The noise in a computed number such as 1.1 * 900, which a comparison of discrete variables may miss by."""

from fractions import Fraction

from .constraints import Comparison
from .expression import Constant, Expr, Variable, apply, constant, total
from .linear import is_linear_step
from .numbers import magnitude
from .walk import bottom_up, variables_of

NOISE = Fraction(1, 10**13)  # of the size of the terms


def is_noisy(comparison: Comparison) -> bool:
    """Whether it holds a computed number and no real variable, whose tolerance would cover that."""
    if comparison.computed_float is None:
        return False
    return comparison.is_exact or all(variable.is_discrete for variable in variables_of(comparison))


def size_of_terms(comparison: Comparison) -> Expr:
    """The sum of the absolute values of both sides' terms, with their sums and products multiplied out."""
    sizes: dict[Expr, Expr] = {}
    for node in bottom_up(comparison.args, enter=_is_multiplied_out):
        if isinstance(node, Constant):
            sizes[node] = constant(magnitude(node.value))
        elif not _is_multiplied_out(node):
            is_nonnegative = isinstance(node, Variable) and node.lo is not None and node.lo >= 0
            sizes[node] = node if is_nonnegative else abs(node)
        else:
            parts = [sizes[arg] for arg in node.args]
            sizes[node] = apply(node.op, *parts) if node.op in ("*", "/") else total(parts)
    return sizes[comparison.left] + sizes[comparison.right]


def _is_multiplied_out(node: Expr) -> bool:
    return node.op == "*" or is_linear_step(node)
