"""Division as C does it: the quotient is rounded toward 0, and the remainder has the dividend's sign.

Python's // and % agree with that on numbers that are not negative, so each sign is treated apart.
"""

from ..model.expression import Expr, apply
from ..model.ranges import IntegerRanges

SIZE = 12  # about how many operations one becomes


def quotient(dividend: Expr, divisor: Expr, ranges: IntegerRanges) -> Expr:
    """Undefined where the divisor is 0, like the remainder."""
    value, span = _by_size("//", dividend, divisor, ranges), ranges.enclosure(divisor)
    return value if span.lo >= 0 else -value if span.hi <= 0 else apply("sign", divisor) * value


def remainder(dividend: Expr, divisor: Expr, ranges: IntegerRanges) -> Expr:
    return _by_size("%", dividend, divisor, ranges)


def _by_size(op: str, dividend: Expr, divisor: Expr, ranges: IntegerRanges) -> Expr:
    top, bottom = ranges.enclosure(dividend), ranges.enclosure(divisor)
    size = divisor if bottom.lo >= 0 else -divisor if bottom.hi <= 0 else abs(divisor)
    if top.lo >= 0:
        return apply(op, dividend, size)
    if top.hi <= 0:
        return -apply(op, -dividend, size)
    return apply(op, apply("max", dividend, 0), size) - apply(op, apply("max", -dividend, 0), size)
