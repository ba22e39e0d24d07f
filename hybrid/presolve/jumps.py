"""Names the jumps in a term on reals, as in floor(x) or x % 2, by integer variables that a search can split.

Once those are fixed, what is left is continuous: the LP, the local solver and the proofs need know nothing of jumps.
"""

import math
from collections.abc import Hashable
from fractions import Fraction

from .._kernel import Interval
from ..model.constraints import Comparison, compare
from ..model.expression import STEPS, Constant, Expr, Variable, apply, constant, total
from ..model.linear import linear_form
from ..model.walk import bottom_up
from .naming import Namer, in_steps

JUMPS = frozenset({*STEPS, "//", "%"})
_ONE = constant(1)
_LARGEST_SCALE = 10_000


def quotient_limits(top: Expr, bottom: Expr, whole: Expr, bottoms: Interval) -> list[Comparison]:
    """What makes the integer `whole` equal to `top // bottom`, where `bottoms` encloses the divisor."""
    rest = top - whole if isinstance(bottom, Constant) and bottom.value == 1 else top - bottom * whole
    if bottoms.lo >= 0:
        return [rest >= 0, rest < bottom]
    if bottoms.hi <= 0:
        return [rest <= 0, rest > bottom]
    return [rest * bottom >= 0, abs(rest) < abs(bottom)]


def _with_whole_weights(term: Expr) -> tuple[Expr, Expr]:
    """As a top and a constant bottom. Doubles cannot tell that x / 1.5 is 1 at 1.5, but they can for 2 x / 3."""
    form = linear_form(term)
    scale = math.lcm(*(number.denominator for number in (form.offset, *form.weights.values())))
    if not 1 < scale <= _LARGEST_SCALE:
        return term, _ONE
    return in_steps(form, Fraction(1, scale), form.offset), constant(scale)


class Jumps:
    def __init__(self, namer: Namer) -> None:
        self._namer = namer
        self._has_real: dict[Expr, bool] = {}
        self._named: dict[Hashable, Variable] = {}

    def is_on_reals(self, node: Expr) -> bool:
        """Whether it jumps, and fixing the discrete variables would not fix it."""
        if node.op not in JUMPS or node.is_exact:
            return False
        known = self._has_real
        for part in bottom_up([node], known=known):
            known[part] = not part.is_discrete if isinstance(part, Variable) else any(known[arg] for arg in part.args)
        return known[node]

    def without_jump(self, node: Expr) -> Expr:
        """For such a node, on plain arithmetic that every solution defines."""
        first, last = node.args[0], node.args[-1]
        match node.op:
            case "floor":
                return self._quotient(first, _ONE)
            case "ceil":
                return -self._quotient(-first, _ONE)
            case "sign":
                return self._sign(first)
        quotient = self._quotient(first, last)
        return quotient if node.op == "//" else first - last * quotient

    def _quotient(self, top: Expr, bottom: Expr) -> Variable:
        if isinstance(bottom, Constant):
            ratio = top if bottom.value == 1 else top / bottom
            top, bottom = _with_whole_weights(ratio)
            ranged = apply("floor", ratio)
            step = ranged if top is ratio else apply("//", top, bottom)
        else:
            step = ranged = apply("//", top, bottom)
        whole, is_new = self._name(step, ranged)
        if is_new:
            self._state(*quotient_limits(top, bottom, whole, self._namer.ranges.enclosure(bottom)))
        return whole

    def _sign(self, term: Expr) -> Variable:
        sign, is_new = self._name(step := apply("sign", term), step)
        if is_new:
            below, at, above = (self._namer.truth(compare(op, term, 0)) for op in ("<", "==", ">"))
            self._state(sign == above - below, total([below, at, above]) == 1)
        return sign

    def _name(self, step: Expr, ranged: Expr) -> tuple[Variable, bool]:
        """The variable for a step, and whether it is new. `ranged` is the same step, in a form that shows its range.

        A definition keeps the jump in its exact place, since no slack widens one. A second variable equals the defined
        one, which a search would never split.
        """
        forms = map(linear_form, step.args)
        key = step.op, *((frozenset((id(t), w) for t, w in form.weights.items()), form.offset) for form in forms)
        if is_new := key not in self._named:
            defined = self._namer.define(step)
            self._named[key] = self._namer.decision(ranged)
            self._state(self._named[key] == defined)
        return self._named[key], is_new

    def _state(self, *comparisons: Comparison) -> None:
        self._namer.constraints += [compare(c.op, c.left, c.right, self._namer.origin) for c in comparisons]
