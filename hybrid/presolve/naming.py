"""Makes the variables that stand for expressions, truth values and selections. Each is a function of the user's."""

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from ..model.constraints import NEGATED, RELATIONS, Comparison, Constraint, compare
from ..model.expression import Constant, Expr, Variable, apply, constant, total, variable
from ..model.linear import LinearForm, linear_form
from ..model.numbers import LARGEST_INTEGER, Exact
from ..model.ranges import IntegerRanges, Range
from ..model.totality import is_total
from .problem import Definition, Reified, Selection
from .scaling import common_step

TRUE, FALSE = constant(1), constant(0)

_MOST_STEPS = 10**7  # in one coefficient, for a sum to be counted in whole steps


class Namer:
    """Takes and returns plain arithmetic. A truth value is an expression that is 0 or 1."""

    def __init__(self, declared: Sequence[Variable], owner: object) -> None:
        self.variables = list(declared)
        self.constraints: list[Constraint] = []
        self.origin = ""  # the name of the user's constraint that is being rewritten
        self.ranges = IntegerRanges()
        self._owner = owner
        self._names = {variable.name for variable in declared}
        self._named: dict[Hashable, Variable] = {}

    def variable_for(self, expr: Expr) -> Variable:
        """For an expression that every solution defines."""
        if isinstance(expr, Variable):
            return expr
        key = _key(linear_form(expr))
        if key not in self._named:
            self._named[key] = self.define(expr)
        return self._named[key]

    def define(self, expr: Expr, name: str | None = None) -> Variable:
        named = self._new(expr.is_integer, self.ranges.of(expr), name)
        self.constraints.append(Definition("==", (named, expr), self._owner, True, _is_whole(expr), self.origin))
        return named

    def decision(self, expr: Expr) -> Variable:
        """An integer variable that a search may split. The caller must tie it to `expr`, whose range it gets."""
        return self._new(True, self.ranges.of(expr))

    def shifted(self, expr: Expr) -> Expr:
        """An integer expression as a variable plus a constant."""
        return expr if as_shifted_variable(expr) else self.variable_for(expr)

    def truth(self, comparison: Comparison) -> Expr:
        op, form = comparison.op, linear_form(comparison.left, comparison.right)
        if is_total(*comparison.args):
            if (known := self._known_truth(op, form, comparison)) is not None:
                return known
            if op in ("!=", "<", ">"):  # so that a comparison and its opposite share a variable
                return negation(self.truth(compare(NEGATED[op], comparison.left, comparison.right)))
        key = (op, _key(form))
        if key not in self._named:
            named = self._named[key] = self._new(True, (0, 1))
            self.constraints.append(
                Reified("reified", (named, comparison), self._owner, True, comparison.is_exact, self.origin)
            )
        return self._named[key]

    def all_true(self, truths: Iterable[Expr]) -> Expr:
        listed = [truth for truth in dict.fromkeys(truths) if not (isinstance(truth, Constant) and truth.value)]
        if any(isinstance(truth, Constant) for truth in listed):
            return FALSE
        return listed[0] if len(listed) == 1 else self.truth(compare(">=", total(listed), len(listed)))

    def any_true(self, truths: Iterable[Expr]) -> Expr:
        return negation(self.all_true(map(negation, truths)))

    def select(self, index: Expr, options: Sequence[Expr]) -> Expr:
        """`options[index]`, which every solution must define."""
        forms = [linear_form(option) for option in options]
        step = whole_step(forms, with_offsets=True)
        if step is not None and not all(option.is_integer for option in options):
            # Counted in whole steps, a choice among decimals stays exact and discrete.
            return apply("*", step, self.select(index, [in_steps(form, step, form.offset) for form in forms]))
        is_integer = all(option.is_integer for option in options)
        ranges = [self.ranges.of(option) for option in options]
        chooser = self.variable_for(index)
        named = self._new(is_integer, (min(lo for lo, _ in ranges), max(hi for _, hi in ranges)))
        self.constraints.append(
            Selection(
                "selection", (named, chooser, *options), self._owner, True, all(map(_is_whole, options)), self.origin
            )
        )
        return named

    def _known_truth(self, op: str, form: LinearForm, comparison: Comparison) -> Expr | None:
        """The truth value without a new variable, if the bounds decide it or it is that of one 0/1 variable."""
        holds = RELATIONS[op]
        if not form.weights:
            return constant(holds(form.offset, 0))
        if len(form.weights) == 1:
            ((term, weight),) = form.weights.items()
            if isinstance(term, Variable) and self.ranges.of(term) == (0, 1):
                at_0, at_1 = holds(form.offset, 0), holds(form.offset + weight, 0)
                return constant(at_0) if at_0 == at_1 else term if at_1 else negation(term)
        lo, hi = self.ranges.of(apply("-", *comparison.args))
        is_decided = (lo > 0 or hi < 0 or lo == hi) if op in ("==", "!=") else holds(lo, 0) == holds(hi, 0)
        return constant(holds(lo, 0)) if is_decided else None

    def _new(self, is_integer: bool, bounds: Range, name: str | None = None) -> Variable:
        name = name or f"{self.origin}#{len(self.variables)}"
        while name in self._names:
            name += "'"
        self._names.add(name)
        lo, hi = (int(end) if math.isfinite(end) else None for end in bounds)
        self.variables.append(variable(self._owner, name, "integer" if is_integer else "real", lo, hi))
        return self.variables[-1]


def negation(truth: Expr) -> Expr:
    return truth.args[1] if truth.op == "-" and truth.args[0] is TRUE else apply("-", TRUE, truth)


def as_shifted_variable(expr: Expr) -> tuple[Variable, int] | None:
    """The integer variable x and the whole number c, if the expression is x + c."""
    if isinstance(expr, Variable):
        return (expr, 0) if expr.is_integer else None
    form = linear_form(expr)
    if len(form.weights) != 1 or not isinstance(form.offset, int) or abs(form.offset) > LARGEST_INTEGER:
        return None
    ((term, weight),) = form.weights.items()
    return (term, form.offset) if isinstance(term, Variable) and term.is_integer and weight == 1 else None


def whole_step(forms: Sequence[LinearForm], with_offsets: bool) -> Exact | None:
    """A step in which all the forms move, if they are sums of integer terms and it is not too fine."""
    if not all(term.is_integer for form in forms for term in form.weights):
        return None
    weights = [weight for form in forms for weight in form.weights.values()]
    return common_step(weights + [form.offset for form in forms if with_offsets], _MOST_STEPS)


def in_steps(form: LinearForm, step: Exact, offset: Exact) -> Expr:
    terms = [apply("*", Fraction(weight, step), term) for term, weight in form.weights.items()]
    return total([*terms, Fraction(offset, step)] if offset else terms)


def _is_whole(expr: Expr) -> bool:
    return expr.is_integer and expr.is_exact


def _key(form: LinearForm) -> Hashable:
    return frozenset((id(term), weight) for term, weight in form.weights.items()), form.offset
