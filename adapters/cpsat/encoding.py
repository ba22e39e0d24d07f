"""From a model's exact constraints to a program with integer data. Nothing is rounded that could move a solution."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from hybrid import Expr, Variable
from hybrid.backend import (
    Comparison,
    Constant,
    Constraint,
    Domain,
    Exact,
    GlobalConstraint,
    Reified,
    Selection,
    bottom_up,
    is_linear_step,
    linear_form,
    range_of,
)

from .global_rows import GlobalEncoder, is_taken
from .program import LIMIT, OPPOSITE, Program, Row, Sum
from .quotient import Quotient

_LARGEST_BITS = 4096  # nested powers of a fraction would otherwise grow without limit


def supports(constraint: Constraint) -> bool:
    if isinstance(constraint, GlobalConstraint):
        return is_taken(constraint) and all(map(_is_shifted_variable, constraint.args))
    if isinstance(constraint, Reified):
        return supports(constraint.comparison) and constraint.variable.is_integer
    if isinstance(constraint, Selection) and not all(arg.is_integer for arg in constraint.args):
        return False
    return isinstance(constraint, Comparison | Selection) and all(map(_is_encodable, bottom_up(constraint.args)))


def encode(variables: Sequence[Variable], constraints: Iterable[Constraint], limit: int = LIMIT) -> Program:
    encoder = _Encoder(variables, limit)
    for constraint in constraints:
        try:
            encoder.add(constraint)
        except _TooLargeError:  # no domain makes such data fit, and leaving it out loses no solution
            encoder.program.is_whole = False
    return encoder.program


def _is_shifted_variable(expr: Expr) -> bool:
    form = linear_form(expr)
    return (
        form.offset.denominator == 1
        and len(form.weights) <= 1
        and all(isinstance(term, Variable) and term.is_integer and weight == 1 for term, weight in form.weights.items())
    )


def _is_encodable(node: Expr) -> bool:
    if isinstance(node, Variable):
        return node.is_integer
    if node.op == "**":
        exponent = node.args[1]
        return isinstance(exponent, Constant) and exponent.is_integer and exponent.value >= 0
    if node.op in ("//", "%"):
        return _sign_of(node.args[1]) != 0
    return node.op in ("constant", "*", "abs", "min", "max", "floor", "ceil", "sign") or is_linear_step(node)


def _sign_of(divisor: Expr) -> int:
    """0 unless the declared bounds keep it on one side of 0."""
    span = range_of(divisor)
    return 0 if span.is_empty else (span.lo > 0) - (span.hi < 0)


class _TooLargeError(ArithmeticError):
    pass


class _Form(NamedTuple):
    """`offset + sum(weight * column)`, in rational numbers."""

    weights: dict[int, Exact]
    offset: Exact = 0

    @property
    def numbers(self) -> list[Exact]:
        return [self.offset, *self.weights.values()]

    def times(self, factor: Exact) -> "_Form":
        if factor == 1:
            return self
        if max(factor.numerator.bit_length(), factor.denominator.bit_length()) > _LARGEST_BITS:
            raise _TooLargeError
        weights = {column: weight * factor for column, weight in self.weights.items()} if factor else {}
        return _Form(weights, self.offset * factor)

    def minus(self, other: "_Form") -> "_Form":
        weights = self.weights | {column: self.weights.get(column, 0) - w for column, w in other.weights.items()}
        return _Form({column: weight for column, weight in weights.items() if weight}, self.offset - other.offset)

    def to_sum(self, unit: Exact = 1) -> Sum:
        """The form counted in a unit that divides all its numbers."""
        columns = tuple(sorted(self.weights))
        return Sum(columns, tuple(self.weights[column] // unit for column in columns), self.offset // unit)


_ONE = _Form({}, 1)


def _common_unit(numbers: Iterable[Exact]) -> Exact:
    """The largest positive number of which all are whole multiples."""
    listed = list(numbers)
    top, bottom = math.gcd(*(n.numerator for n in listed)), math.lcm(*(n.denominator for n in listed))
    return top or 1 if bottom == 1 else Fraction(top, bottom)


class _Encoder:
    def __init__(self, variables: Sequence[Variable], limit: int) -> None:
        self.program = Program(limit)
        self._positions = {variable: position for position, variable in enumerate(variables)}
        self._forms: dict[Expr, _Form] = {}
        self._declared: dict[int, Domain] = {}
        self._quotients: dict[Quotient, int] = {}
        self._globals = GlobalEncoder(self.program, self._declared)

    def add(self, constraint: Constraint) -> None:
        rows = self.program.rows
        if isinstance(constraint, Comparison):
            rows.append(self._compare(constraint))
        elif isinstance(constraint, Reified):
            row, (column,) = self._compare(constraint.comparison), self._sums([constraint.variable])[0].columns
            rows += row._replace(when=(column,)), Row(OPPOSITE[row.kind], row.args, when=(~column,))
        elif isinstance(constraint, Selection):
            rows.append(Row("element", tuple(map(self.program.single, self._sums(constraint.args)))))
        else:
            assert isinstance(constraint, GlobalConstraint)
            rows += self._globals.rows(constraint, self._sums(constraint.args))

    def _visit(self, exprs: Sequence[Expr]) -> None:
        for node in bottom_up(exprs, known=self._forms):
            if isinstance(node, Variable):
                column = self.program.columns[self._positions[node]] = self.program.new_column()
                self._forms[node], self._declared[column] = _Form({column: 1}), Domain.of(node)
            elif node.args and not is_linear_step(node):
                self._forms[node] = self._nonlinear(node)

    def _sums(self, exprs: Sequence[Expr]) -> tuple[Sum, ...]:
        """Of expressions whose numbers are all whole."""
        self._visit(exprs)
        return tuple(self._form(expr).to_sum() for expr in exprs)

    def _compare(self, comparison: Comparison) -> Row:
        op, left, right = comparison.op, comparison.left, comparison.right
        self._visit(comparison.args)
        form = self._form(right, left) if op in (">=", ">") else self._form(left, right)
        unit = _common_unit(form.weights.values())
        total = form.to_sum(unit)  # its offset is rounded down
        is_whole = form.offset % unit == 0
        if op in ("==", "!="):
            return Row(op, (total if is_whole else Sum((), (), 1),))
        # For a whole s, s + offset < 0 is s + floor(offset) + 1 <= 0. So is <=, unless the offset is whole.
        return Row("<=", (total._replace(offset=total.offset + (op in ("<", ">") or not is_whole)),))

    def _form(self, expr: Expr, minus: Expr | None = None) -> _Form:
        if minus is None and expr in self._forms:
            return self._forms[expr]
        linear = linear_form(expr, minus)
        weights: dict[int, Exact] = {}
        offset = linear.offset
        for term, factor in linear.weights.items():
            inner = self._forms[term]
            offset += factor * inner.offset
            for column, weight in inner.weights.items():
                weights[column] = weights.get(column, 0) + factor * weight
        return _Form({column: weight for column, weight in weights.items() if weight}, offset)

    def _nonlinear(self, node: Expr) -> _Form:
        args = [self._form(arg) for arg in node.args]
        match node.op:
            case "*":
                return self._product(*args)
            case "**":
                return self._power(args[0], int(args[1].offset))
            case "abs":
                return self._maximum([args[0], args[0].times(-1)])
            case "floor":
                return self._quotient(args[0], _ONE)
            case "ceil":
                return self._quotient(args[0].times(-1), _ONE).times(-1)
            case "sign":
                steps = args[0].times(Fraction(1, _common_unit(args[0].numbers)))
                at_most_one = self._maximum([steps.times(-1), _ONE.times(-1)]).times(-1)
                return self._maximum([at_most_one, _ONE.times(-1)])
            case "//" | "%":
                sign = _sign_of(node.args[1])
                quotient = self._quotient(args[0].times(sign), args[1].times(sign))
                return quotient if node.op == "//" else args[0].minus(self._product(args[1], quotient))
            case "min":
                return self._maximum([arg.times(-1) for arg in args]).times(-1)
        assert node.op == "max"
        return self._maximum(args)

    def _product(self, left: _Form, right: _Form) -> _Form:
        if not left.weights or not right.weights:
            return left.times(right.offset) if left.weights else right.times(left.offset)
        (left_unit, left_sum), (right_unit, right_sum) = self._factor(left), self._factor(right)
        return self._define("product", sorted([left_sum, right_sum])).times(left_unit * right_unit)

    def _quotient(self, top: _Form, bottom: _Form) -> _Form:
        """Rounded down, for a positive divisor."""
        if not top.weights and not bottom.weights:
            return _Form({}, top.offset // bottom.offset)
        unit = _common_unit([*top.numbers, *bottom.numbers])
        dividend, divisor = top.to_sum(unit), bottom.to_sum(unit)
        if not bottom.weights:
            return top.times(Fraction(1, unit)) if divisor.offset == 1 else self._divided(dividend, divisor)
        # A column of its own has a range that excludes 0, which that of a sum's terms may not show.
        positive = Sum.of(self.program.define("max", [divisor, _ONE.to_sum()]))
        truncated = self._divided(self.program.single(dividend), positive)
        rest = top.minus(self._product(bottom, truncated)).to_sum(unit)
        return truncated.minus(self._define("<=", [rest.plus(1)]))

    def _divided(self, top: Sum, bottom: Sum) -> _Form:
        if (definition := Quotient.of(top, bottom)) not in self._quotients:
            column = self._quotients[definition] = self.program.new_column()
            self.program.definitions[column] = definition
        return _Form({self._quotients[definition]: 1})

    def _factor(self, form: _Form) -> tuple[Exact, Sum]:
        """The form as a unit times a sum of one column, which is all that CP-SAT multiplies."""
        if len(form.weights) == 1 and not form.offset:
            ((column, weight),) = form.weights.items()
            if weight:
                return weight, Sum.of(column)
        unit = _common_unit(form.numbers)
        if form.weights[min(form.weights)] < 0:
            unit = -unit  # so that x - y and y - x share a column
        return unit, self.program.single(form.to_sum(unit))

    def _power(self, base: _Form, exponent: int) -> _Form:
        result = _ONE
        for bit in f"{exponent:b}":
            result = self._product(result, result)
            if bit == "1":
                result = self._product(result, base)
        return result

    def _maximum(self, args: list[_Form]) -> _Form:
        if not any(arg.weights for arg in args):
            return _Form({}, max(arg.offset for arg in args))
        unit = _common_unit(number for arg in args for number in arg.numbers)
        return self._define("max", sorted({arg.to_sum(unit) for arg in args})).times(unit)

    def _define(self, kind: str, args: list[Sum]) -> _Form:
        return _Form({self.program.define(kind, args): 1})
