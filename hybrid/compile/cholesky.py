"""A verified factorisation in doubles, which puts a sum of squares just below a convex quadratic form.

Floating point only proposes the factor R. The rest E = Q - R'R is enclosed, and since 2 |x y| <= x^2 + y^2, the form of
E is at least the sum of (E[i,i] - sum of |E[i,j]| over j != i) x[i]^2.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from ..base.checkpoint import checkpoint, paced
from ..base.clock import importing
from ..interfaces.lp import Floats
from ..model.numbers import Exact, nearest_double
from .forms import Pairs, Squares, without_one

_EPSILON = 2.0**-52
_LARGEST_LOSS = 1e-9  # on the unit diagonal; a form that loses more is not convex
_LEAST_SPARSE = 300  # atoms; below that, importing a sparse factorisation costs more than it saves


def squares_below(pairs: Pairs) -> Squares | None:
    """Their sum is nowhere above the form. Only a singular form needs negative weights, and those are tiny."""
    atoms, places = np.unique(np.array(list(pairs)).ravel(), return_inverse=True)
    first, second, size = places[::2], places[1::2], len(atoms)
    values = np.array([nearest_double(weight) for weight in paced(pairs.values())])
    diagonal = np.zeros(size)
    diagonal[first[first == second]] = values[first == second]
    if not np.all((diagonal > 1e-100) & (diagonal < 1e100)) or not np.all(np.abs(values) < 1e101):
        return None
    units = np.ldexp(1.0, np.round(np.log2(diagonal) / 2).astype(int))  # y[i] = units[i] * x[i]
    halves = values / (2 * units[first] * units[second])
    if np.abs(halves).max() > 4:
        return None
    is_sparse = size >= _LEAST_SPARSE and 20 * len(values) < size * size
    found = (_sparse if is_sparse else _dense)(halves, first, second, size)
    if found is None or not found[1].max() <= _LARGEST_LOSS:
        return None
    squares: Squares = []
    for columns, entries in paced(found[0], size):
        weights: dict[int, Exact] = dict(
            zip(atoms[columns].tolist(), map(Fraction, (entries * units[columns]).tolist()), strict=True)
        )
        squares.append((1, without_one(weights)))
    losses = zip(atoms.tolist(), found[1].tolist(), units.tolist(), strict=True)
    return squares + [
        (-Fraction(loss) * Fraction(unit) ** 2, without_one({k: 1})) for k, loss, unit in losses if loss > 0
    ]


_Factor = tuple[list[tuple[Any, Floats]], Floats]  # the columns and entries of each row of R, and the losses


def _dense(halves: Floats, first: Any, second: Any, size: int) -> _Factor | None:
    matrix = np.zeros((size, size))
    matrix[first, second] = halves
    matrix = matrix + matrix.T
    shift = max(1e-12, 8 * _EPSILON * size**1.5)  # pays for the rounding
    for trial in (shift, 0.0):
        factor = _pivoted_cholesky(matrix - trial * np.eye(size))
        losses = _losses(matrix, factor, size)
        if not 0 < losses.max() < 1e-3:
            break
    return [(np.flatnonzero(row), row[row != 0]) for row in factor], losses


def _pivoted_cholesky(matrix: Floats) -> Floats:
    """Taking the largest pivot first lets it stop at the rank."""
    rows, left = np.zeros_like(matrix), matrix.diagonal().copy()
    is_done = np.zeros(len(matrix), dtype=bool)
    rank = 0
    while left.max() > 1e-12 and left.min() > -1e-3:
        checkpoint(len(matrix))
        pivot = int(left.argmax())
        row = (matrix[pivot] - rows[:rank, pivot] @ rows[:rank]) / np.sqrt(left[pivot])
        row[is_done | (np.abs(row) < 1e-15)] = 0
        rows[rank], is_done[pivot], rank = row, True, rank + 1
        left -= row * row
        left[pivot] = 0
    return rows[:rank]


def _sparse(halves: Floats, first: Any, second: Any, size: int) -> _Factor | None:
    with importing():
        from scipy import sparse
        from scipy.sparse.linalg import splu
    half = sparse.csc_array((halves, (first, second)), shape=(size, size))
    matrix = half + half.T
    for shift in (1e-11, -1e-11):
        try:
            shifted = sparse.csc_array(matrix - shift * sparse.identity(size))
            lu = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:  # exactly singular
            continue
        if (pivots := lu.U.diagonal()).min() > 0:
            factor = sparse.csr_array(sparse.diags(pivots**-0.5) @ lu.U)[:, lu.perm_c]
            factor.data[np.abs(factor.data) < 1e-15] = 0
            factor.eliminate_zeros()
            starts = factor.indptr[1:-1]
            rows = list(zip(np.split(factor.indices, starts), np.split(factor.data, starts), strict=True))
            return rows, _losses(matrix, factor, int(np.bincount(factor.indices).max()))
    return None


def _losses(matrix: Any, factor: Any, longest: int) -> Floats:
    """For each i, an upper bound on the sum of |E[i,j]| over j != i, less E[i,i].

    `matrix` is Q to the nearest double, and no column of R has more than `longest` entries. In any order of summation,
    an entry of the computed E is then within (longest + 2) u (|Q| + |R|'|R|) of the true one, to first order in the
    unit roundoff u. Taking 2u covers the higher orders and the rounding of the bound itself.
    """
    ones = np.ones(matrix.shape[0])
    rest = matrix - factor.T @ factor
    error = (longest + 2) * _EPSILON * (abs(matrix) @ ones + abs(factor).T @ (abs(factor) @ ones))
    spread = (abs(rest) @ ones) * (1 + (len(ones) + 4) * _EPSILON)
    losses: Floats = spread + error - 2 * np.maximum(rest.diagonal(), 0)
    return losses
