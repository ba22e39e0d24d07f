"""Builds the expressions of an .rp file: each distinct one once, and with a limit on what a short file can cost."""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from ...base.errors import InputError
from ...model.constraints import compare
from ...model.element import select
from ...model.expression import Constant, Expr, apply, constant, operation
from ...model.logic import negation
from ...model.model import Model
from ...model.numbers import Exact, bit_length, magnitude
from ...model.walk import bottom_up
from .. import limits
from .enclosure import Enclosures, UndefinedError

_MOST_STEPS = 500_000  # of expanding functions and of folding long constants; a step costs about as much as a node
_STEPS_A_WORD = 10

# In the place of an owner, these mark an expression that cannot go into a model yet.
_HAS_PARAMETER = "has a parameter of a function"
_HAS_INTERVAL = "is constant, and has an interval such as [1, 2]"

INFINITY = Expr("inf", (), None, False, False)  # only ever the end of an interval
_ZERO, _TWO = constant(0), constant(2)
_SYNONYMS = {"pow": "**", "MIN": "min", "MAX": "max"}


@dataclass(frozen=True)
class Function:
    parameters: tuple[Expr, ...]
    body: Expr


def parameter() -> Expr:
    return Expr("parameter", (), _HAS_PARAMETER, False, False)


def is_constant(expr: Expr) -> bool:
    return expr.owner is None or expr.owner is _HAS_INTERVAL


def may_be_undefined(op: str, args: tuple[Expr, ...]) -> bool:
    """Whether the operation can be undefined where its arguments are defined."""
    if op in ("/", "**") and isinstance(last := args[1], Constant):
        return last.value == 0 if op == "/" else not last.is_integer or last.value < 0
    return op in ("/", "**", "sqrt", "log", "tan")


class Terms:
    def __init__(self, model: Model, words: int = 0) -> None:
        """`words` is the length of the file, which earns it more steps."""
        self._model = model
        self._enclosure = Enclosures(self._spend).of
        # Keyed by identity, since == on expressions builds a constraint. So the arguments must stay alive.
        self._made: dict[tuple[object, ...], Expr] = {}
        self._folded: list[tuple[Expr, ...]] = []
        self._settled: dict[Expr, Expr] = {}
        self._labels: dict[Expr, str] = {}
        self._is_partial: dict[Expr, bool] = {}
        self._steps = 0
        self._most_steps = _MOST_STEPS + _STEPS_A_WORD * words

    def node(self, op: str, *args: Expr) -> Expr:
        key = (op, *map(id, args))
        if (made := self._made.get(key)) is None:
            made = self._made[key] = self._make(op, args)
        return made

    def call(self, function: Function | str, args: list[Expr]) -> Expr:
        if isinstance(function, str):
            if function == "sqr":
                return self.node("**", args[0], _TWO)
            return self.node(_SYNONYMS.get(function, function), *args)
        key = (id(function), *map(id, args))
        if key not in self._made:
            values = dict(zip(function.parameters, args, strict=True))
            for part in bottom_up([function.body], known=values, enter=lambda part: part.owner is _HAS_PARAMETER):
                if part.owner is _HAS_PARAMETER:
                    self._spend(max(1, len(part.args) - 1))
                    values[part] = self.node(part.op, *[values.get(arg, arg) for arg in part.args])
            self._made[key] = values.get(function.body, function.body)
        return self._made[key]

    def interval(self, lo: Expr, hi: Expr, label: str) -> Expr:
        """Some number from `lo` to `hi`. `label` names the variable that will stand for it in an expression."""
        made = Expr("interval", self.span(lo, hi), _HAS_INTERVAL, False, False)
        self._labels[made] = label
        return made

    def span(self, lo: Expr, hi: Expr) -> tuple[Expr, Expr]:
        """The ends of [lo, hi], where each may be an interval itself."""
        if isinstance(lo, Constant) and isinstance(hi, Constant) and (lo is hi or lo.value <= hi.value):
            return lo, hi
        lo, hi = self.ends(lo)[0], self.ends(hi)[1]
        least, most = self.bounds(lo, hi)
        if least is not None and most is not None and least > most:
            raise InputError("this interval is empty: its lower bound is above its upper bound")
        return lo, hi

    def ends(self, expr: Expr) -> tuple[Expr, Expr]:
        """The least and the greatest value of a constant."""
        if expr.owner is None:
            return expr, expr
        lo, hi = expr.args if expr.op == "interval" else map(constant, self._enclosure(expr))
        return lo, hi

    def bounds(self, lo: Expr, hi: Expr) -> tuple[Exact | None, Exact | None]:
        """The ends as numbers: exact if they are rational, else rounded outward, and None for infinity."""
        return None if lo is INFINITY else self._enclosure(lo)[0], None if hi is INFINITY else self._enclosure(hi)[1]

    def settled(self, expr: Expr) -> Expr:
        """The expression with a variable of the model in the place of each interval."""
        if expr.owner is not _HAS_INTERVAL:
            return expr
        known = self._settled
        for part in bottom_up([expr], known, enter=lambda part: part.owner is _HAS_INTERVAL and part.op != "interval"):
            if part.op == "interval":
                known[part] = self._model.real(self._labels[part], *self.bounds(*part.args))
            elif part.owner is _HAS_INTERVAL:
                known[part] = self.node(part.op, *[known.get(arg, arg) for arg in part.args])
        return known[expr]

    def _make(self, op: str, args: tuple[Expr, ...]) -> Expr:
        owners = {arg.owner for arg in args}
        if _HAS_PARAMETER in owners:
            return Expr(op, args, _HAS_PARAMETER, False, False)
        if _HAS_INTERVAL in owners:
            if self._model not in owners:
                return Expr(op, args, _HAS_INTERVAL, False, False)
            args = tuple(map(self.settled, args))
        elif self._model not in owners and (folded := self._fold(op, args)) is not None:
            self._folded.append(args)
            is_computed = op in ("+", "**") and any(arg.computed_float is not None for arg in args)
            if is_computed and isinstance(folded, Constant):
                return replace(folded, looks_computed=True)
            return folded
        return self._sign(args[0]) if op == "sgn" else operation(op, args)

    def _fold(self, op: str, args: tuple[Expr, ...]) -> Expr | None:
        values = [arg.value for arg in args if isinstance(arg, Constant)]
        if len(values) < len(args):
            return None
        if len(args) > 2:
            return self._sum(values)
        first, last = values[0], values[-1]
        match op:
            case "**":
                folded = self._power(args[0], args[1], first, last)
            case "abs":
                folded = args[0] if first >= 0 else self.node("neg", args[0])
            case "sgn":
                folded = constant((first > 0) - (first < 0))
            case "min" | "max":
                folded = args[(first < last) == (op == "max")]
            case _:
                folded = operation(op, args)
        if isinstance(limits.require_moderate(folded), Constant):
            self._spend(max(map(bit_length, values)) ** 2 >> 22)
        return folded

    def _sum(self, values: list[Exact]) -> Expr:
        result: Exact = 0
        for value in values:
            result += value
            if (bits := bit_length(result)) > limits.CONSTANT_BITS:
                break
            if steps := bits**2 >> 22:
                self._spend(steps)
        return limits.require_moderate(constant(result))

    def _power(self, base: Expr, exponent: Expr, a: Exact, b: Exact) -> Expr:
        bits = 0 if a in (0, 1, -1) else bit_length(a) * magnitude(b)
        if isinstance(b, int) and (a or b >= 0) and bits <= limits.CONSTANT_BITS:
            self._spend(int(bits) >> 8)
            return constant(Fraction(a) ** b)
        power = apply("**", base, exponent)
        with suppress(UndefinedError):
            self._enclosure(power)  # 1.0001^100000 stays as it is written, and 9^9^9 is refused
        return power

    def _sign(self, arg: Expr) -> Expr:
        """A comparison is 0 where its side is undefined, so where that can happen the sign is made to depend on it."""
        for part in bottom_up([arg], known=self._is_partial):
            self._is_partial[part] = may_be_undefined(part.op, part.args) or any(map(self._is_partial.get, part.args))
        sign = apply("-", compare(">", arg, _ZERO), compare("<", arg, _ZERO))
        if not self._is_partial[arg]:
            return sign
        return select(negation(compare(">=", apply("abs", arg), _ZERO)), [sign])

    def _spend(self, steps: int) -> None:
        self._steps += steps
        limits.require(self._steps, self._most_steps, "steps in writing out the functions and the long constants")
