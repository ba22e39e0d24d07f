"""Ties a product of two linear forms to the products of their variables, where other rows have those too."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ..base.checkpoint import paced
from .forms import ONE, Pairs, add_product, combined, single, without_one
from .graph import GraphBuilder
from .sums import Sum

_MOST_PRODUCTS = 24  # from multiplying one out
_MOST_GROWTH = 3  # in products of variables, for each product that was written


def identities(graph: GraphBuilder, nodes: Iterable[int]) -> Iterator[Sum]:
    """Sums that are 0 everywhere."""
    factors = {k: pair for k in paced(nodes) if (pair := graph.factors_of(k)) and pair[0] is not pair[1]}
    compound = [k for k in factors if any(graph.operation_of(own)[0] == "+" for own in graph.arguments_of(k))]
    if not compound:
        return
    atoms = {
        k: {(min(i, j), max(i, j)) for i in a.weights for j in b.weights}
        for k, (a, b) in paced(factors.items())
        if len(a.weights) * len(b.weights) <= _MOST_PRODUCTS and all(map(graph.is_linear, graph.arguments_of(k)))
    }
    uses = Counter(pair for own in atoms.values() for pair in own)
    chosen = [k for k in compound if atoms.get(k) and all(uses[pair] > 1 for pair in atoms[k])]
    if len(set().union(*(atoms[k] for k in chosen))) > _MOST_GROWTH * len(factors):
        return
    for node in paced(chosen):
        pairs: Pairs = {}
        add_product(pairs, 1, *factors[node])
        parts = [(-1, single(node)), (1, without_one({j: w for (i, j), w in pairs.items() if i == ONE}))]
        products = ((w, graph.product_of(single(i), single(j))) for (i, j), w in pairs.items() if i != ONE and w)
        yield combined(*parts, *((w * factor, single(product)) for w, (factor, product) in products))
