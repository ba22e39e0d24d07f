"""The nonlinear terms of a matrix: which variables they hold, and what they become when some of those go."""

import operator
from collections.abc import Callable, Mapping, Sequence

from ..model.expression import FUNCTIONS, Constant, Expr, Variable, constant, operation
from ..model.numbers import Exact, bit_length, magnitude
from ..model.sparse import has_parts
from ..model.walk import bottom_up, variables_of

_PLAIN = frozenset({"variable", "constant", "pi", "+", "-", "*", "/", "neg", "abs", "min", "max", *FUNCTIONS})
_FOLDED: dict[str, Callable[[list[Exact]], Exact]] = {"abs": lambda only: magnitude(only[0]), "min": min, "max": max}
_LONGEST_POWER = 1024  # bits


def is_plain(node: Expr) -> bool:
    """Whether it means the same if a number or a discrete variable stands for a real one below it.

    Logic and jumps would lose their tolerance, and a whole exponent would admit a negative base.
    """
    return node.op in _PLAIN or (node.op == "**" and isinstance(node.args[1], Constant))


def nested_variables(terms: Sequence[Expr]) -> tuple[set[Expr], list[Variable]]:
    """Those that occur in the terms, and those of them that must stay."""
    others = [node for node in bottom_up(terms, enter=has_parts) if not is_plain(node)]
    return set(variables_of(*terms)), variables_of(*others)


def rebuilt(terms: Sequence[Expr], replacements: Mapping[Expr, Expr]) -> list[Expr]:
    new: dict[Expr, Expr] = {}
    for node in bottom_up(terms):
        if node in replacements:
            new[node] = replacements[node]
        args = tuple(new.get(arg, arg) for arg in node.args)
        if not all(map(operator.is_, args, node.args)):
            new[node] = _folded(node.op, args)
    return [new.get(term, term) for term in terms]


def _folded(op: str, args: tuple[Expr, ...]) -> Expr:
    values = [arg.value for arg in args if isinstance(arg, Constant)]
    if len(values) == len(args):
        if op in _FOLDED:
            return constant(_FOLDED[op](values))
        if op == "**" and isinstance(values[1], int) and 0 < values[1] * bit_length(values[0]) <= _LONGEST_POWER:
            return constant(values[0] ** values[1])
    return operation(op, args)
