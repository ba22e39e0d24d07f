"""The message for one request for proposals: the present domains, the rows that fit, and what was learned."""

import math
from collections.abc import Mapping, Sequence

from ortools.sat.python.cp_model_helper import CpModelProto

from hybrid.backend import Cut, Domain, Nogood

from .message import Request
from .parameters import WIDEST_PROBED
from .program import LIMIT, Row, Sum
from .writing import write_linear, write_row


class Question:
    """Facts are written anew each time, since the domains decide which of them matter and which of them fit."""

    def __init__(
        self, request: Request, columns: Mapping[int, int], domains: Mapping[int, Domain], positions: Sequence[int]
    ) -> None:
        self._proto = CpModelProto()
        self._proto.copy_from(request.proto)
        self.size, self.shape = request.size, request.shape
        self.domains = domains
        self._columns = dict(columns)
        self._literals: dict[tuple[int, int, int], int] = {}
        self.positions = list(dict.fromkeys(positions))
        for position in self.positions:
            if not self._fits(position):
                raise ValueError(f"the domain {domains[position]} is too large to propose values from")
        self.columns = [self.column(position) for position in self.positions]

    def message(self) -> CpModelProto:
        """A copy for one search, which may outlive its caller's patience."""
        proto = CpModelProto()
        proto.copy_from(self._proto)
        return proto

    def column(self, position: int) -> int:
        if position not in self._columns:
            domain = self.domains[position]
            self._columns[position] = self._new_column([int(end) for pair in domain.ranges for end in pair])
        return self._columns[position]

    def add(self, fact: Nogood | Cut) -> None:
        if isinstance(fact, Nogood):
            self._forbid(fact.ranges)
        else:
            self._cut({at: weight for at, weight in fact.weights.items() if weight}, fact.least)

    def _forbid(self, ranges: Mapping[int, tuple[int, int]]) -> None:
        undecided = []
        for position, (lo, hi) in ranges.items():
            domain = self.domains[position]
            if lo <= domain.lo and domain.hi <= hi:
                continue
            # A variable that does not fit is in no row, so it is free to leave the range.
            if max(lo, domain.lo) > min(hi, domain.hi) or not self._fits(position):
                return
            undecided.append((position, int(max(lo, domain.lo)), int(min(hi, domain.hi))))
        clause = [~self._within(*key) for key in undecided]
        self._proto.constraints.add().bool_or.literals.extend(clause)
        self.size += 1 + len(clause)

    def _within(self, position: int, lo: int, hi: int) -> int:
        """A literal that is true exactly within the range, so that it adds no solutions to list."""
        if (literal := self._literals.get((position, lo, hi))) is None:
            column, domain = self.column(position), self.domains[position]
            if (domain.lo, domain.hi) == (0, 1):
                literal = column if lo else ~column
            else:
                literal = self._new_column([0, 1])
                write_linear(self._proto, [column], [1], [lo, hi], [literal])
                write_linear(self._proto, [column], [1], [-2 * LIMIT, lo - 1, hi + 1, 2 * LIMIT], [~literal])
                self.size += 4
            self._literals[position, lo, hi] = literal
        return literal

    def _cut(self, weights: Mapping[int, int], least: int) -> None:
        if not all(map(self._fits, weights)):
            return
        unit = math.gcd(*weights.values()) or 1
        spans = {at: (int(self.domains[at].lo), int(self.domains[at].hi)) for at in weights}
        shortfall = Sum(tuple(weights), tuple(-weight // unit for weight in weights.values()), 0)
        if (span := shortfall.span(spans)) is None:
            return
        offset = min(max(-(-least // unit), -span[1]), 1 - span[0])  # beyond these, all offsets mean the same
        write_row(self._proto, Row("<=", (Sum(tuple(map(self.column, weights)), shortfall.weights, offset),)))
        self.size += 1 + len(weights)
        can_probe = self.shape.can_probe and all(hi - lo <= WIDEST_PROBED for lo, hi in spans.values())
        self.shape = self.shape._replace(can_probe=can_probe, longest_sum=max(self.shape.longest_sum, len(weights)))

    def _fits(self, position: int) -> bool:
        domain = self.domains[position]
        return domain.lo >= -LIMIT and domain.hi <= LIMIT

    def _new_column(self, ends: list[int]) -> int:
        self._proto.variables.add().domain.extend(ends)
        return len(self._proto.variables) - 1
