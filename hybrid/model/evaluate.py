"""The value of an expression at a point: exact where it is rational, else to 256 bits, or more where those cancel."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..base.checkpoint import checkpoint
from .arithmetic import PRECISIONS, Arithmetic, CancelledError, TooLargeError, Value, is_workable, rational
from .constraints import RELATIONS, TOLERANCE, Comparison, Constraint
from .expression import Constant, Expr, Variable
from .globals.base import GlobalConstraint
from .numbers import Exact, magnitude, whole_if_possible
from .ratios import Ratios
from .walk import variables_of

__all__ = ["Evaluator", "TooLargeError"]


class Evaluator:
    """Evaluates expressions at one point, each shared part once.

    A comparison that holds a variable which is not discrete, and is used as a term, counts its sides as equal when they
    are within `reading` * scale. `readings` replaces that for the comparisons on some variables.
    """

    def __init__(
        self, point: Mapping[Variable, Exact], reading: Exact = 0, readings: Mapping[Variable, Exact] | None = None
    ) -> None:
        self.reading = reading
        self._readings = readings
        self.has_close_call = False  # whether another reading, up to the tolerance, might have changed a value so far
        self.has_guessed = False  # whether a value so far may rest on a cancelled result that was taken for 0
        self.point = point
        self._ratios = Ratios(point)
        self._assumed: dict[Expr, Value] = {}
        self._arithmetics: dict[int, Arithmetic] = {}  # by precision

    def assume(self, expr: Expr, value: Exact) -> None:
        """Take this for its value, and never look into it."""
        self._assumed[expr] = value
        for arithmetic in self._arithmetics.values():
            arithmetic.values[expr] = value

    def value(self, expr: Expr) -> Exact | None:
        """The value, or None where it is undefined."""
        return self._precisely(expr, None)

    @property
    def has_rounded(self) -> bool:
        """Whether any value so far was irrational, or too long to keep exact."""
        return self.has_guessed or any(
            value is not None and not is_workable(value)
            for arithmetic in self._arithmetics.values()
            for value in arithmetic.values.values()
        )

    def difference(self, left: Expr, right: Expr) -> Exact | None:
        """`left - right`, which is 0 if they agree up to rounding noise."""
        return self._precisely(left, right)

    def _precisely(self, expr: Expr, minus: Expr | None) -> Exact | None:
        """At the first precision that is enough."""
        checkpoint()
        if (first := self._rationally(expr)) is not None:
            if minus is None:
                return first
            if (second := self._rationally(minus)) is not None:
                return first - second
        for bits in PRECISIONS:
            if (arithmetic := self._arithmetics.get(bits)) is None:
                arithmetic = self._arithmetics[bits] = Arithmetic(bits, dict(self._assumed))
            try:
                self._visit([expr] if minus is None else [minus, expr], arithmetic)
                found = rational(arithmetic.values[expr]) if minus is None else arithmetic.difference(expr, minus)
            except CancelledError:
                continue
            if not arithmetic.wants_more_bits:
                self.has_guessed |= arithmetic.has_guessed
                return found
        raise TooLargeError

    def _rationally(self, expr: Expr) -> Exact | None:
        """The quick way, where it applies."""
        if self._assumed or (ratio := self._ratios.of(expr)) is None:
            return None
        return ratio[0] if ratio[1] == 1 else whole_if_possible(Fraction(*ratio))

    def _visit(self, stack: list[Expr], arithmetic: Arithmetic) -> None:
        values = arithmetic.values
        while stack:
            node = stack.pop()
            if node in values:
                continue
            if isinstance(node, Variable):
                values[node] = self.point[node]
            elif isinstance(node, Constant):
                values[node] = node.value
            elif (value := self._rationally(node)) is not None:
                values[node] = value
            elif missing := [arg for arg in _needs(node, values) if arg not in values]:
                stack += [node, *missing]
            else:
                checkpoint(len(node.args))
                values[node] = self._compute(node, arithmetic)

    def _compute(self, node: Expr, arithmetic: Arithmetic) -> Value:
        values = arithmetic.values
        if node.op == "element":
            return next((arithmetic.take_over(node, option) for option in _selected(node, values)), None)
        args = [values[arg] for arg in node.args]
        is_defined = not any(arg is None for arg in args)
        if isinstance(node, Constraint):
            return int(is_defined and self._is_true(node, args, arithmetic))
        return arithmetic.apply(node, args) if is_defined else None

    def _is_true(self, node: Constraint, args: list[Value], arithmetic: Arithmetic) -> bool:
        if isinstance(node, Comparison):
            difference = arithmetic.difference(node.left, node.right) or 0
            is_close = difference and not node.is_exact and magnitude(difference) <= TOLERANCE * node.scale
            if is_close and (reading := self._reading_of(node)) is not None:
                self.has_close_call = True
                difference = 0 if magnitude(difference) <= reading * node.scale else difference
            return bool(RELATIONS[node.op](difference, 0))
        if isinstance(node, GlobalConstraint):
            if node.is_checked_directly:
                return node.holds([whole_if_possible(rational(arg) or 0) for arg in args])
            return bool(arithmetic.values[node.expansion])
        return all(args) if node.op == "and" else any(args) if node.op == "or" else not args[0]

    def _reading_of(self, comparison: Comparison) -> Exact | None:
        """None if it has no variable that the slack or rounding could have moved."""
        scope = [variable for variable in variables_of(comparison) if not variable.is_discrete]
        if not scope:
            return None
        if self._readings is None:
            return self.reading
        return next((self._readings[v] for v in scope if v in self._readings), self.reading)


def _needs(node: Expr, values: Mapping[Expr, Value]) -> Sequence[Expr]:
    if node.op == "element":  # the other options may be undefined, or too large
        return _selected(node, values) if node.args[0] in values else node.args[:1]
    if isinstance(node, GlobalConstraint) and not node.is_checked_directly:
        return (*node.args, node.expansion)
    return node.args


def _selected(element: Expr, values: Mapping[Expr, Value]) -> Sequence[Expr]:
    index = rational(values[element.args[0]])
    if index is None or index.denominator != 1 or not 0 <= index < len(element.args) - 1:
        return []
    return [element.args[1 + int(index)]]
