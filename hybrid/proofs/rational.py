"""Exact arithmetic settles what intervals cannot: a root on a decimal bound, or one that meets redundant equations."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ..interfaces.lp import Floats
from ..model.constraints import Constraint
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable, pi
from ..model.numbers import Exact, whole_if_possible
from ..model.walk import bottom_up
from ..nlp.points import Points

_LARGEST_DENOMINATOR = 10**6
_SINE_OF_QUARTER_TURNS = (0, 1, 0, -1)


def has_rational_solution(points: Points, box: Floats) -> bool:
    """Whether a simple point of a narrow box is an exact solution."""
    point = points.exact(points.values(points.centre(box)))
    for k in points.reals:
        variable, (below, above) = points.problem.variables[k], map(Fraction, box[k].tolist())
        lo = below if variable.lo is None else max(below, variable.lo)
        hi = above if variable.hi is None else min(above, variable.hi)
        near = (Fraction(lo + hi) / 2).limit_denominator(_LARGEST_DENOMINATOR)
        ends: list[Exact] = [end for end in (variable.lo, variable.hi) if end is not None]
        if (value := next((x for x in [*ends, near] if lo <= x <= hi), None)) is None:
            return False
        point[variable] = whole_if_possible(Fraction(value))
    constraints, evaluator = points.problem.written.constraints, Evaluator(point)
    try:
        for node, exact in _whole_sines(constraints, point):
            evaluator.assume(node, exact)
        return all(evaluator.value(constraint) == 1 for constraint in constraints) and not evaluator.has_rounded
    except TooLargeError:
        return False


def _whole_sines(constraints: Sequence[Constraint], point: Mapping[Variable, Exact]) -> Iterator[tuple[Expr, int]]:
    """The sines and cosines whose angles are whole quarter turns at the point, as sin(pi * x) is at a whole x."""
    powers: dict[Expr, int | None] = {}
    for node in bottom_up(constraints):
        powers[node] = _power_of_pi(node, [powers[arg] for arg in node.args])
        if node.op in ("sin", "cos") and powers[node.args[0]] == 1:
            without_pi = Evaluator(point)
            without_pi.assume(pi, 1)
            turns = without_pi.value(node.args[0])
            if turns is not None and not without_pi.has_rounded and (2 * turns).denominator == 1:
                yield node, _SINE_OF_QUARTER_TURNS[(int(2 * turns) + (node.op == "cos")) % 4]


def _power_of_pi(node: Expr, args: list[int | None]) -> int | None:
    """k if the node is pi**k times what it would be with 1 for pi."""
    known = [power for power in args if power is not None]
    if node.op == "pi":
        return 1 if node is pi else None
    if len(known) < len(args):
        return None
    if node.op in ("*", "/"):
        return known[0] + known[1] if node.op == "*" else known[0] - known[1]
    if node.op in ("+", "-", "neg"):
        return known[0] if len(set(known)) == 1 else None
    return None if any(known) else 0
