"""Exact values of rational expressions in integer variables."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction

from hybrid import Expr, Variable
from hybrid.backend import Constant, Exact, bottom_up

_MOST_BITS = 1 << 16


def _bits(value: Exact) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _moderate(value: Exact) -> Exact:
    if _bits(value) > _MOST_BITS:
        raise OverflowError
    return value


def _power(base: Exact, exponent: Exact) -> Exact:
    if base not in (-1, 0, 1) and _bits(base) * abs(int(exponent)) > _MOST_BITS:
        raise OverflowError
    result: Exact = (base if exponent >= 0 else Fraction(base)) ** int(exponent)
    return result


_OPERATIONS: dict[str, Callable[..., Exact]] = {
    "+": lambda *terms: sum(terms),
    "-": operator.sub,
    "*": lambda left, right: _moderate(left * right),
    "/": lambda left, right: _moderate(Fraction(left, right)),
    "//": operator.floordiv,
    "%": operator.mod,
    "**": _power,
    "floor": math.floor,
    "ceil": math.ceil,
    "sign": lambda value: (value > 0) - (value < 0),
    "neg": operator.neg,
    "abs": abs,
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
}


def is_rational(*exprs: Expr) -> bool:
    return all(
        node.is_integer if isinstance(node, Variable) else node.is_exact and node.op in ("constant", *_OPERATIONS)
        for node in bottom_up(exprs)
    )


class Formula:
    def __init__(self, expr: Expr, positions: Mapping[Variable, int]) -> None:
        nodes = list(bottom_up([expr]))
        variables = [node for node in nodes if isinstance(node, Variable)]
        constants = [node for node in nodes if isinstance(node, Constant)]
        steps = [node for node in nodes if not isinstance(node, Variable | Constant)]
        index = {node: k for k, node in enumerate([*variables, *constants, *steps])}
        self.scope = [positions[variable] for variable in variables]
        self.size = len(nodes)
        self._constants = [node.value for node in constants]
        self._steps = [(_OPERATIONS[node.op], [index[arg] for arg in node.args]) for node in steps]

    def at(self, point: Mapping[int, int]) -> Exact | None:
        """None where it is undefined. Raises OverflowError where a number would be too long to compute."""
        values: list[Exact] = [*(point[k] for k in self.scope), *self._constants]
        try:
            for operation, args in self._steps:
                values.append(operation(*[values[arg] for arg in args]))
        except ZeroDivisionError:
            return None
        return values[-1]
