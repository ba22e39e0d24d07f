"""Merges set-packing rows: literals of which no two can be true make one row, in the place of the rows inside it.

A literal is a 0/1 variable or its complement. Those of column k are numbered 2k + 1 and 2k.
"""

from collections import defaultdict
from dataclasses import replace

from .matrix import Matrix, Row, Weights

_EFFORT = 60  # steps of a set operation, for each entry of the rows


def merge_cliques(matrix: Matrix) -> None:
    cliques = {row: literals for row in matrix.rows if (literals := _literals(matrix, row))}
    holders: dict[int, list[Row]] = defaultdict(list)
    for row, literals in cliques.items():
        for literal in literals:
            holders[literal].append(row)
    effort = _EFFORT * sum(map(len, cliques.values()))
    known: dict[int, set[int]] = {}

    def neighbours(literal: int) -> set[int]:
        nonlocal effort
        if literal not in known:
            effort -= sum(len(cliques[row]) for row in holders[literal])
            known[literal] = set().union(*(cliques[row] for row in holders[literal])) - {literal}
        return known[literal]

    for row in sorted(cliques, key=lambda row: -len(cliques[row])):
        if effort < 0:
            return
        if row not in matrix.rows:
            continue
        members = set(cliques[row])
        matrix.spend(len(members))
        first, *rest = sorted(members, key=lambda literal: len(holders[literal]))
        common = set() if row.is_equation else neighbours(first) - members
        for literal in rest:
            if common:
                effort -= len(common)
                common &= neighbours(literal)
        while common:
            effort -= len(common)
            members.add(literal := min(common))
            common &= neighbours(literal)
        touching = dict.fromkeys(other for literal in sorted(members) for other in holders[literal])
        effort -= len(touching)
        inside = [o for o in touching if o in matrix.rows and not o.is_equation and cliques[o] <= members]
        if len(members) == len(cliques[row]):
            inside = [other for other in inside if other is not row]
        elif len(inside) < 2:
            continue
        else:
            weights: Weights = {literal >> 1: 1 if literal & 1 else -1 for literal in sorted(members)}
            limit = 1 - sum(weight < 0 for weight in weights.values())
            matrix.add(replace(row, weights=weights, limit=limit, is_changed=True))
        for other in inside:
            matrix.drop(other)


def _literals(matrix: Matrix, row: Row) -> frozenset[int] | None:
    """If the row says that at most one of them is true."""
    if row.scale or len(row.weights) < 2:
        return None
    (lows, highs), literals, limit = matrix.bounds, [], row.limit
    for k, weight in row.weights.items():
        if k >= matrix.size or weight not in (1, -1) or lows[k] != 0 or highs[k] != 1 or not matrix.terms[k].is_integer:
            return None
        literals.append(2 * k + (weight > 0))
        limit += weight < 0
    return frozenset(literals) if limit == 1 else None
