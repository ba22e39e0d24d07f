"""Tables of allowed or forbidden rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from ...base.checkpoint import paced
from ..array import Nested
from ..constraints import Constraint, compare
from ..logic import all_of, any_of
from ..numbers import Exact, Number
from . import arguments
from .base import GlobalConstraint


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Table(GlobalConstraint):
    rows: tuple[tuple[Exact, ...], ...]  # without duplicates
    is_allowed: bool

    def holds(self, values: Sequence[Exact]) -> bool:
        return (tuple(values) in self.rows) == self.is_allowed

    def decompose(self) -> list[Constraint]:
        @cache
        def cell(column: int, value: Exact) -> Constraint:
            return compare("==" if self.is_allowed else "!=", self.args[column], value)

        rows = [[cell(column, value) for column, value in enumerate(row)] for row in paced(self.rows, len(self.args))]
        if not self.is_allowed:
            return [any_of(row) for row in paced(rows, len(self.args))]
        # Implied, but each term is narrowed to its column before any row is chosen.
        columns = paced(zip(*self.rows, strict=True), len(rows)) if len(self.args) > 1 else ()
        supports = [any_of(cell(k, value) for value in sorted(set(column))) for k, column in enumerate(columns)]
        return [any_of(map(all_of, paced(rows, len(self.args)))), *supports]


def table(terms: Nested, rows: Iterable[Iterable[Number]]) -> Table:
    """The terms equal one of the rows."""
    return _table("table", terms, rows, True)


def forbidden_table(terms: Nested, rows: Iterable[Iterable[Number]]) -> Table:
    """The terms equal none of the rows."""
    return _table("forbidden_table", terms, rows, False)


def _table(where: str, terms: Nested, rows: Iterable[Iterable[Number]], is_allowed: bool) -> Table:
    args = arguments.terms(where, terms)
    listed = (
        tuple(arguments.number(where, value) for value in arguments.items(where, f"row {k}", row, len(args)))
        for k, row in enumerate(arguments.items(where, "the rows", rows))
    )
    return Table.over("table", args, tuple(dict.fromkeys(listed)), is_allowed)
