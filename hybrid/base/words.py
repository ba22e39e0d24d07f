"""Numbers and lists, as the commands spell them."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from itertools import islice

DIGITS = 10
_LARGEST_WHOLE = 2**53  # doubles hold every integer up to here


def number(value: float, digits: int = DIGITS, rounding: str = ROUND_HALF_EVEN) -> str:
    """Whole numbers keep every digit."""
    if isinstance(value, int) or (value % 1 == 0 and abs(value) <= _LARGEST_WHOLE):
        return str(int(value))
    if not math.isfinite(value):
        return str(value)
    rounded = Context(prec=digits, rounding=rounding).create_decimal(str(value)).normalize()
    return format(rounded, "f" if -5 < rounded.adjusted() < digits else "e")


def bound(value: float, sense: str | None) -> str:
    """Rounded away from the solutions, so that the shortened bound still holds."""
    return number(value, rounding=ROUND_CEILING if sense == "maximize" else ROUND_FLOOR)


def interval(lo: float, hi: float, digits: int = DIGITS) -> str:
    return f"[{number(lo, digits, ROUND_FLOOR)}, {number(hi, digits, ROUND_CEILING)}]"


def gap(objective: float, limit: float) -> str:
    """The distance to the bound, relative to the objective as in `--gap`."""
    distance = abs(objective - limit)
    return f"{100 * distance / abs(objective):.3g}%" if objective and distance else f"{distance:.3g}"


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listing(items: Iterable[str], count: int, most: int) -> str:
    """The first `most` of `count` items, and how many are left out."""
    shown = ", ".join(islice(items, most))
    return shown if count <= most else f"{shown}, and {count - most:,} more"
