"""Rows that are multiples of each other: the weaker one goes, and two opposite ones that meet become an equation."""

from collections import defaultdict
from collections.abc import Hashable

from ..base.checkpoint import checkpoint
from .fixing import MOST_MAGNIFIED, give
from .matrix import Matrix, Row, quotient


def merge_parallel_rows(matrix: Matrix) -> None:
    by_columns: dict[frozenset[int], list[Row]] = defaultdict(list)
    for row in matrix.rows:
        if len(row.weights) > 1:
            by_columns[frozenset(row.weights)].append(row)
    for columns, rows in by_columns.items():
        if len(rows) < 2:
            continue
        matrix.spend(len(rows))
        lead, *rest = sorted(columns)
        # Dense rows share their columns, and a look at two of those tells most of them apart.
        for alike in _in_proportion([row for row in rows if row.weights[lead]], lead, rest[:2]):
            for parallel in _in_proportion(alike, lead, rest[2:]):
                _merge(matrix, parallel, lead)


def _in_proportion(rows: list[Row], lead: int, columns: list[int]) -> list[list[Row]]:
    groups: dict[Hashable, list[Row]] = defaultdict(list)
    for row in rows:
        checkpoint(len(columns))
        # Pairs of integers hash much faster than fractions.
        groups[tuple(quotient(row.weights[k], row.weights[lead]).as_integer_ratio() for k in columns)].append(row)
    return [group for group in groups.values() if len(group) > 1]


def _merge(matrix: Matrix, rows: list[Row], lead: int) -> None:
    limit = {row: quotient(row.limit, row.weights[lead]) for row in rows}
    above = [row for row in rows if row.is_equation or row.weights[lead] > 0]
    below = [row for row in rows if row.is_equation or row.weights[lead] < 0]
    top = min(above, key=lambda row: (limit[row], not row.is_equation), default=None)
    bottom = min(below, key=lambda row: (-limit[row], not row.is_equation), default=None)
    if top and bottom and limit[bottom] > limit[top]:
        return  # the slack decides
    if top and bottom and limit[bottom] == limit[top]:
        top = bottom = min(top, bottom, key=lambda row: (not row.is_equation, give(row, lead)))
        if not top.is_equation:
            top.is_equation = top.is_changed = True
            matrix.wake(top)
            matrix.waiting_columns.update(dict.fromkeys(top.weights))
    for row in rows:
        stronger = top if row.weights[lead] > 0 else bottom
        if stronger and stronger is not row and give(stronger, lead) <= MOST_MAGNIFIED * give(row, lead):
            matrix.drop(row)
