"""Rows that are multiples of each other: the weaker one goes, and two opposite ones that meet become an equation."""

from collections import defaultdict
from collections.abc import Hashable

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
        lead, *rest = sorted(columns)
        by_direction: dict[Hashable, list[Row]] = defaultdict(list)
        for row in rows:
            matrix.spend(len(columns))
            if first := row.weights[lead]:
                # Pairs of integers hash much faster than fractions.
                by_direction[tuple(quotient(row.weights[k], first).as_integer_ratio() for k in rest)].append(row)
        for parallel in by_direction.values():
            if len(parallel) > 1:
                _merge(matrix, parallel, lead)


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
