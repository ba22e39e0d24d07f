"""Rewrites the convex quadratic part of a sum as a sum of squares that is never above it, and barely below.

Tangents to the squares converge on the function itself, whereas envelopes of its products stay far below.
"""

from collections import defaultdict
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..base.checkpoint import checkpoint, paced
from ..base.clock import importing
from ..model.numbers import Exact, nearest_double, whole_if_possible
from .graph import GraphBuilder
from .sums import Sum

Pairs = dict[tuple[int, int], Exact]  # the weight of x[i] * x[j], for i <= j

_LARGEST_BLOCK = 150
_SHIFT = 1e-12  # taken off the unit diagonal first, to pay for the rounding of the factor
_LARGEST_LOSS = 1e-9  # on the unit diagonal; a block that loses more is not convex
_BITS = 48  # of the factor's entries


def convex_underestimate(graph: GraphBuilder, terms: Sum) -> Sum | None:
    """None if no block of products is convex."""
    products = {node: factors for node in terms.weights if (factors := graph.factors_of(node))}
    if all(a is b for a, b in products.values()):
        return None
    weights: dict[int, Exact] = defaultdict(int, terms.weights)
    offset, has_changed = terms.offset, False
    for nodes, atoms in _blocks(products):
        is_plain = all(products[node][0] is products[node][1] and terms.weights[node] > 0 for node in nodes)
        if is_plain or len(atoms) > _LARGEST_BLOCK or all(map(graph.is_binary, atoms)):
            continue  # envelopes are exact at the points of 0/1 variables
        pairs: Pairs = defaultdict(int)
        linear: dict[int, Exact] = defaultdict(int)
        constant: Exact = 0
        for node in nodes:
            constant += _expand(terms.weights[node], *products[node], pairs, linear)
        squares = _as_squares(pairs, atoms)
        if squares is None:
            continue
        for node in nodes:
            weights[node] -= terms.weights[node]  # another block may have added to it, as one of its atoms
        for atom, weight in linear.items():
            weights[atom] += weight
        for weight, form in squares:
            weights[graph.square_of(Sum(form, 0))] += weight
        offset, has_changed = offset + constant, True
    kept = {node: whole_if_possible(weight) for node, weight in weights.items() if weight}
    return Sum(kept, whole_if_possible(offset)) if has_changed else None


def _blocks(products: dict[int, tuple[Sum, Sum]]) -> list[tuple[list[int], list[int]]]:
    """The groups of products that share no atom, each with its atoms."""
    with importing():
        import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((~node, atom) for node, (a, b) in paced(products.items()) for atom in (*a.weights, *b.weights))
    return [
        (sorted(~k for k in component if k < 0), sorted(k for k in component if k >= 0))
        for component in nx.connected_components(graph)
    ]


def _expand(weight: Exact, a: Sum, b: Sum, pairs: Pairs, linear: dict[int, Exact]) -> Exact:
    """Adds `weight * a * b` to the quadratic and linear parts, and returns its constant."""
    for i, left in a.weights.items():
        checkpoint(len(b.weights))
        for j, right in b.weights.items():
            pairs[min(i, j), max(i, j)] += weight * left * right
    for own, other in ((a, b), (b, a)):
        for atom, factor in own.weights.items() if other.offset else ():
            linear[atom] += weight * factor * other.offset
    return weight * a.offset * b.offset


def _as_squares(pairs: Pairs, atoms: list[int]) -> list[tuple[Exact, dict[int, Exact]]] | None:
    """Weighted squares of linear forms whose sum is at most the quadratic form, at every point.

    Floating point only proposes the factor R. The rest E = Q - R'R is then computed exactly, and since
    2 |x y| <= x^2 + y^2, the form of E is at least the sum of (E[i,i] - sum of |E[i,j]| over j != i) x[i]^2.
    """
    diagonal = np.array([nearest_double(pairs.get((atom, atom), 0)) for atom in atoms])
    if not np.all((diagonal > 1e-100) & (diagonal < 1e100)):
        return None
    units = [Fraction(2) ** int(exponent) for exponent in np.round(np.log2(diagonal) / 2)]  # y[i] = units[i] * x[i]
    index = {atom: i for i, atom in enumerate(atoms)}
    exact = np.zeros((len(atoms), len(atoms)), dtype=object)
    for (first, second), weight in paced(pairs.items()):
        i, j = index[first], index[second]
        exact[i, j] = exact[j, i] = weight / (units[i] * units[j] * (1 if i == j else 2))
    matrix = np.vectorize(nearest_double, otypes=[float])(exact)
    if np.abs(matrix).max() > 4 or (least := np.linalg.eigvalsh(matrix)[0]) < -_SHIFT:
        return None
    factor = _cholesky(matrix - _SHIFT * np.eye(len(atoms)) if least > 100 * _SHIFT else matrix)
    whole = np.round(factor * 2.0**_BITS).astype(np.int64).astype(object)
    rest = np.abs(residual := exact * 4**_BITS - whole.T.dot(whole))
    losses = [Fraction(rest[i].sum() - rest[i, i] - residual[i, i], 4**_BITS) for i in range(len(atoms))]
    if max(losses) > _LARGEST_LOSS:
        return None
    squares: list[tuple[Exact, dict[int, Exact]]] = [
        (1, {atoms[i]: whole_if_possible(entry * units[i] / 2**_BITS) for i, entry in enumerate(row) if entry})
        for row in whole
    ]
    return squares + [(-loss * units[i] ** 2, {atoms[i]: 1}) for i, loss in enumerate(losses) if loss > 0]


def _cholesky(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rows R with R'R near the matrix. Taking the largest pivot first lets it stop at the rank."""
    left, rows = matrix.copy(), []
    while left.diagonal().max() > 10 * _SHIFT:
        pivot = int(left.diagonal().argmax())
        rows.append(left[pivot] / np.sqrt(left[pivot, pivot]))
        left -= np.outer(rows[-1], rows[-1])
        left[pivot, :] = left[:, pivot] = 0
    return np.array(rows)
