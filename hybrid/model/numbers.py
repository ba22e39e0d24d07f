"""What a typed number means, and the doubles that enclose it."""

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ..base.errors import InputError

Exact: TypeAlias = int | Fraction
Number: TypeAlias = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any] | np.bool_

NUMBER_TYPES = (int, float, Fraction, Decimal, np.integer, np.floating, np.bool_)
LARGEST_INTEGER = 2**53  # doubles hold every integer up to here
_SIMPLE_DENOMINATOR = 1000
_COMPUTED_DIGITS = 15  # significant ones
_LEAST_LONG = 10 ** (_COMPUTED_DIGITS - 1)
_LARGEST_EXPONENT = 5000  # 1e999999999 is short to type, but not to hold exactly


def exact(number: Number) -> Exact:
    """The value that was typed: a float stands for the decimal of its repr, or for itself if it is whole."""
    if type(number) is int:
        return number
    if type(number) is float and math.isfinite(number):
        return typed(number)[0]
    if isinstance(number, Fraction):
        return whole_if_possible(number)
    if isinstance(number, float | np.floating | Decimal):
        if number.is_nan() if isinstance(number, Decimal) else math.isnan(number):
            raise InputError("NaN is not a number that a model can hold: replace it or leave the term out")
        if is_infinite(number):
            raise InputError("infinity cannot be part of an expression: leave the limit out instead")
        if isinstance(number, Decimal):
            if number and abs(number.adjusted()) > _LARGEST_EXPONENT:
                raise InputError(f"the exponent of {number} is beyond ±{_LARGEST_EXPONENT}")
            return whole_if_possible(Fraction(number))
        return int(number) if number == int(number) else Fraction(str(number))
    if isinstance(number, numbers.Integral | np.bool_):
        return int(number)
    raise TypeError(f"expected a number, got {number!r}")


@lru_cache(maxsize=1024)
def typed(number: float) -> tuple[Exact, bool]:
    """For a finite float: what `exact` and `looks_computed` say, from one spelling of it."""
    if number.is_integer():
        return int(number), False
    digits, _, exponent = repr(number).partition("e")
    whole, _, places = digits.partition(".")
    top = int(whole + places)
    return Fraction(top, 10 ** (len(places) - int(exponent or 0))), abs(top) >= _LEAST_LONG


def is_infinite(number: Number) -> bool:
    if isinstance(number, Decimal):
        return number.is_infinite()
    return isinstance(number, float | np.floating) and math.isinf(number)


def finite(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None


def whole_if_possible(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def times(first: Exact, second: Exact) -> Exact:
    """Most factors are 1, and a product of fractions takes microseconds even then."""
    if type(first) is int and first == 1:
        return second
    return first if type(second) is int and second == 1 else first * second


def magnitude(value: Exact) -> Exact:
    """abs(), whose result mypy cannot type for a union."""
    return -value if value.numerator < 0 else value


def bit_length(value: Exact) -> int:
    """Of the longer of the numerator and the denominator."""
    top, bottom = value.as_integer_ratio()
    return (abs(top) | bottom).bit_length()


def looks_computed(number: Number) -> bool:
    """Whether a decimal that is not whole has so many digits that it probably came from arithmetic such as 1/3."""
    if not isinstance(number, float | np.floating | Decimal) or len(text := str(number)) < _COMPUTED_DIGITS:
        return False
    decimal = Decimal(text)
    digits = bytes(decimal.as_tuple().digits).rstrip(b"\0")
    return len(digits) >= _COMPUTED_DIGITS and decimal.is_finite() and len(digits) > decimal.adjusted() + 1


def is_long_decimal(value: Exact) -> bool:
    """What `looks_computed` says of its decimal, which would take a reader too long to spell."""
    top, bottom = value.as_integer_ratio()
    if bottom == 1 or abs(top) * bottom**4 < _LEAST_LONG:  # a decimal's power of 10 is at most bottom**4
        return False
    twos = (bottom & -bottom).bit_length() - 1
    fives = round(math.log(bottom >> twos, 5))
    scale: int = 10 ** max(twos, fives)
    return scale % bottom == 0 and abs(top) * scale >= _LEAST_LONG * bottom


def is_near_simple_fraction(value: Exact) -> bool:
    """Whether it is a fraction such as 2/3 but for a rounding in the 15th digit or later."""
    if value.denominator <= _SIMPLE_DENOMINATOR:
        return False
    error = abs(Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR) - value)
    return error * 10**14 <= min(magnitude(value), 10**4)  # any large number is near some fraction


def nearest_double(value: Exact) -> float:
    try:
        top, bottom = value.as_integer_ratio()
        return top / bottom
    except OverflowError:
        return sys.float_info.max if value > 0 else -sys.float_info.max


def enclose(value: Exact) -> tuple[float, float]:
    """The closest doubles at or below and at or above an exact value."""
    if type(value) is int and -LARGEST_INTEGER <= value <= LARGEST_INTEGER:
        return float(value), float(value)
    return enclose_ratio(*value.as_integer_ratio())


def enclose_ratio(top: int, bottom: int) -> tuple[float, float]:
    """The same for `top / bottom`, where `bottom` is positive. They may have a common factor."""
    try:
        near = top / bottom
    except OverflowError:
        near = sys.float_info.max if top > 0 else -sys.float_info.max
    numerator, denominator = near.as_integer_ratio()
    excess = numerator * bottom - top * denominator
    if excess == 0:
        return near, near
    return (math.nextafter(near, -math.inf), near) if excess > 0 else (near, math.nextafter(near, math.inf))


def double_below(value: Exact | None) -> float:
    """A lower limit rounded outward; None stands for no limit."""
    return -math.inf if value is None else enclose(value)[0]


def double_above(value: Exact | None) -> float:
    """An upper limit rounded outward; None stands for no limit."""
    return math.inf if value is None else enclose(value)[1]


def show(value: Exact) -> str:
    """A short text for an exact value: its decimal if a float can spell it, else a ratio."""
    near = nearest_double(value)
    if bit_length(value) > 2000:
        return f"{Decimal(value.numerator) / Decimal(value.denominator):.17g}"
    if value.denominator != 1 and value in (Fraction(repr(near)), near):
        return repr(near)
    return str(value)
