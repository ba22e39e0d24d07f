"""A program as the message that CP-SAT reads, kept up to date as domains change."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import CpModelProto

from hybrid.backend import Domain, checkpoint, paced

from .parameters import WIDEST_PROBED, Shape
from .program import LIMIT, Program, Row, Span, Spans
from .writing import write_definition, write_row


class Request(NamedTuple):
    proto: CpModelProto
    size: int  # how many sums and terms it holds
    shape: Shape


class Message:
    """The rows that fit over the declared domains are written once. The others wait, and join each call they fit in."""

    def __init__(self, program: Program, declared: dict[int, Domain]) -> None:
        self._program = program
        self._proto = CpModelProto()
        self._domains = [self._proto.variables.add().domain for _ in paced(range(program.width))]
        self._spans: dict[int, Span] = {}
        self.ends: dict[int, list[int]] = {}  # of each variable that fits: the first and last value of each range
        for column in paced(range(program.width)):
            self._write_domain(column, [0, 0])  # a placeholder, on which no row is written
        for column, domain in paced(declared.items()):
            self.set_domain(column, domain)

        spans = program.all_spans(self._spans)
        lasting: list[Row] = []
        self._waiting: list[Row] = []
        for row in _paced(program.rows):
            (lasting if row.fits(spans) else self._waiting).append(row)
        self._written = program.defined_under(lasting)
        self._size = self._write(self._proto, lasting, sorted(self._written), spans)
        self._is_settled = not self._waiting and _can_probe(spans)
        sums = [arg for row in program.rows for arg in row.args]
        sums += (arg for definition in program.definitions.values() for arg in definition.args)
        longest = max((len(arg.columns) for arg in sums), default=0)
        kinds = {kind for kind, *_ in (*program.rows, *program.definitions.values())}
        self._shape = Shape(True, longest, bool(kinds & {"circuit", "product"}))

    def set_domain(self, column: int, domain: Domain) -> None:
        """`domain` is not empty, and lies within the declared one."""
        if domain.lo >= -LIMIT and domain.hi <= LIMIT:
            ends = self.ends[column] = [int(end) for pair in domain.ranges for end in pair]
            self._spans[column] = ends[0], ends[-1]
            self._write_domain(column, ends)
        elif column in self.ends:
            del self.ends[column], self._spans[column]
            self._write_domain(column, [0, 0])

    def current(self) -> Request:
        """The message for the present domains."""
        if self._is_settled:
            return Request(self._proto, self._size, self._shape)
        spans = self._program.all_spans(self._spans)
        rows = [row for row in _paced(self._waiting) if row.fits(spans)]
        defined = sorted(self._program.defined_under(rows) - self._written)
        proto = CpModelProto()
        proto.copy_from(self._proto)  # copy.copy() would return the same message
        size = self._size + self._write(proto, rows, defined, spans)
        return Request(proto, size, self._shape._replace(can_probe=_can_probe(spans)))

    def _write_domain(self, column: int, ends: list[int]) -> None:
        self._domains[column].clear()
        self._domains[column].extend(ends)

    def _write(self, proto: CpModelProto, rows: Sequence[Row], defined: list[int], spans: Spans) -> int:
        definitions = [self._program.definitions[column] for column in defined]
        for column, definition in zip(paced(defined, 4), definitions, strict=True):
            domain = proto.variables[column].domain
            domain[0], domain[1] = spans[column]
            write_definition(proto, column, definition)
        for row in _paced(rows):
            write_row(proto, row)
        sums = [*(arg for row in rows for arg in row.args), *(arg for each in definitions for arg in each.args)]
        data = sum(len(numbers) for row in rows for numbers in row.data)
        return sum(1 + len(arg.columns) for arg in sums) + data + sum(not row.args for row in rows)


def _paced(rows: Sequence[Row]) -> Iterator[Row]:
    for row in rows:
        checkpoint(1 + sum(len(arg.columns) for arg in row.args))
        yield row


def _can_probe(spans: Spans) -> bool:
    return all(hi - lo <= WIDEST_PROBED for lo, hi in spans.values())
