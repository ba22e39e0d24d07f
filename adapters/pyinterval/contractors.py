"""A contractor for each kind of constraint of the standard form."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Protocol

from hybrid import Variable
from hybrid.backend import (
    NEGATED,
    Comparison,
    Constraint,
    Definition,
    Domain,
    Exact,
    LinearForm,
    Reified,
    Selection,
    compare,
    double_above,
    double_below,
    linear_form,
)

from .arithmetic import ENTIRE, Span, around, hull
from .tape import Sweep, Tape

Box = Sequence[Domain]
Narrowing = dict[int, Span] | None  # by position; None if no solution is left

_LARGEST_MULTIPLIER = 10**9


class Contractor(Protocol):
    size: int  # the operations in one sweep

    def contract(self, box: Box) -> Narrowing: ...

    def is_entailed(self, box: Box) -> bool: ...


def contractor_for(constraint: Constraint, positions: Mapping[Variable, int], slack: Exact) -> Contractor:
    if isinstance(constraint, Reified):
        return _Reification(constraint, positions, slack)
    if isinstance(constraint, Selection):
        return _Choice(constraint, positions)
    if isinstance(constraint, Definition):
        return _Equation(constraint, positions)
    assert isinstance(constraint, Comparison)
    return _Relation(constraint, positions, slack)


class _Limit:
    """`op value`, as a demand on a span."""

    def __init__(self, op: str, value: Exact, slack: Exact, is_integer: bool) -> None:
        self._op, self._value = op, around(value)
        self._allowed = [ENTIRE]
        if is_integer and op in ("<", ">", "!="):
            below = Span(-math.inf, double_above(math.ceil(value) - 1))
            above = Span(double_below(math.floor(value) + 1), math.inf)
            self._allowed = {"<": [below], ">": [above], "!=": [below, above]}[op]
        elif op != "!=":
            lo, hi = None if op[0] == "<" else value - slack, None if op[0] == ">" else value + slack
            self._allowed = [Span(double_below(lo), double_above(hi))]

    def possible(self, span: Span) -> Span:
        """The part of the span that may meet it."""
        is_strict = self._op in ("<", ">", "!=")
        return hull([] if is_strict and self._always(NEGATED[self._op], span) else self._allowed, span)

    def is_certain(self, span: Span) -> bool:
        return self._always(self._op, span)

    def _always(self, op: str, span: Span) -> bool:
        """Exact, since no double lies strictly between the ends of the value's enclosure."""
        below, above = self._value
        at_most, at_least, less, more = span.hi <= below, span.lo >= above, span.hi < above, span.lo > below
        return {"<=": at_most, ">=": at_least, "==": at_most and at_least, "<": less, ">": more, "!=": less or more}[op]


class _Relation:
    def __init__(self, comparison: Comparison, positions: Mapping[Variable, int], slack: Exact) -> None:
        form = linear_form(comparison.left, comparison.right)
        factor = _clearing_factor(form)
        self.tape = Tape(LinearForm({term: factor * weight for term, weight in form.weights.items()}, 0), positions)
        self.size = self.tape.size

        def limit(of: Comparison) -> _Limit:
            room = factor * slack * of.scale if of.is_tolerant else 0
            return _Limit(of.op, -factor * form.offset, room, self.tape.is_integer)

        self.limit = limit(comparison)
        self.opposite = limit(compare(NEGATED[comparison.op], comparison.left, comparison.right))

    def contract(self, box: Box) -> Narrowing:
        return self.impose(self.limit, self.tape.forward(box))

    def impose(self, limit: _Limit, sweep: Sweep) -> Narrowing:
        value = limit.possible(sweep.value)
        return None if value.is_empty else self.tape.backward(sweep, value)

    def is_entailed(self, box: Box) -> bool:
        sweep = self.tape.forward(box)
        return not sweep.partial and self.limit.is_certain(sweep.value)


def _clearing_factor(form: LinearForm) -> Exact:
    """What makes the weights of integer terms whole and coprime, so that doubles add them without rounding."""
    if not all(term.is_integer for term in form.weights):
        return 1
    weights = form.weights.values()
    multiplier = math.lcm(*(weight.denominator for weight in weights))
    divisor = math.gcd(*(weight.numerator for weight in weights)) or 1
    return Fraction(multiplier, divisor) if multiplier <= _LARGEST_MULTIPLIER else 1


class _Equation(_Relation):
    def __init__(self, definition: Definition, positions: Mapping[Variable, int]) -> None:
        super().__init__(definition, positions, 0)
        self._variable, self._value = positions[definition.variable], Tape(linear_form(definition.right), positions)

    def is_entailed(self, box: Box) -> bool:
        return _always_fits(self._value.forward(box), box[self._variable])


def _always_fits(sweep: Sweep, domain: Domain) -> bool:
    """A defined variable follows its expression, so its domain only has to hold every value of that."""
    return not sweep.partial and not domain.holes and domain.lo <= sweep.value.lo and sweep.value.hi <= domain.hi


class _Reification:
    def __init__(self, reified: Reified, positions: Mapping[Variable, int], slack: Exact) -> None:
        self._truth = positions[reified.variable]
        self._relation = _Relation(reified.comparison, positions, slack)
        self.size = self._relation.size

    def contract(self, box: Box) -> Narrowing:
        relation, truth = self._relation, box[self._truth]
        sweep = relation.tape.forward(box)
        may_hold = truth.hi >= 1 and not relation.limit.possible(sweep.value).is_empty
        may_fail = truth.lo <= 0 and bool(sweep.partial or not relation.opposite.possible(sweep.value).is_empty)
        if may_hold == may_fail:
            return {} if may_hold else None
        if may_fail and sweep.partial:  # it also fails wherever a term is undefined, and those points must stay
            return {self._truth: Span(0.0, 0.0)}
        narrowing = relation.impose(relation.limit if may_hold else relation.opposite, sweep)
        return None if narrowing is None else {**narrowing, self._truth: Span(float(may_hold), float(may_hold))}

    def is_entailed(self, box: Box) -> bool:
        relation, truth = self._relation, box[self._truth]
        if truth.hi >= 1:
            return truth.lo >= 1 and relation.is_entailed(box)
        value = relation.tape.forward(box).value
        return value.is_empty or relation.opposite.is_certain(value)


class _Choice:
    def __init__(self, selection: Selection, positions: Mapping[Variable, int]) -> None:
        self._variable, self._index = positions[selection.variable], positions[selection.index]
        self._options = [Tape(linear_form(option), positions) for option in selection.options]
        self.size = sum(option.size for option in self._options)

    def contract(self, box: Box) -> Narrowing:
        wanted = Span(float(box[self._variable].lo), float(box[self._variable].hi))
        sweeps = {k: self._options[k].forward(box) for k in box[self._index].within(0, len(self._options) - 1).values}
        left = [k for k, sweep in sweeps.items() if not (sweep.value & wanted).is_empty]
        if not left:
            return None
        value = hull((sweeps[k].value for k in left), wanted)
        narrowing = self._options[left[0]].backward(sweeps[left[0]], value) if len(left) == 1 else {}
        if narrowing is None:
            return None
        index = narrowing.get(self._index, ENTIRE) & Span(float(left[0]), float(left[-1]))
        return {**narrowing, self._variable: value, self._index: index}

    def is_entailed(self, box: Box) -> bool:
        index = box[self._index]
        is_chosen = index.lo == index.hi and 0 <= index.lo < len(self._options)
        return is_chosen and _always_fits(self._options[int(index.lo)].forward(box), box[self._variable])
