"""Rewrites arithmetic, truth values and choices into rows on the functions that SCIP has."""

import math
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..._kernel import Interval
from ...experiments.peer import UnsupportedError
from ...model.constraints import NEGATED, RELATIONS, STRICT, Comparison, compare
from ...model.enclosures import hull
from ...model.expression import Constant, Expr, Variable, apply, constant, total
from ...model.numbers import whole_if_possible
from ...model.walk import bottom_up
from ...presolve.jumps import JUMPS, quotient_limits
from .directions import DOWN, UP
from .functions import INVERSES, conditions, harmless, identity, inverse_equation
from .program import Program

_MOST_EXPONENTS = 200


class Guarded(NamedTuple):
    """`value` is always defined. The expression is defined where all of `needs` are 1, and there the two are equal."""

    value: Expr
    needs: tuple[Variable, ...] = ()


class Lowering:
    def __init__(self, program: Program, ways_of: Callable[[Expr], Collection[int]]) -> None:
        self._program = program
        self._range = program.ranges.of
        self._ways_of = ways_of
        self._native: dict[Expr, Expr] = {}
        self._guarded: dict[Expr, Guarded] = {}

    def require(self, comparison: Comparison, when: Variable | None = None) -> None:
        """Its terms must be defined at every solution, even where `when` is 0."""
        left, right = map(self.native, comparison.args)
        self._program.require(compare(comparison.op, left, right), when)

    def native(self, expr: Expr) -> Expr:
        """An expression that every solution defines, on SCIP's functions alone."""
        known = self._native
        for node in bottom_up([expr], known=known):
            known[node] = made = self._rewrite(node, [known[arg] for arg in node.args])
            known.setdefault(made, made)
        return known[expr]

    def reify(self, truth: Variable, comparison: Comparison, ways: Collection[int]) -> None:
        """Against UP, `truth` is 1 only where the comparison holds. Against DOWN, it is 0 only where it does not."""
        left, right = map(self._guard, comparison.args)
        needs = list(dict.fromkeys([*left.needs, *right.needs]))
        if UP in ways:
            self.require(compare(comparison.op, left.value, right.value), truth)
            for need in needs:
                self.require(truth <= need)
        if DOWN in ways:
            fails = self._program.binary()
            self.require(truth + fails == (self._all(needs) if needs else 1))
            self.require(compare(NEGATED[comparison.op], left.value, right.value), fails)

    def choose(self, result: Variable, choices: Sequence[tuple[Variable, Expr]]) -> None:
        """`result` is the option whose flag is 1. Exactly one is, and the other options may be undefined."""
        if all(isinstance(option, Constant) for _, option in choices):
            self.require(result == total(flag * option for flag, option in choices))
            return
        spans = []
        for flag, option in choices:
            value, needs = self._guard(option)
            self.require(result == value, flag)
            for need in needs:
                self.require(flag <= need)
            spans.append(self._range(value))
        # Implied, but much tighter in the LP than the rows above.
        for op, ends in ((">=", [span.lo for span in spans]), ("<=", [span.hi for span in spans])):
            if len(set(ends)) > 1 and all(abs(end) < 1e6 for end in ends):
                weights = (_rounded(end, op) for end in ends)
                self.require(
                    compare(op, result, total(w * flag for w, (flag, _) in zip(weights, choices, strict=True)))
                )

    def _rewrite(self, node: Expr, args: list[Expr]) -> Expr:
        if isinstance(node, Variable | Constant):
            return node
        if node.owner is None:
            return self._number(node)
        for condition in self._doubts(node):
            # Where a real function is defined is left to SCIP, as in a file that it reads, though it may simplify x/x.
            if self._program.margin or (condition.op in STRICT and condition.left.is_integer):
                self.require(condition)
            else:
                self._program.is_relaxed = True
        if node.op in ("min", "max"):
            return self._extremum(node, args)
        if node.op == "**" and not isinstance(args[1], Constant):
            return self._power(node, *args)
        if node.op in JUMPS:
            return self._jump(node, args[0], args[-1])
        if node.op == "atan2":
            return self._angle(node, *args)
        if node.op == "erf":
            raise UnsupportedError(f"SCIP has no erf, as in {node}")
        if node.op in INVERSES:
            self._program.is_relaxed = True  # an error in the equation may be a larger one in the result
            result = self._program.new(False, self._range(node))
            self.require(inverse_equation(node.op, args[0], result))
            return result
        if (closed := identity(node.op, args[0], self._range)) is not None:
            return self.native(closed)
        return _rebuilt(node, args)

    def _number(self, node: Expr) -> Constant:
        span = self._range(node)
        if span.is_empty:
            self._program.forbid(None)
            return constant(1)
        if span.width > 1e-9 * max(1, abs(span.mid)):
            raise UnsupportedError(f"{node} cannot be computed in doubles")
        value = whole_if_possible(Fraction(span.mid))
        if span.width == 0:
            return constant(value)
        self._program.is_relaxed = True
        return Constant("constant", (), None, False, False, value, False)  # not exact, so no limit is rounded by it

    def _doubts(self, node: Expr) -> list[Comparison]:
        """The conditions for its being defined that the bounds do not settle."""
        return [condition for condition in conditions(node) if not self._is_certain(condition)]

    def _is_certain(self, condition: Comparison) -> bool:
        span, limit = self._range(condition.left), self._range(condition.right).lo
        if condition.op == "!=":
            return not span.is_empty and not span.lo <= limit <= span.hi
        return not span.is_empty and all(RELATIONS[condition.op](end, limit) for end in (span.lo, span.hi))

    def _guard(self, expr: Expr) -> Guarded:
        known = self._guarded
        for node in bottom_up([expr], known=known):
            args = [known[arg].value for arg in node.args]
            needs = [need for arg in node.args for need in known[arg].needs]
            if doubts := self._doubts(apply(node.op, *args)) if args else []:
                is_defined = self._all([self._truth(doubt) for doubt in doubts])
                position, spare = harmless(node)
                safe = self._program.new(args[position].is_integer, hull(self._range(args[position]), Interval(spare)))
                self.require(safe == args[position], is_defined)
                self.require(safe == spare, self._opposite(is_defined))
                args[position] = safe
                needs.append(is_defined)
            known[node] = made = Guarded(_rebuilt(node, args), tuple(dict.fromkeys(needs)))
            known.setdefault(made.value, Guarded(made.value))
        return known[expr]

    def _truth(self, comparison: Comparison) -> Variable:
        """For a comparison whose terms are always defined."""
        truth = self._program.binary()
        self.require(comparison, truth)
        self.require(compare(NEGATED[comparison.op], comparison.left, comparison.right), self._opposite(truth))
        return truth

    def _all(self, truths: Sequence[Variable]) -> Variable:
        return truths[0] if len(truths) == 1 else self._truth(total(truths) >= len(truths))

    def _opposite(self, truth: Variable) -> Variable:
        opposite = self._program.binary()
        self.require(truth + opposite == 1)
        return opposite

    def _named(self, expr: Expr) -> Variable:
        if isinstance(expr, Variable):
            return expr
        named = self._program.new(expr.is_integer, self._range(expr))
        self.require(named == expr)
        return named

    def _extremum(self, node: Expr, args: list[Expr]) -> Variable:
        result = self._program.new(node.is_integer, self._range(node))
        beyond, within, convex = (">=", "<=", DOWN) if node.op == "max" else ("<=", ">=", UP)
        for arg in args:
            self.require(compare(beyond, result, arg))
        if -convex in self._ways_of(node):
            flags = [self._program.binary() for _ in args]
            self.require(total(flags) == 1)
            for flag, arg in zip(flags, args, strict=True):
                self.require(compare(within, result, arg), flag)
        return result

    def _jump(self, node: Expr, first: Expr, last: Expr) -> Expr:
        match node.op:
            case "sign":
                return self._truth(first > 0) - self._truth(first < 0)
            case "floor":
                return self._quotient(first, constant(1), self._range(node))
            case "ceil":
                return -self._quotient(-first, constant(1), -self._range(node))
        whole = self._quotient(first, last, self._range(apply("//", *node.args)))
        return whole if node.op == "//" else first - last * whole

    def _quotient(self, top: Expr, bottom: Expr, span: Interval) -> Variable:
        whole = self._program.new(True, span)
        for limit in quotient_limits(top, bottom, whole, self._range(bottom)):
            self.require(limit)
        return whole

    def _angle(self, node: Expr, y: Expr, x: Expr) -> Variable:
        self._program.is_relaxed = True  # it also admits -pi, and any angle at the origin
        angle, radius = self._program.new(False, self._range(node)), self._named(apply("sqrt", x**2 + y**2))
        self.require(x == radius * apply("cos", angle))
        self.require(y == radius * apply("sin", angle))
        return angle

    def _power(self, node: Expr, base: Expr, exponent: Expr) -> Expr:
        """SCIP's powers have constant exponents."""
        program, bases, powers = self._program, self._range(base), self._range(exponent)
        if bases.lo > 0:
            program.is_relaxed |= node.is_exact
            return self.native(apply("exp", exponent * apply("log", base)))
        program.is_relaxed = True
        result, x, power = program.new(node.is_integer, self._range(node)), self._named(base), self._named(exponent)
        if node.args[1].is_integer and powers.width < _MOST_EXPONENTS and not powers.is_empty:
            flags = program.flags_of(power, range(math.ceil(powers.lo), math.floor(powers.hi) + 1))
            self.choose(result, [(flag, x**value) for value, flag in flags.items()])
        elif node.args[1].is_integer:
            raise UnsupportedError(f"{node} has too many whole exponents for a base that may not be positive")
        else:
            is_positive = self._truth(x > 0)
            positive = apply("exp", power * apply("log", x))
            self.choose(result, [(is_positive, positive), (self._opposite(is_positive), constant(0))])
            self.require(x >= 0)
        return result


def _rebuilt(node: Expr, args: Sequence[Expr]) -> Expr:
    return node if all(new is old for new, old in zip(args, node.args, strict=True)) else apply(node.op, *args)


def _rounded(end: float, op: str) -> Fraction:
    """Outward to a short number, which keeps tiny coefficients out of the LP."""
    return Fraction((math.floor if op == ">=" else math.ceil)(Fraction(end) * 1024), 1024)
