"""Rewrites the convex quadratic part of a sum as a sum of squares that is never above it, and barely below.

Tangents to the squares converge on the function itself, whereas envelopes of its products stay far below.
"""

from collections import defaultdict
from collections.abc import Iterable

from ..base.checkpoint import paced
from .cholesky import squares_below
from .forms import ONE, Pairs, Squares, add_product, combined, constant, exact_squares, single, without_one
from .graph import GraphBuilder
from .sums import Sum

_EXACT_WORK = 3000  # products of fractions, beyond a few for each term


def may_have_convex_block(graph: GraphBuilder, nodes: Iterable[int]) -> bool:
    """A quick look, which rules out most rows: among products of variables, some x * y needs both its squares."""
    squared, crossed = set(), []
    for node in nodes:
        if (factors := graph.factor_nodes(node)) is not None:
            if not graph.is_variable(max(factors)):
                return True
            if factors[0] == factors[1]:
                squared.add(factors[0])
            else:
                crossed.append(factors)
    return any(map(squared.issuperset, crossed))


def convex_underestimate(graph: GraphBuilder, terms: Sum) -> Sum | None:
    """None if no block of products is convex."""
    products = {node: factors for node in paced(terms.weights) if (factors := graph.factors_of(node))}
    if all(a is b for a, b in products.values()):
        return None
    kept, parts = dict(terms.weights), []
    for nodes, atoms in _blocks(products):
        squared = {atom for node in nodes for atom in products[node][0].weights if atom in products[node][1].weights}
        is_plain = all(products[node][0] is products[node][1] and terms.weights[node] > 0 for node in nodes)
        if is_plain or len(squared) < len(atoms) or all(map(graph.is_binary, atoms)):
            continue  # envelopes are exact at the points of 0/1 variables
        pairs: Pairs = {}
        for node in nodes:
            add_product(pairs, terms.weights[node], *products[node])
        linear = without_one({k: pairs.pop((ONE, k), 0) for k in (ONE, *atoms)})
        if (squares := as_squares(pairs)) is None:
            continue
        for node in nodes:
            del kept[node]
        parts += [(1, linear), *((weight, single(graph.square_of(form))) for weight, form in squares)]
    return combined((1, Sum(kept, terms.offset)), *parts) if parts else None


def as_squares(pairs: Pairs) -> Squares | None:
    """A sum of squares that is nowhere above the form. A weight is negative only to pay for rounding."""
    squares = squares_below(pairs)
    if squares is not None and any(weight < 0 for weight, _ in squares):
        return exact_squares(pairs, _EXACT_WORK) or squares  # which an unbounded variable would magnify
    return squares


def positive_squares(pairs: Pairs) -> Squares | None:
    """The same, with no negative weight. The form may have linear and constant terms."""
    pairs = {key: weight for key, weight in pairs.items() if weight}
    squares = exact_squares(pairs, _EXACT_WORK // 10 + 4 * len(pairs))
    squares = as_squares(pairs) if squares is None and len(pairs) > 20 else squares
    return None if squares is None or any(weight < 0 for weight, _ in squares) else squares


def pairs_of(graph: GraphBuilder, terms: Sum) -> Pairs:
    """With the products multiplied out."""
    pairs: Pairs = {(ONE, ONE): terms.offset}
    for node, weight in terms.weights.items():
        add_product(pairs, weight, *(graph.factors_of(node) or (single(node), constant(1))))
    return {key: weight for key, weight in pairs.items() if weight}


def _blocks(products: dict[int, tuple[Sum, Sum]]) -> list[tuple[list[int], list[int]]]:
    """The groups of products that share no atom, each with its atoms."""
    group_of: dict[int, list[int]] = {}  # the atoms of one group share a list
    for a, b in paced(products.values()):
        own: list[int] = []
        for atom in (*a.weights, *b.weights):
            if (other := group_of.get(atom) or group_of.setdefault(atom, [atom])) is not own:
                own, other = (own, other) if len(own) > len(other) else (other, own)
                own += other
                group_of.update(dict.fromkeys(other, own))
    nodes = defaultdict(list)
    for node, (a, b) in products.items():
        if a.weights or b.weights:
            nodes[group_of[next(iter(a.weights or b.weights))][0]].append(node)
    return [(members, sorted(group_of[leader])) for leader, members in nodes.items()]
