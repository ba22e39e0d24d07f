"""Fourier-Motzkin elimination in fractions, with strict rows. A row is (weights, op, limit)."""

import math
from fractions import Fraction
from itertools import product


def infimum(rows, costs):
    """Of costs . x over the solutions: None if there is none, and -inf if it is unbounded."""
    choices = [[(w, "<", c), (w, ">", c)] if op == "!=" else [(w, op, c)] for w, op, c in rows]
    found = [value for chosen in product(*choices) if (value := _infimum(chosen, costs)) is not None]
    return min(found, default=None)


def _infimum(rows, costs):
    below = {((*costs, -1), False, 0)}  # as weights . (x, t) <= limit, strict or not
    for weights, op, limit in rows:
        for sign in {"<": [1], ">": [-1], "=": [1, -1]}[op[0]]:
            below.add(((*(sign * weight for weight in weights), 0), len(op) == 1, sign * limit))
    for k in range(len(costs)):
        ups, downs = [row for row in below if row[0][k] > 0], [row for row in below if row[0][k] < 0]
        below = {row for row in below if row[0][k] == 0} | {_combined(up, down, k) for up in ups for down in downs}
    if any(not weights[-1] and (limit < 0 or (limit == 0 and is_strict)) for weights, is_strict, limit in below):
        return None
    return max((Fraction(limit, weights[-1]) for weights, _, limit in below if weights[-1]), default=-math.inf)


def _combined(up, down, k):
    a, b = Fraction(1, up[0][k]), Fraction(-1, down[0][k])
    return tuple(a * u + b * d for u, d in zip(up[0], down[0], strict=True)), up[1] or down[1], a * up[2] + b * down[2]
