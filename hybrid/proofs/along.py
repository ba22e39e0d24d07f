"""Decides, in exact or interval arithmetic, what a model's expressions do along a ray."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import reduce

from .._kernel import Interval
from ..compile.values import Value, compute
from ..model.constraints import NEGATED, Comparison, Constraint
from ..model.expression import DIVISIONS, FUNCTIONS, STEPS, Constant, Expr, Variable
from ..model.globals.base import GlobalConstraint
from ..model.linear import is_linear_step, linear_form
from ..model.logic import Logic
from ..model.numbers import whole_if_possible
from ..model.walk import bottom_up
from . import course
from .course import Course, polynomial, unknown, weighted_sum

# What an argument must be compared with, and how.
_DOMAINS: dict[str, tuple[tuple[str, int], ...]] = {
    **{"sqrt": ((">=", 0),), "log": ((">", 0),), "log10": ((">", 0),), "acosh": ((">=", 1),)},
    **{"asin": ((">=", -1), ("<=", 1)), "acos": ((">=", -1), ("<=", 1)), "atanh": ((">", -1), ("<", 1))},
}


class _Doubt(IntEnum):
    """About whether a term is defined."""

    NONE = 0
    AT_START = 1  # if it is defined there, it stays so
    ANYWHERE = 2


class Along:
    """The start may be a box. Then all that is said holds for each of its points."""

    def __init__(self, start: Mapping[Variable, Value], direction: Mapping[Variable, int]) -> None:
        self._courses: dict[Expr, Course] = {v: polynomial([x, direction.get(v, 0)]) for v, x in start.items()}
        self._doubts: dict[Expr, _Doubt] = dict.fromkeys(start, _Doubt.NONE)
        self._seen: set[Expr] = set(start)

    def holds(self, constraint: Constraint) -> bool:
        """Whether it is certainly true all along the ray."""
        return self._course(constraint).powers == (1,)

    def is_defined(self, expr: Expr) -> bool:
        self._course(expr)
        return not self._doubt(expr)

    def keeps(self, constraint: Constraint) -> bool:
        """Whether it certainly stays true, given that it is true at the start."""
        for part in bottom_up([constraint], enter=lambda node: node.op == "and"):
            if part.op == "and" or (truth := self._course(part)).powers == (1,) or truth.trend == 0:
                continue
            if not isinstance(part, Comparison) or self._doubt(*part.args) is _Doubt.ANYWHERE:
                return False
            if self._sum(*part.args).trend not in (0, {"<": -1, ">": 1}.get(part.op[0], 0)):
                return False
        return True

    def falls_without_end(self, expr: Expr) -> bool:
        """Given that it is defined at the start."""
        return self._course(expr).limit < 0 and self._doubt(expr) is not _Doubt.ANYWHERE

    def _course(self, expr: Expr) -> Course:
        for node in bottom_up([expr], known=self._seen):
            self._seen.add(node)
            if not isinstance(node, Constant) and not is_linear_step(node):
                self._courses[node], self._doubts[node] = self._term(node)
        return self._courses[expr] if expr in self._courses else self._sum(expr)

    def _sum(self, expr: Expr, minus: Expr | None = None) -> Course:
        form = linear_form(expr, minus)
        return weighted_sum(((weight, self._courses[term]) for term, weight in form.weights.items()), form.offset)

    def _doubt(self, *exprs: Expr) -> _Doubt:
        return max((self._doubts[term] for expr in exprs for term in linear_form(expr).weights), default=_Doubt.NONE)

    def _term(self, node: Expr) -> tuple[Course, _Doubt]:
        args, doubt = [self._sum(arg) for arg in node.args], self._doubt(*node.args)
        is_still = doubt is not _Doubt.ANYWHERE and all(arg.trend == 0 for arg in args)
        if isinstance(node, Constraint):
            truth = None if doubt else self._truth(node, args, is_still)
            is_still = is_still or (not doubt and isinstance(node, Comparison) and self._sum(*node.args).trend == 0)
            undecided = polynomial([Interval(0, 1)]) if is_still else unknown(Interval(0, 1))
            return undecided if truth is None else polynomial([int(truth)]), _Doubt.NONE
        if node.op == "element" and args[0].trend == 0 and (index := args[0].start) in range(len(args) - 1):
            assert not isinstance(index, Interval)
            return args[1 + int(index)], self._doubt(node.args[0], node.args[1 + int(index)])
        if not _is_defined(node, args):
            doubt = _Doubt.AT_START if is_still else _Doubt.ANYWHERE
        if is_still:
            value = compute(node.op, [arg.start for arg in args])
            return polynomial([Interval.entire() if value == Interval.empty() else value]), doubt
        return unknown(Interval.entire()) if doubt is _Doubt.ANYWHERE else _moving(node, args), doubt

    def _truth(self, node: Constraint, args: Sequence[Course], is_still: bool) -> bool | None:
        if isinstance(node, Comparison):
            difference = self._sum(*node.args)
            return True if _always(difference, node.op) else False if _always(difference, NEGATED[node.op]) else None
        if isinstance(node, Logic):
            truths = [{(1,): True, (0,): False}.get(arg.powers) for arg in args]  # type: ignore[arg-type]
            decisive = node.op == "or"
            found = decisive if decisive in truths else None if None in truths else not decisive
            return found if node.op != "not" or found is None else not found
        assert isinstance(node, GlobalConstraint)
        values = [whole_if_possible(arg.start) for arg in args if not isinstance(arg.start, Interval)]
        if is_still and node.is_checked_directly and len(values) == len(args):
            return node.holds(values)
        return True if self.holds(node.expansion) else None


def _always(a: Course, op: str, limit: int = 0) -> bool:
    a = weighted_sum([(1, a)], -limit) if limit else a
    if op == "==":
        return a.never_passes(1) and a.never_passes(-1)
    if op == "!=":
        return a.never_passes(1, is_strict=True) or a.never_passes(-1, is_strict=True)
    return a.never_passes(1 if op[0] == "<" else -1, is_strict=len(op) == 1)


def _is_defined(node: Expr, args: Sequence[Course]) -> bool:
    if node.op in DIVISIONS:
        return _always(args[1], "!=")
    if node.op == "**" and node.args[1].is_integer:
        return _always(args[0], "!=") or _always(args[1], ">=")
    if node.op == "**":
        return _always(args[0], ">") or (_always(args[0], ">=") and _always(args[1], ">"))
    if node.op == "tan":
        return _always(course.function("cos", args[0]), "!=")
    if node.op == "atan2":
        return any(_always(arg, "!=") for arg in args)
    return node.op != "element" and all(_always(args[0], op, limit) for op, limit in _DOMAINS.get(node.op, ()))


def _moving(node: Expr, args: Sequence[Course]) -> Course:
    """For a term that is defined all along the ray."""
    a, b = args[0], args[-1]
    match node.op:
        case "*":
            return reduce(course.product, args)
        case "/":
            return course.product(a, polynomial([compute("/", [1, b.start])]) if b.trend == 0 else course.inverse(b))
        case "//":
            return course.whole_quotient(a, b)
        case "%":
            return course.remainder(a, b)
        case "atan2":
            return unknown(Interval(-4, 4))
        case "abs":
            return course.size(a)
        case "min" | "max":
            sign = 1 if node.op == "max" else -1
            return weighted_sum([(sign, reduce(course.greatest, (weighted_sum([(sign, arg)]) for arg in args)))])
        case "**" if node.args[1].is_integer and b.trend == 0 and not isinstance(b.start, Interval):
            return course.whole_power(a, int(b.start))
        case "**" if _always(a, ">") or not node.args[1].is_integer:
            return course.real_power(a, b)
    return course.function(node.op, a) if node.op in (*FUNCTIONS, *STEPS) else unknown(Interval.entire())
