"""Names the jumps in a term on reals, as in floor(x) or x % 2, by integer variables that a search can split.

Once those are fixed, what is left is continuous: the LP, the local solver and the proofs need know nothing of jumps.
"""

from collections.abc import Hashable

from ..model.constraints import Comparison, compare
from ..model.expression import STEPS, Constant, Expr, Variable, apply, total
from ..model.linear import linear_form
from ..model.walk import bottom_up
from .naming import Namer

JUMPS = frozenset({*STEPS, "//", "%"})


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
                return self._floor(first)
            case "ceil":
                return -self._floor(-first)
            case "sign":
                return self._sign(first)
        quotient = self._quotient(first, last)
        return quotient if node.op == "//" else first - last * quotient

    def _floor(self, term: Expr) -> Variable:
        whole, is_new = self._name(apply("floor", term))
        if is_new:
            self._state(term - whole >= 0, term - whole < 1)
        return whole

    def _quotient(self, top: Expr, bottom: Expr) -> Variable:
        if isinstance(bottom, Constant):
            return self._floor(top / bottom)
        whole, is_new = self._name(apply("//", top, bottom))
        if is_new:
            rest, span = top - bottom * whole, self._namer.ranges.enclosure(bottom)
            if span.lo >= 0:
                self._state(rest >= 0, rest < bottom)
            elif span.hi <= 0:
                self._state(rest <= 0, rest > bottom)
            else:
                self._state(rest * bottom >= 0, abs(rest) < abs(bottom))
        return whole

    def _sign(self, term: Expr) -> Variable:
        sign, is_new = self._name(apply("sign", term))
        if is_new:
            below, at, above = (self._namer.truth(compare(op, term, 0)) for op in ("<", "==", ">"))
            self._state(sign == above - below, total([below, at, above]) == 1)
        return sign

    def _name(self, step: Expr) -> tuple[Variable, bool]:
        """The slack widens no definition, so one keeps the jump in its exact place. But it is never split."""
        forms = map(linear_form, step.args)
        key = step.op, *((frozenset((id(t), w) for t, w in form.weights.items()), form.offset) for form in forms)
        if is_new := key not in self._named:
            defined = self._namer.define(step)
            self._named[key] = self._namer.decision(step)
            self._state(self._named[key] == defined)
        return self._named[key], is_new

    def _state(self, *comparisons: Comparison) -> None:
        self._namer.constraints += [compare(c.op, c.left, c.right, self._namer.origin) for c in comparisons]
