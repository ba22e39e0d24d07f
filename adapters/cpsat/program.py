"""Constraints on integer columns with integer data, and which of them are small enough for CP-SAT."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from hybrid.backend import paced

Span: TypeAlias = tuple[int, int]
Spans: TypeAlias = Mapping[int, Span]  # by column; one that is unbounded or too large is missing

# CP-SAT accepts 63 bits, but 9.15 loses solutions once a difference passes 31: a variable in {1, 2**31 + 1} that
# is part of an all-different gets fixed to 1.
LIMIT = 2**30 - 1

OPPOSITE = {"==": "!=", "!=": "==", "<=": ">", ">": "<="}


class Sum(NamedTuple):
    """`offset + sum(weight * column)`."""

    columns: tuple[int, ...]
    weights: tuple[int, ...]
    offset: int

    @staticmethod
    def of(column: int) -> "Sum":
        return Sum((column,), (1,), 0)

    def plus(self, number: int) -> "Sum":
        return Sum(self.columns, self.weights, self.offset + number)

    def span(self, spans: Spans, limit: int = LIMIT) -> Span | None:
        """Its least and greatest values, or None if adding it up could pass the limit."""
        lo = hi = self.offset
        magnitude = abs(self.offset)
        for column, weight in zip(self.columns, self.weights, strict=True):
            if column not in spans:
                return None
            first, last = spans[column] if weight > 0 else spans[column][::-1]
            lo += weight * first
            hi += weight * last
            magnitude += abs(weight) * max(1, abs(first), abs(last))
        return (lo, hi) if magnitude <= limit else None


class Row(NamedTuple):
    """A constraint: "==", "!=", "<=" or ">" of one sum against 0, or a global constraint by its name."""

    kind: str
    args: tuple[Sum, ...]
    data: tuple[tuple[int, ...], ...] = ()  # a global constraint's numbers, all within the limit
    when: tuple[int, ...] = ()  # it binds where these literals are true: a 0/1 column, or ~column for its negation

    @property
    def columns(self) -> list[int]:
        return [*(column for arg in self.args for column in arg.columns), *(max(at, ~at) for at in self.when)]

    def fits(self, spans: Spans, limit: int = LIMIT) -> bool:
        return all(arg.span(spans, limit) is not None for arg in self.args) and all(
            max(at, ~at) in spans for at in self.when
        )


class Definition(NamedTuple):
    """The value of an auxiliary column.

    It is a "sum", the "product" of two sums of one column each, a "max", or the truth of "==" or "<=" as in a row.
    """

    kind: str
    args: tuple[Sum, ...]

    def span(self, spans: Spans, limit: int = LIMIT) -> Span | None:
        args = [span for arg in self.args if (span := arg.span(spans, limit)) is not None]
        if len(args) < len(self.args):
            return None
        if self.kind in OPPOSITE:
            return 0, 1
        if self.kind != "product":
            return max(lo for lo, _ in args), max(hi for _, hi in args)
        corners = [left * right for left in args[0] for right in args[1]]
        return (min(corners), max(corners)) if max(map(abs, corners)) <= limit else None


@dataclass
class Program:
    """Each column is a variable of the model, or is defined from earlier columns."""

    limit: int = LIMIT  # on the magnitude of every number that CP-SAT gets or has to add up
    is_whole: bool = True  # no constraint was left out for the size of its numbers
    width: int = 0
    columns: dict[int, int] = field(default_factory=dict)  # by position in `Part.variables`
    definitions: dict[int, Definition] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    _defined: dict[Definition, int] = field(default_factory=dict)

    def define(self, kind: str, args: Iterable[Sum]) -> int:
        """The column of a definition. Equal ones share it."""
        definition = Definition(kind, tuple(args))
        if definition not in self._defined:
            column = self._defined[definition] = self.new_column()
            self.definitions[column] = definition
        return self._defined[definition]

    def single(self, total: Sum) -> Sum:
        """The same value as a sum of at most one column."""
        return total if len(total.columns) <= 1 else Sum.of(self.define("sum", [total]))

    def new_column(self) -> int:
        self.width += 1
        return self.width - 1

    def all_spans(self, of_variables: Spans) -> Spans:
        """The spans of the variables, and those of the defined columns that follow from them."""
        spans = dict(of_variables)
        for column, definition in paced(self.definitions.items()):
            if (span := definition.span(spans, self.limit)) is not None:
                spans[column] = span
        return spans

    def defined_under(self, rows: Iterable[Row]) -> set[int]:
        """The defined columns that the rows depend on."""
        found: set[int] = set()
        stack = [column for row in rows for column in row.columns]
        while stack:
            column = stack.pop()
            if column in self.definitions and column not in found:
                found.add(column)
                stack += (inner for arg in self.definitions[column].args for inner in arg.columns)
        return found
