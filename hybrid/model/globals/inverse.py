"""Permutations that undo each other, or themselves."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...base.checkpoint import paced
from ...base.errors import InputError
from ..array import Nested
from ..constraints import Constraint, compare
from ..element import select
from ..expression import Expr
from ..numbers import Exact
from . import arguments
from .all_different import all_different
from .base import GlobalConstraint


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Inverse(GlobalConstraint):
    @property
    def forward(self) -> tuple[Expr, ...]:
        return self.args[: len(self.args) // 2]

    @property
    def backward(self) -> tuple[Expr, ...]:
        return self.args[len(self.args) // 2 :]

    def holds(self, values: Sequence[Exact]) -> bool:
        size = len(values) // 2
        return set(enumerate(values[:size])) == {(i, j) for j, i in enumerate(values[size:])}

    def decompose(self) -> list[Constraint]:
        return [*_undone_by(self.forward, self.backward), *_undone_by(self.backward, self.forward)]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SymmetricAllDifferent(GlobalConstraint):
    def holds(self, values: Sequence[Exact]) -> bool:
        return set(enumerate(values)) == {(j, i) for i, j in enumerate(values)}

    def decompose(self) -> list[Constraint]:
        return _undone_by(self.args, self.args)


def inverse(forward: Nested, backward: Nested) -> Inverse:
    """Both are permutations of 0, 1, ..., and `forward[i] == j` exactly where `backward[j] == i`."""
    there, back = arguments.integer_terms("inverse", forward), arguments.integer_terms("inverse", backward)
    if len(there) != len(back):
        raise InputError(f"inverse: forward has {len(there)} terms, but backward has {len(back)}")
    return Inverse.over("inverse", [*there, *back])


def symmetric_all_different(terms: Nested) -> SymmetricAllDifferent:
    """The terms pair up their indices: `terms[i] == j` exactly where `terms[j] == i`. With i == j, i stays alone."""
    where = "symmetric_all_different"
    return SymmetricAllDifferent.over(where, arguments.integer_terms(where, terms))


def _undone_by(forward: Sequence[Expr], backward: Sequence[Expr]) -> list[Constraint]:
    undone = (compare("==", select(j, backward), i) for i, j in enumerate(forward))
    return [all_different(forward), *paced(undone, len(backward))]
