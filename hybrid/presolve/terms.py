"""The nonlinear terms of a matrix: which variables they hold, and what they become when some of those go."""

import operator
from collections.abc import Mapping, Sequence

from ..model.expression import FUNCTIONS, Constant, Expr, Variable, constant, operation
from ..model.numbers import bit_length
from ..model.sparse import has_parts
from ..model.walk import bottom_up, variables_of

_PLAIN = frozenset({"variable", "constant", "pi", "+", "-", "*", "/", "neg", "abs", "min", "max", *FUNCTIONS})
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
    new = dict(replacements)
    for node in bottom_up(terms):
        args = tuple(new.get(arg, arg) for arg in node.args)
        if not all(map(operator.is_, args, node.args)):
            new[node] = _power(*args) if node.op == "**" else operation(node.op, args)
    return [new.get(term, term) for term in terms]


def _power(base: Expr, exponent: Expr) -> Expr:
    assert isinstance(exponent, Constant)
    is_short = isinstance(base, Constant) and 0 < exponent.value * bit_length(base.value) <= _LONGEST_POWER
    if is_short and isinstance(base, Constant) and isinstance(exponent.value, int):
        return constant(base.value**exponent.value)
    return operation("**", (base, exponent))
