"""Products of powers of nonnegative linear forms, where they are convex or concave."""

from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

from ..base.checkpoint import checkpoint
from ..model.numbers import Exact, bit_length, magnitude
from .forms import combined, constant, single
from .shapes import Shapes
from .sums import Sum

_Factors: TypeAlias = list[tuple[Sum, Exact]]

_MOST_STEPS = 2000
_LARGEST_EXPONENT = 64


def signomial_estimate(shapes: Shapes, node: int, below: bool) -> Sum | None:
    """None unless the product is convex, for a bound from below, or else concave."""
    powers, rooted = _powers(shapes, node)
    rising, total = [k for k, power in powers.items() if power > 0], sum(powers.values())
    is_convex = not rising or (len(rising) == 1 and total >= 1)
    is_concave = len(rising) == len(powers) and total <= 1
    if not (is_convex if below else is_concave) or (factors := _factors(shapes, powers, rooted)) is None:
        return None
    graph = shapes.graph
    if not below:
        return shapes.mean(factors, may_be_zero=True)
    if not rising:
        return single(graph.call("exp", graph.node_of(_logarithm(shapes, factors))))
    top, exponent = rising[0], powers[rising[0]]
    mean = shapes.mean([(form, Fraction(power, 1 - exponent)) for form, power in factors if power < 0], False)
    scale = shapes.divisor(mean, may_be_zero=False)
    if exponent == 2:
        return shapes.squares_over([(1, shapes.terms_of(top))], scale)
    base = shapes.divisor(shapes.terms_of(top), may_be_zero=False)  # which shows the kernel its sign
    return shapes.times(scale, shapes.power(graph.quotient_of(base, scale), exponent))


def in_logarithms(shapes: Shapes, row: Sum) -> Sum | None:
    """For a row that holds one product away from 0, or from a pole: a convex sum that is at most 0 where it is."""
    if len(row.weights) != 1:
        return None
    ((node, weight),) = row.weights.items()
    limit, sign = Fraction(-row.offset, weight), 1 if weight > 0 else -1
    powers, rooted = _powers(shapes, node)
    if limit <= 0 or any(sign * power > 0 for power in powers.values()):
        return None
    if (factors := _factors(shapes, powers, rooted)) is None:
        return None
    logarithm = shapes.graph.call("log", shapes.graph.node_of(constant(limit)))
    return combined((sign, _logarithm(shapes, factors)), (-sign, single(logarithm)))


def _logarithm(shapes: Shapes, factors: _Factors) -> Sum:
    return combined(*((power, single(shapes.graph.call("log", shapes.graph.node_of(form)))) for form, power in factors))


def _factors(shapes: Shapes, powers: dict[int, Exact], rooted: set[int]) -> _Factors | None:
    """None unless there are several, and every base is linear and nonnegative: also one whose powers cancel."""
    factors = [(shapes.terms_of(k), power) for k, power in powers.items() if power]
    if len(factors) < 2 or any(magnitude(power) > _LARGEST_EXPONENT or bit_length(power) > 256 for _, power in factors):
        return None
    for k in powers:
        form = shapes.terms_of(k)
        if not form.weights or not shapes.signs.is_linear(form) or (k not in rooted and shapes.signs.least(form) < 0):
            return None
    return factors


def _powers(shapes: Shapes, root: int) -> tuple[dict[int, Exact], set[int]]:
    """The exponent of each base, and the bases that a real power shows to be nonnegative."""
    graph, rooted = shapes.graph, set[int]()
    powers: dict[int, Exact] = defaultdict(int)
    stack: list[tuple[int, Exact]] = [(root, 1)]
    for _ in range(_MOST_STEPS):
        if not stack:
            return powers, rooted
        checkpoint()
        node, power = stack.pop()
        name, a, b = graph.operation_of(node)
        if name in ("*", "/"):
            stack += [(a, power), (b, power if name == "*" else -power)]
        elif name == "power" and b:
            stack.append((a, power * b))
        elif name == "sqrt" or (name == "**" and not graph.terms_of(b).weights and graph.terms_of(b).offset):
            stack.append((a, power * (Fraction(1, 2) if name == "sqrt" else graph.terms_of(b).offset)))
            rooted.add(a)
        elif graph.terms_of(node) != constant(1):
            powers[node] += power
    return {}, rooted
