"""An expression read as a weighted sum of its nonlinear parts, in exact arithmetic."""

from dataclasses import dataclass
from fractions import Fraction

from ..base.checkpoint import checkpoint, paced
from ..base.errors import InputError
from .expression import Constant, Expr, Variable
from .numbers import Exact, bit_length, whole_if_possible
from .sparse import SparseRow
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
    return _of_tree(expr, minus) or _of_graph(expr, minus)


def _of_tree(expr: Expr, minus: Expr | None) -> LinearForm | None:
    """In one pass from the top. None if it meets a sum twice, since the paths to it may be exponentially many."""
    weights: dict[Expr, Exact] = {}
    offset: Exact = 0
    seen: set[Expr] = set()
    is_tidy = True  # no weight is 0, or a fraction that is whole
    stack: list[tuple[Expr, Exact]] = [(expr, 1)] if minus is None else [(minus, -1), (expr, 1)]
    while stack:
        node, own = stack.pop()
        if type(node) is Constant:
            if share := _product(own, node.value, expr):
                offset = _moderate(whole_if_possible(offset + share), expr) if offset else share
        elif type(node) is Variable or not is_linear_step(node):
            if node in weights:
                weights[node], is_tidy = _moderate(weights[node] + own, expr), False
            else:
                weights[node] = own
        elif node in seen:
            return None
        elif type(node) is SparseRow and weights.keys().isdisjoint(node.weights.keys()):
            is_plain = type(own) is int and own == 1
            weights |= node.weights if is_plain else {v: _product(own, w, expr) for v, w in node.weights.items()}
            seen.add(node)
            checkpoint(len(node.weights))
        else:
            seen.add(node)
            if not len(seen) % _SHORT:
                checkpoint(_SHORT)
            if type(node) is SparseRow:
                stack += [(term, _product(own, weight, expr)) for term, weight in reversed(node.weights.items())]
            elif node.op == "+":
                stack += [(arg, own) for arg in node.args[::-1]]
            else:
                for arg, factor in _factors(node)[::-1]:
                    stack.append((arg, _product(own, factor, expr)))
                    is_tidy = is_tidy and (type(factor) is not int or factor != 0)
    checkpoint()
    if not is_tidy:
        weights = {node: whole_if_possible(w) for node, w in weights.items() if w or type(node) is not Variable}
    return LinearForm(weights, offset)


def _product(first: Exact, second: Exact, expr: Expr) -> Exact:
    if type(first) is int and first in (1, -1):
        return second if first == 1 else -second
    if type(second) is int and second in (1, -1):
        return first if second == 1 else -first
    return _moderate(whole_if_possible(first * second), expr)


def _of_graph(expr: Expr, minus: Expr | None) -> LinearForm:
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
        return [(left, right.value if node.op == "*" else whole_if_possible(Fraction(1, right.value)))]
    assert isinstance(left, Constant)
    return [(right, left.value)]
