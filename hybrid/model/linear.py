"""An expression read as a weighted sum of its nonlinear parts, in exact arithmetic."""

from dataclasses import dataclass
from fractions import Fraction

from ..base.checkpoint import checkpoint, paced
from ..base.errors import InputError
from .expression import Constant, Expr, Variable
from .numbers import Exact, bit_length, whole_if_possible
from .walk import bottom_up

WEIGHT_BITS = 1 << 18  # each operation on a fraction takes time quadratic in its length
_SHORT = 100  # nodes, for which the checkpoint of the walk is enough
_LONG_NUMBER = 256  # bits


@dataclass(slots=True)
class LinearForm:
    """`offset + sum(weight * term)`. A nonlinear term stays even at weight 0, because it may be undefined."""

    weights: dict[Expr, Exact]
    offset: Exact


def linear_form(expr: Expr, minus: Expr | None = None) -> LinearForm:
    """The form of `expr`, or of `expr - minus`."""
    if minus is None and isinstance(expr, Constant | Variable):  # most calls, since most arguments are
        return LinearForm({}, expr.value) if isinstance(expr, Constant) else LinearForm({expr: 1}, 0)
    roots = [expr] if minus is None else [expr, minus]
    order = list(bottom_up(roots, enter=is_linear_step))
    weight: dict[Expr, Exact] = dict.fromkeys(order, 0)
    weight[expr] = 1
    if minus is not None:
        weight[minus] -= 1
    # Weights flow from the top down, so a shared sum is expanded once however many paths reach it.
    is_long = len(order) > _SHORT
    for node in paced(reversed(order)) if is_long else reversed(order):
        if is_linear_step(node):
            own = weight.pop(node)
            for arg, factor in paced(_factors(node)) if is_long else _factors(node):
                share = own if factor == 1 else factor if own == 1 else _moderate(own * factor, expr)
                weight[arg] = _moderate(weight[arg] + share, expr) if weight[arg] else share
    form = LinearForm({}, 0)
    for node, own in paced(weight.items()) if is_long else weight.items():
        if isinstance(node, Constant):
            if own:
                form.offset = whole_if_possible(_moderate(form.offset + own * node.value, expr))
        elif own or not isinstance(node, Variable):
            form.weights[node] = whole_if_possible(own)
    return form


def is_linear_step(node: Expr) -> bool:
    """Whether the node is a sum or a constant multiple of its arguments."""
    if node.op == "*":
        return isinstance(node.args[0], Constant) or isinstance(node.args[1], Constant)
    if node.op == "/":
        return isinstance(node.args[1], Constant) and node.args[1].value != 0
    return node.op in ("+", "-", "neg")


def _moderate(weight: Exact, expr: Expr) -> Exact:
    if (bits := bit_length(weight)) > _LONG_NUMBER:
        checkpoint(bits // _LONG_NUMBER)
    if bits > WEIGHT_BITS:
        raise InputError(
            f"multiplied out, the constants in {expr} make a number longer than the limit of {WEIGHT_BITS:,} bits: "
            "round them, or let variables stand for parts of the expression"
        )
    return weight


def _factors(node: Expr) -> list[tuple[Expr, Exact]]:
    if node.op == "+":
        return [(arg, 1) for arg in node.args]
    if node.op == "neg":
        return [(node.args[0], -1)]
    left, right = node.args
    if node.op == "-":
        return [(left, 1), (right, -1)]
    if isinstance(right, Constant):
        return [(left, right.value if node.op == "*" else Fraction(1) / right.value)]
    assert isinstance(left, Constant)
    return [(right, left.value)]
