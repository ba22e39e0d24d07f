"""Circuits and paths, given by the successor of each node."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...base.checkpoint import checkpoint, paced
from ...base.errors import InputError
from ..array import Nested
from ..constraints import Constraint, compare
from ..element import select
from ..expression import Expr, Operand, total
from ..numbers import Exact, Number
from . import arguments
from .all_different import all_different
from .base import GlobalConstraint
from .pieces import between


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Circuit(GlobalConstraint):
    @property
    def successors(self) -> tuple[Expr, ...]:
        return self.args

    def holds(self, values: Sequence[Exact]) -> bool:
        visited = _visited(values, 0)
        return len(visited) == len(values) and values[visited[-1]] == 0

    def decompose(self) -> list[Constraint]:
        size = len(self.args)
        stops = _stops(self.args, 0, size)
        pieces = [
            *_in_range(self.args, size),
            all_different(self.args),
            all_different(stops),
            compare("==", stops[-1], 0),
        ]
        return pieces + [compare("!=", successor, node) for node, successor in enumerate(self.args) if size > 1]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Path(GlobalConstraint):
    """The args are the successors, then the limit on the length if there are `lengths`."""

    source: int
    target: int
    lengths: tuple[tuple[Exact, ...], ...] | None  # with 0 on the diagonal

    @property
    def successors(self) -> tuple[Expr, ...]:
        return self.args if self.lengths is None else self.args[:-1]

    def holds(self, values: Sequence[Exact]) -> bool:
        successors = values[: len(self.successors)]
        *left, last = _visited(successors, self.source)
        if last != self.target or {node for node, successor in enumerate(successors) if successor != node} != set(left):
            return False
        return self.lengths is None or sum(self.lengths[node][int(successors[node])] for node in left) <= values[-1]

    def decompose(self) -> list[Constraint]:
        successors, target = self.successors, self.target
        moves = [compare("!=", successor, node) for node, successor in enumerate(successors)]
        pieces: list[Constraint] = [~moves[target]]
        if self.source == target:
            pieces = [~move for move in moves]
        else:
            stops = _stops(successors, self.source, len(successors) - 1)
            steps = total([1, *(compare("!=", stop, target) for stop in stops[:-1])])
            # An arc from the target back to the source would make the successors a permutation.
            others = successors[:target] + successors[target + 1 :]
            pieces += [
                *_in_range(others, len(successors)),
                all_different(others),
                *(compare("!=", s, self.source) for s in others),
            ]
            pieces += [compare("==", stops[-1], target), compare("==", total(moves), steps)]
        if self.lengths is not None:
            arcs = paced(map(select, successors, self.lengths), len(successors))
            pieces.append(compare("<=", total(arcs), self.args[-1]))
        return pieces


def circuit(successors: Nested) -> Circuit:
    """Going from each node v to `successors[v]` visits all the nodes, numbered from 0, in one cycle."""
    return Circuit.over("circuit", _nodes("circuit", successors))


def path(
    successors: Nested,
    source: int,
    target: int,
    lengths: Iterable[Iterable[Number]] | None = None,
    max_length: Operand | None = None,
) -> Path:
    """The successors lead from `source` to `target`. The target and each node off the path is its own successor.

    The sum of `lengths[u][v]` over the path's arcs is at most `max_length`. Without `lengths`, each arc counts 1.
    """
    args = _nodes("path", successors)
    size = len(args)
    ends = arguments.index("path", source, size), arguments.index("path", target, size)
    if max_length is None:
        if lengths is not None:
            raise InputError("path: lengths have no effect without max_length")
        return Path.over("path", args, *ends, None)
    rows = [[1] * size] * size if lengths is None else arguments.items("path", "lengths", lengths, size)
    matrix = tuple(
        tuple(
            0 if u == v else arguments.number("path", length)
            for v, length in enumerate(arguments.items("path", f"lengths[{u}]", row, size))
        )
        for u, row in enumerate(rows)
    )
    return Path.over("path", [*args, arguments.term("path", max_length)], *ends, matrix)


def _nodes(where: str, successors: Nested) -> list[Expr]:
    listed = arguments.integer_terms(where, successors)
    if not listed:
        raise InputError(f"{where}: there must be at least one node")
    return listed


def _visited(successors: Sequence[Exact], start: int) -> list[int]:
    """The nodes from `start` on, until one would repeat or is no node."""
    visited = {start: None}
    node = successors[start]
    while node.denominator == 1 and 0 <= node < len(successors) and node not in visited:
        visited[int(node)] = None
        node = successors[int(node)]
    return list(visited)


def _stops(successors: Sequence[Expr], start: int, count: int) -> list[Expr]:
    """The node after 1, 2, ... `count` steps."""
    stops = [successors[start]]
    while len(stops) < count:
        checkpoint(len(successors))
        stops.append(select(stops[-1], successors))
    return stops


def _in_range(successors: Sequence[Expr], size: int) -> list[Constraint]:
    return [limit for successor in successors for limit in between(0, successor, size - 1)]
