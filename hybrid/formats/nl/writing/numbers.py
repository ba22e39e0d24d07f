"""Exact numbers as the text of an .nl file."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal, Inexact

from ....base.errors import InputError
from ....model.numbers import Exact, show
from ...building import Limits

# AMPL's solver library reads only the first 79 characters of a line.
ALONE = 60  # digits of a number that has a line to itself, or shares it with an index
PAIRED = 30  # of each of two limits on one line
_LARGEST_BITS = 16_000  # a reader of ours takes exponents up to 5,000


def decimal(value: Exact, digits: int = ALONE) -> str | None:
    """None unless that many significant digits hold the value exactly."""
    if isinstance(value, int) and -(10**15) < value < 10**15:
        return str(value)
    context = Context(prec=digits)
    quotient = _divided(value, context)
    return None if context.flags[Inexact] else _spelled(quotient)


def limit_digits(limits: Limits) -> int:
    lo, hi = limits
    return ALONE if lo is None or hi is None or lo == hi else PAIRED


def outward(value: Exact, is_upper: bool, digits: int) -> str:
    """A limit, rounded away from what it allows if it must be."""
    return _spelled(_divided(value, Context(prec=digits, rounding=ROUND_CEILING if is_upper else ROUND_FLOOR)))


def number_records(value: Exact) -> list[str]:
    """An expression of that exact value: a decimal, else a quotient, and a long integer as a sum."""
    if (text := decimal(value)) is not None:
        return [f"n{text}"]
    if not isinstance(value, int):
        return ["o3", *number_records(value.numerator), *number_records(value.denominator)]
    sign, digits = "-" * (value < 0), f"{Decimal(value).copy_abs():f}"
    parts = [
        f"n{sign}{digits[at : at + ALONE]}e{max(0, len(digits) - at - ALONE)}" for at in range(0, len(digits), ALONE)
    ]
    return ["o0"] * (len(parts) - 1) + parts


def _divided(value: Exact, context: Context) -> Decimal:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _LARGEST_BITS:
        raise InputError(f"the number {show(value)} has too many digits for an .nl file")
    return context.divide(value.numerator, value.denominator).normalize(context)


def _spelled(number: Decimal) -> str:
    return format(number, "f" if -7 < number.adjusted() < 16 else "e")
