"""What each kind of node does in the two sweeps of HC4."""

import math
from collections.abc import Sequence
from itertools import accumulate

from .arithmetic import (
    EMPTY,
    ENTIRE,
    NONNEGATIVE,
    ONE,
    ZERO,
    Span,
    add,
    divide,
    hull,
    magnitude,
    multiply,
    other_factor,
    power,
    root,
    whole,
)
from .functions import FUNCTIONS, both_signs, exp, log
from .jumps import angles, floor_quotients, remainders

Spans = Sequence[Span]

_LARGEST_DEGREE = 2**31


class Operation:
    """No span that it is given is empty, and a value lies within what `forward` gave."""

    def forward(self, args: Spans) -> Span:
        """The values at the points where it is defined."""
        raise NotImplementedError

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        """For each argument, pieces outside which the operation cannot have this value."""
        raise NotImplementedError

    def is_defined(self, args: Spans) -> bool:
        """Whether it is certainly defined at every point."""
        return True


class Sum(Operation):
    """`offset + sum(weight * argument)`. Without arguments, a constant."""

    def __init__(self, weights: Spans, offset: Span) -> None:
        self._weights, self._offset = weights, offset

    def forward(self, args: Spans) -> Span:
        total = self._offset
        for term in map(multiply, self._weights, args):
            total = add(total, term)
        return total

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        terms = list(map(multiply, self._weights, args))
        less_earlier = accumulate((-term for term in terms[:-1]), add, initial=add(value, -self._offset))
        later = reversed(list(accumulate(terms[:0:-1], add, initial=ZERO)))
        return [other_factor(add(a, -b), w) for w, a, b in zip(self._weights, less_earlier, later, strict=False)]


class Product(Operation):
    def forward(self, args: Spans) -> Span:
        return multiply(*args)

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        return [other_factor(value, args[1]), other_factor(value, args[0])]


class Quotient(Operation):
    def forward(self, args: Spans) -> Span:
        return hull(divide(*args))

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        return [[multiply(value, args[1])], other_factor(args[0], value)]

    def is_defined(self, args: Spans) -> bool:
        return not args[1].has_zero


class FloorQuotient(Quotient):
    def forward(self, args: Spans) -> Span:
        return floor_quotients(*args)

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        return super().backward(add(value, Span(0.0, 1.0)), args)


class Remainder(Quotient):
    """The dividend is `quotient * divisor + remainder`, for a whole quotient."""

    def forward(self, args: Spans) -> Span:
        return remainders(*args)

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        multiple = add(args[0], -value)
        quotient = whole(hull(divide(multiple, args[1]), floor_quotients(*args)))
        if quotient.is_empty:
            return [[], []]
        return [[add(multiply(quotient, args[1]), value)], other_factor(multiple, quotient)]


class Angle(Operation):
    """(x, y) is `radius * (cos(angle), sin(angle))`."""

    def forward(self, args: Spans) -> Span:
        return angles(*args)

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        directions, radius = [FUNCTIONS[name].image(value) for name in ("sin", "cos")], NONNEGATIVE
        for arg, direction in zip(args, directions, strict=True):
            radius = hull(other_factor(arg, direction), radius)
        return [[] if radius.is_empty else [multiply(radius, direction)] for direction in directions]

    def is_defined(self, args: Spans) -> bool:
        return not all(arg.has_zero for arg in args)


class Maximum(Operation):
    def forward(self, args: Spans) -> Span:
        return Span(max(arg.lo for arg in args), max(arg.hi for arg in args))

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        reaching = [k for k, arg in enumerate(args) if arg.hi >= value.lo]
        return [[value if reaching == [k] else Span(-math.inf, value.hi)] for k in range(len(args))]


class Minimum(Maximum):
    def forward(self, args: Spans) -> Span:
        return -super().forward([-arg for arg in args])

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        return [[-piece] for (piece,) in super().backward(-value, [-arg for arg in args])]


class Call(Operation):
    def __init__(self, name: str) -> None:
        self._function = FUNCTIONS[name]

    def forward(self, args: Spans) -> Span:
        return self._function.image(args[0])

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        return [self._function.preimage(value, args[0])]

    def is_defined(self, args: Spans) -> bool:
        return self._function.is_defined(args[0])


class RealPower(Operation):
    """`exp(exponent * log(base))`, and 0 for a base of 0 with a positive exponent."""

    def forward(self, args: Spans) -> Span:
        base, exponent = args
        at_zero = ZERO if base.has_zero and exponent.hi > 0 else EMPTY
        return hull([at_zero, exp(multiply(exponent, log(base))) if base.hi > 0 else EMPTY])

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        base, exponent = args
        bases, exponents = ([ZERO], [NONNEGATIVE]) if base.has_zero and value.has_zero else ([], [])
        if base.hi > 0 and value.hi > 0:
            bases += map(exp, other_factor(log(value), exponent))
            exponents += other_factor(log(value), log(base))
        return [bases, exponents]

    def is_defined(self, args: Spans) -> bool:
        base, exponent = args
        return base.lo > 0 or (base.lo == 0 and exponent.lo > 0)


class WholePower(RealPower):
    """The exponent is an integer, so the base may be negative, and `0**0` is 1."""

    def forward(self, args: Spans) -> Span:
        base, exponent = args
        if (n := _degree(exponent)) is not None:
            return ONE if n == 0 else power(base, n) if n > 0 else hull(divide(ONE, power(base, -n)))
        size = hull([super().forward([magnitude(base), exponent]), ONE if exponent.has_zero else EMPTY])
        return size if base.lo >= 0 else hull(both_signs(size))

    def backward(self, value: Span, args: Spans) -> list[list[Span]]:
        base, exponent = args
        if (n := _degree(exponent)) is None:
            return super().backward(value, args) if base.lo > 0 else [[ENTIRE], [ENTIRE]]
        if n == 0:
            return [[ENTIRE], [ENTIRE]]
        powers = [value] if n > 0 else divide(ONE, value)
        positive = [root(piece, abs(n)) for piece in powers]
        negative = [-root(-piece, abs(n)) for piece in powers] if n % 2 else [-piece for piece in positive]
        return [positive + negative, [ENTIRE]]

    def is_defined(self, args: Spans) -> bool:
        return args[1].lo >= 0 or not args[0].has_zero


def _degree(exponent: Span) -> int | None:
    return int(exponent.lo) if exponent.lo == exponent.hi and abs(exponent.lo) <= _LARGEST_DEGREE else None


OPERATIONS: dict[str, Operation] = {
    "*": Product(),
    "/": Quotient(),
    "//": FloorQuotient(),
    "%": Remainder(),
    "atan2": Angle(),
    "**": RealPower(),
    "min": Minimum(),
    "max": Maximum(),
    **{name: Call(name) for name in FUNCTIONS},
}
