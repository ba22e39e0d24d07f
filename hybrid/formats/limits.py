"""How much a file may ask for. A few bytes can declare a billion variables, so a reader checks before it builds.

The errors here name the cause alone, and a reader adds the place: `raise source.error(str(error), place)`.
Read a limit as `limits.NESTING`, so that tests and the fuzzer can lower it. Those on bytes are in `packing`.
"""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from ..base.errors import InputError
from ..model.expression import Constant, Expr
from ..model.numbers import Exact, bit_length, exact, whole_if_possible
from .source import quote

NESTING = 1_000_000  # operators, brackets or elements inside one another
VARIABLES = 2_000_000
CONSTRAINTS = 2_000_000
DOMAIN_VALUES = 1_000_000  # of one domain, where they have to be listed; a range that stays a range may be of any size
TERMS = 20_000_000  # coefficients, cells of tables and operations, once repeats and calls are written out
NUMBER_CHARACTERS = 2000  # any double can be written out in full in fewer
CONSTANT_BITS = 1 << 16  # constants are folded exactly, and squaring one thirty times would fill the memory

_DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def require(count: int, limit: int, what: str) -> None:
    """`what` is a plural, such as "variables" or "levels of nesting"."""
    if count > limit:
        raise InputError(f"there are more {what} than the limit of {limit:,}")


def require_moderate(node: Expr) -> Expr:
    """The node, unless it is a constant with too many digits. Ask after each operation that may fold constants."""
    if isinstance(node, Constant) and bit_length(node.value) > CONSTANT_BITS:
        raise InputError("this expression works out to a constant with too many digits to hold")
    return node


def number(text: str) -> Exact:
    """The exact value of a decimal such as -1.5e3."""
    if len(text) > NUMBER_CHARACTERS:
        raise InputError(f"the number {quote(text)} is longer than {NUMBER_CHARACTERS} characters")
    if len(text) < 20 and text.isdigit() and text.isascii():
        return int(text)
    if not _DECIMAL.fullmatch(text):
        raise InputError(f"expected a number such as -1.5e3, found {quote(text)}")
    if len(text) < 40 and "e" not in text and "E" not in text:  # several times quicker than through Decimal
        whole, _, places = text.partition(".")
        return whole_if_possible(Fraction(int(whole + places), 10 ** len(places)))
    try:
        return exact(Decimal(text))
    except (InputError, InvalidOperation):
        raise InputError(f"the exponent of {quote(text)} is too large to hold the number exactly") from None
