"""The dictionary order of two lists of terms."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...base.checkpoint import paced
from ...base.errors import InputError
from ..array import Nested
from ..constraints import Constraint, compare
from ..logic import all_of, any_of, as_constraint
from ..numbers import Exact
from . import arguments
from .base import GlobalConstraint


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Lexicographic(GlobalConstraint):
    """The args are the earlier list, then the later one."""

    is_strict: bool

    def holds(self, values: Sequence[Exact]) -> bool:
        first, second = list(values[: len(values) // 2]), list(values[len(values) // 2 :])
        return first < second if self.is_strict else first <= second

    def decompose(self) -> list[Constraint]:
        size = len(self.args) // 2
        pairs = list(zip(self.args[:size], self.args[size:], strict=True))
        if not pairs:
            return [as_constraint(not self.is_strict)]
        pieces: list[Constraint] = [compare("<" if self.is_strict else "<=", *pairs.pop())]
        for a, b in paced(reversed(pairs)):
            pieces = [a <= b, any_of(a < b, all_of(pieces))]
        return pieces


def lex_less(a: Nested, b: Nested) -> Lexicographic:
    """The lists differ, and at the first place where they do, `a` is less."""
    return _ordered("lex_less", a, b, True)


def lex_less_equal(a: Nested, b: Nested) -> Lexicographic:
    """The lists are equal, or at the first place where they differ, `a` is less."""
    return _ordered("lex_less_equal", a, b, False)


def _ordered(where: str, a: Nested, b: Nested, is_strict: bool) -> Lexicographic:
    first, second = arguments.terms(where, a), arguments.terms(where, b)
    if len(first) != len(second):
        raise InputError(f"{where}: the lists must be equally long, not of {len(first)} and {len(second)} terms")
    return Lexicographic.over(where, [*first, *second], is_strict)
