"""Global constraints as rows. What CP-SAT would refuse or read otherwise than we do is settled here."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from hybrid.backend import Domain, Exact, GlobalConstraint, checkpoint, paced

from .program import Program, Row, Sum

_ZERO = Sum((), (), 0)


def is_taken(constraint: GlobalConstraint) -> bool:
    return constraint.op in _ROWS


class GlobalEncoder:
    """Each term is a column plus a constant, or a constant."""

    def __init__(self, program: Program, declared: Mapping[int, Domain]) -> None:
        self._program = program
        self._declared = declared  # by column

    def rows(self, constraint: GlobalConstraint, terms: Sequence[Sum]) -> Iterator[Row]:
        return _ROWS[constraint.op](self, constraint, tuple(map(self._folded, terms)))

    def _all_different(self, constraint: Any, terms: tuple[Sum, ...]) -> Iterator[Row]:
        exceptions = dict.fromkeys(int(value) for value in constraint.exceptions if value.denominator == 1)
        if not exceptions:
            yield Row("all_different", terms)
        elif sum(self._domain(term).size for term in terms) <= max(len(terms), 16) ** 2:
            takers = defaultdict(list)
            for term in terms:
                for value in self._domain(term).values:
                    takers[value].append(term)
            for value, rivals in takers.items():
                if value not in exceptions and len(rivals) > 1:
                    yield _at_most(self._count(rivals, [value]), _ZERO.plus(1))
        else:  # fewer pairs than values
            excused = {term: self._program.define("==", [self._count([term], exceptions).plus(-1)]) for term in terms}
            for left, right in paced(combinations(terms, 2)):
                yield Row("!=", (_combined([left], [right]),), when=(~excused[left],))

    def _table(self, constraint: Any, terms: tuple[Sum, ...]) -> Iterator[Row]:
        rows = [row for row in paced(constraint.rows) if all(map(self._is_possible, row))]
        if rows and terms:
            kind = "table" if constraint.is_allowed else "forbidden_table"
            yield Row(kind, terms, (tuple(int(value) for row in paced(rows) for value in row),))
        elif bool(rows) != constraint.is_allowed:
            yield _false(terms)

    def _circuit(self, _: object, terms: tuple[Sum, ...]) -> Iterator[Row]:
        """To CP-SAT a self-loop leaves its node out, and a node without arcs does not exist."""
        size = len(terms)
        yield from _between(terms, 0, size - 1)
        if size == 1:
            return
        arcs = [
            (tail, head, self._program.define("==", [term.plus(-head)]))
            for tail, term in enumerate(terms)
            for head in paced(self._domain(term).within(0, size - 1).values)
            if head != tail
        ]
        if len({tail for tail, _, _ in arcs}) < size:
            yield _false(terms)
        else:
            tails, heads, literals = zip(*arcs, strict=True)
            yield Row("circuit", tuple(map(Sum.of, literals)), (tails, heads))

    def _inverse(self, _: object, terms: tuple[Sum, ...]) -> Iterator[Row]:
        if terms:  # it takes bare columns only
            bare = (term if term.columns and not term.offset else self._named("sum", term) for term in terms)
            yield Row("inverse", tuple(bare))

    def _automaton(self, constraint: Any, terms: tuple[Sum, ...]) -> Iterator[Row]:
        moves = [move for move in constraint.transitions if self._is_possible(move[1])]
        if terms and moves and constraint.accepting:
            yield Row("automaton", terms, ((constraint.start,), constraint.accepting, *zip(*moves, strict=True)))
        elif terms or constraint.start not in constraint.accepting:
            yield _false(terms)

    def _no_overlap(self, _: object, terms: tuple[Sum, ...]) -> Iterator[Row]:
        size = len(terms) // 2
        yield from self._not_negative(terms[size:])
        yield Row("no_overlap", self._tasks(terms[:size], terms[size:]))

    def _cumulative(self, _: object, terms: tuple[Sum, ...]) -> Iterator[Row]:
        size = len(terms) // 3
        yield from self._not_negative(terms[size:])
        tasks = self._tasks(terms[:size], terms[size : 2 * size])
        yield Row("cumulative", (*tasks, *map(self._clipped, terms[2 * size :])))

    def _cardinality(self, constraint: Any, terms: tuple[Sum, ...]) -> Iterator[Row]:
        counted, members, limits = constraint.counted, terms[: constraint.size], terms[constraint.size :]
        for value, least, most in zip(counted, limits, limits[len(counted) :], strict=False):
            count = self._count(members, [value])
            yield from (_at_most(least, count), _at_most(count, most))
        if constraint.is_closed:
            yield from (Row("==", (self._count([member], counted).plus(-1),)) for member in members)

    def _tasks(self, starts: Sequence[Sum], durations: Sequence[Sum]) -> tuple[Sum, ...]:
        """The start, the size and the end of each in turn."""
        parts: list[Sum] = []
        for start, size in zip(starts, map(self._clipped, durations), strict=True):
            parts += start, size, self._program.single(_combined([start, size]))
        return tuple(parts)

    def _not_negative(self, amounts: Iterable[Sum]) -> Iterator[Row]:
        return (_at_most(_ZERO, amount) for amount in amounts if self._domain(amount).lo < 0)

    def _clipped(self, amount: Sum) -> Sum:
        """CP-SAT refuses a size or a demand whose domain has a negative value."""
        return amount if self._domain(amount).lo >= 0 else self._named("max", amount, _ZERO)

    def _count(self, terms: Iterable[Sum], values: Collection[int]) -> Sum:
        """How many of the terms take one of the values."""
        return _combined(
            self._named("==", term.plus(-value))
            for term in terms
            for domain in [self._domain(term)]
            for value in values
            if value in domain
        )

    def _named(self, kind: str, *args: Sum) -> Sum:
        return Sum.of(self._program.define(kind, args))

    def _folded(self, term: Sum) -> Sum:
        domain = self._domain(term)
        return _ZERO.plus(int(domain.lo)) if domain.size == 0 else term

    def _domain(self, term: Sum) -> Domain:
        """The declared one, or all integers where doubles would not hold it exactly."""
        checkpoint()
        domain = self._declared[term.columns[0]] if term.columns else Domain(0, 0, True)
        ends = [end for end in (domain.lo, domain.hi) if math.isfinite(end)]
        if max(map(abs, ends), default=0) + abs(term.offset) >= 2**53:
            return Domain(-math.inf, math.inf, True)
        holes = tuple((start + term.offset, end + term.offset) for start, end in domain.holes)
        return Domain(domain.lo + term.offset, domain.hi + term.offset, True, holes)

    def _is_possible(self, value: Exact) -> bool:
        """Whether a term can equal it while the term fits, which is the only time that its row is sent."""
        return value.denominator == 1 and abs(value.numerator) <= self._program.limit


def _combined(added: Iterable[Sum], subtracted: Iterable[Sum] = ()) -> Sum:
    weights: Counter[int] = Counter()
    offset = 0
    for sign, sums in ((1, added), (-1, subtracted)):
        for total in sums:
            offset += sign * total.offset
            for column, weight in zip(total.columns, total.weights, strict=True):
                weights[column] += sign * weight
    columns = tuple(sorted(column for column, weight in weights.items() if weight))
    return Sum(columns, tuple(weights[column] for column in columns), offset)


def _false(terms: tuple[Sum, ...]) -> Row:
    """It names the terms, so that it waits while one of them could take a value that was left out as too large."""
    return Row("false", terms)


def _at_most(lesser: Sum, greater: Sum) -> Row:
    return Row("<=", (_combined([lesser], [greater]),))


def _between(terms: Iterable[Sum], lo: int, hi: int) -> Iterator[Row]:
    for term in terms:
        yield from (_at_most(_ZERO.plus(lo), term), _at_most(term, _ZERO.plus(hi)))


_ROWS: dict[str, Callable[[GlobalEncoder, Any, tuple[Sum, ...]], Iterator[Row]]] = {
    "all_different": GlobalEncoder._all_different,
    "automaton": GlobalEncoder._automaton,
    "circuit": GlobalEncoder._circuit,
    "cumulative": GlobalEncoder._cumulative,
    "global_cardinality": GlobalEncoder._cardinality,
    "inverse": GlobalEncoder._inverse,
    "no_overlap": GlobalEncoder._no_overlap,
    "table": GlobalEncoder._table,
}
