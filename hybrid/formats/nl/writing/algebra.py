"""Logic, elements, min and max as arithmetic with abs, which every nonlinear solver reads.

Each rewriting is exact. A comparison has such a truth value only where its sides move in steps.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from ....model.constraints import NEGATED, RELATIONS, STRICT, Comparison, Constraint, compare
from ....model.expression import Constant, Expr, apply, constant, total
from ....model.logic import Logic, negation
from ....model.totality import is_total
from ....model.walk import bottom_up
from .descent import Descent, descend, each
from .helpers import Helpers, grows_too_much
from .plain import Plain, is_binary, is_guard

_FINEST = 10_000  # steps to a unit: a solver in doubles cannot tell finer ones from its tolerance


class _NeedsLogicError(Exception):
    pass


def as_algebra(plain: Plain) -> Plain | None:
    """With only ==, <= and >= on arithmetic as constraints, or None if some part has no such form."""
    try:
        algebra = _Algebra(None).rewrite(plain)
    except _NeedsLogicError:
        return None
    goal = [] if algebra.objective is None else [algebra.objective]
    if not grows_too_much([*goal, *(row for _, row in algebra.constraints)]):
        return algebra
    helpers = Helpers()
    algebra = _Algebra(helpers).rewrite(plain)
    return Plain(plain.variables + helpers.variables, helpers.definitions + algebra.constraints, algebra.objective)


class _Algebra:
    def __init__(self, helpers: Helpers | None) -> None:
        self._helpers = helpers
        self._values: dict[Expr, Expr] = {}
        self._excesses: dict[Expr, Expr] = {}
        self._negations: dict[Expr, Constraint] = {}
        self._steps: dict[Expr, int | None] = {}

    def rewrite(self, plain: Plain) -> Plain:
        rows = [(name, row) for name, constraint in plain.constraints for row in self._rows(constraint)]
        return Plain(plain.variables, rows, None if plain.objective is None else self.value(plain.objective))

    def value(self, node: Expr) -> Expr:
        return descend(node, self._value, self._values)

    def _rows(self, root: Constraint) -> Iterator[Constraint]:
        stack: list[Expr] = [root]
        seen = set()
        while stack:
            if (node := stack.pop()) in seen:
                continue
            seen.add(node)
            op, args = self._opened(node)
            if op == "and":
                stack += reversed(args)
            elif op == "or" and self._steps_of(node):
                yield total(map(self.value, args)) >= 1
            elif op == "or":
                yield descend(node, self._excess, self._excesses) <= 0
            elif op not in STRICT:
                left, right = map(self.value, args)
                yield compare(op, left, right)
            else:
                gap = self._gap(*args, *map(self.value, args))
                yield {"<": gap, ">": -gap, "!=": abs(gap)}[op] >= 1

    def _opened(self, node: Expr) -> tuple[str, list[Expr]]:
        """The operator and the arguments, with a negation moved one level down."""
        if node.op != "not":
            return node.op, list(node.args)
        (inner,) = node.args
        if isinstance(inner, Logic):
            negated: list[Expr] = [self._negations.setdefault(arg, negation(arg)) for arg in inner.args]
            return "or" if inner.op == "and" else "and", negated
        self._require_total(*map(self.value, inner.args))
        return NEGATED[inner.op], list(inner.args)

    def _excess(self, node: Expr) -> Descent[Expr]:
        """At most 0 exactly where the constraint holds."""
        if self._steps_of(node):
            return 1 - self.value(node)
        op, args = self._opened(node)
        if op == "and":
            return _extremum("max", (yield from each(args)))
        if op == "or":
            switches = [self.value(arg) for arg in args if self._steps_of(arg)]
            least = _extremum("min", (yield from each([arg for arg in args if not self._steps_of(arg)])))
            return _none_of(switches) * least if switches else least
        if op in STRICT:
            raise _NeedsLogicError
        left, right = map(self.value, args)
        self._require_total(left, right)
        return right - left if op == ">=" else left - right if op == "<=" else apply("abs", left - right)

    def _value(self, node: Expr) -> Descent[Expr]:
        args = yield from each(node.args)
        if self._helpers and (isinstance(node, Constraint) or node.op in ("min", "max", "element")):
            for arg in node.args:
                self._values[arg] = self._helpers.compact(arg, self._values[arg], self._steps_of(arg))
            args = [self._values[arg] for arg in node.args]
        if isinstance(node, Comparison):
            return self._truth(node, *args)
        match node.op:
            case "not":
                return 1 - args[0]
            case "and":
                return _none_of([1 - arg for arg in args])
            case "or":
                return 1 - _none_of(args)
            case "min" | "max":
                return _extremum(node.op, args)
            case "element":
                return self._element(node, args[0], args[1:])
            case "**" if args[1].is_integer != node.args[1].is_integer:
                raise _NeedsLogicError  # only an exponent that is seen to be whole admits a negative base
        return node if all(new is old for new, old in zip(args, node.args, strict=True)) else apply(node.op, *args)

    def _truth(self, node: Comparison, left: Expr, right: Expr) -> Expr:
        holds = RELATIONS[node.op]
        is_bit = [isinstance(side, Constraint) or is_binary(side) for side in node.args]
        if isinstance(left, Constant) and isinstance(right, Constant):
            return constant(holds(left.value, right.value))
        if is_bit[0] and isinstance(right, Constant):
            return _by_cases(left, holds(0, right.value), holds(1, right.value))
        if is_bit[1] and isinstance(left, Constant):
            return _by_cases(right, holds(left.value, 0), holds(left.value, 1))
        if all(is_bit) and node.op in ("==", "!="):
            return _by_cases(abs(left - right), holds(0, 0), holds(0, 1))
        gap = self._gap(node.left, node.right, left, right)
        if node.op in ("==", "!="):
            equal = (abs(gap + 1) + abs(gap - 1)) / 2 - abs(gap)
            return equal if node.op == "==" else 1 - equal
        gap = gap if node.op in ("<", "<=") else -gap
        return _is_positive(gap if node.op in STRICT else gap + 1)

    def _element(self, node: Expr, index: Expr, options: list[Expr]) -> Expr:
        if is_guard(node) or not self._steps_of(node.args[0]):
            raise _NeedsLogicError
        self._require_total(*options)
        if len(options) == 2:
            return (1 - index) * options[0] + index * options[1]
        rises = [(high - low) * _is_positive(index - k) for k, (low, high) in enumerate(pairwise(options))]
        return total([options[0], *rises])

    def _gap(self, left: Expr, right: Expr, left_value: Expr, right_value: Expr) -> Expr:
        """`right - left`, scaled to a whole number."""
        steps = math.lcm(self._steps_of(left) or 0, self._steps_of(right) or 0)
        if not 0 < steps <= _FINEST:
            raise _NeedsLogicError
        return right_value - left_value if steps == 1 else steps * (right_value - left_value)

    def _steps_of(self, root: Expr) -> int | None:
        """A number that makes the expression whole, if there is one and it is defined everywhere."""
        for node in bottom_up([root], known=self._steps):
            parts = [steps for arg in node.args if (steps := self._steps[arg])]
            steps = _steps(node, parts) if len(parts) == len(node.args) else None
            self._steps[node] = steps if steps and steps <= _FINEST else None
        return self._steps[root]

    def _require_total(self, *terms: Expr) -> None:
        if not is_total(*terms):
            raise _NeedsLogicError


def _steps(node: Expr, parts: list[int]) -> int | None:
    if isinstance(node, Constant):
        return node.value.denominator
    if node.op == "element" and is_guard(node):
        return None
    if node.is_integer:
        return 1
    last = node.args[-1] if node.args else node
    if node.op == "/" and isinstance(last, Constant) and last.value:
        return parts[0] * Fraction(1, last.value).denominator
    if node.op == "*":
        return math.prod(parts)
    return math.lcm(*parts) if node.op in ("+", "-", "neg", "abs", "min", "max", "element") else None


def _by_cases(bit: Expr, at_0: bool, at_1: bool) -> Expr:
    return constant(at_0) if at_0 == at_1 else bit if at_1 else 1 - bit


def _is_positive(whole: Expr) -> Expr:
    return (abs(whole) - abs(whole - 1) + 1) / 2


def _none_of(truths: list[Expr]) -> Expr:
    none = 1 - total(truths)
    return none if len(truths) == 1 else (none + abs(none)) / 2


def _extremum(op: str, terms: list[Expr]) -> Expr:
    """By halves, since each step repeats its terms."""
    if not (half := len(terms) // 2):
        return terms[0]
    a, b = _extremum(op, terms[:half]), _extremum(op, terms[half:])
    return (a + b + abs(a - b)) / 2 if op == "max" else (a + b - abs(a - b)) / 2
