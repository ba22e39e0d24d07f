"""Finds x * log(x) in a product. As one convex function it is bounded at 0, where its factors give 0 * -infinity."""

from fractions import Fraction
from typing import TYPE_CHECKING

from ..model.numbers import Exact, whole_if_possible
from .sums import Sum

if TYPE_CHECKING:
    from .graph import GraphBuilder


def with_entropy(graph: "GraphBuilder", factor: Sum, other: Sum) -> Sum | None:
    """`factor * other`, if some term of `other` is a logarithm that makes an entropy term with `factor`."""
    weights: dict[int, Exact] = {}
    rest = {}
    for node, weight in other.weights.items():
        if weight and (found := _times_logarithm(graph, factor, node)) is not None:
            weights[found[1]] = whole_if_possible(weights.get(found[1], 0) + weight * found[0])
        else:
            rest[node] = weight
    if not weights:
        return None
    if rest:
        multiple, node = graph.product_of(factor, Sum(rest, 0))
        weights[node] = whole_if_possible(weights.get(node, 0) + multiple)
    for node, weight in factor.weights.items() if other.offset else ():
        weights[node] = whole_if_possible(weights.get(node, 0) + weight * other.offset)
    return Sum(weights, whole_if_possible(factor.offset * other.offset))


def power_of_itself(graph: "GraphBuilder", base: Sum, exponent: Sum) -> int | None:
    """x ** (k * x) as exp(k * x log x), for an exponent that is not whole. Both are defined for x > 0."""
    if (ratio := _ratio(exponent, base)) is None:
        return None
    return graph.call("exp", graph.node_of(Sum({graph.call("xlogx", graph.node_of(base)): ratio}, 0)))


def _times_logarithm(graph: "GraphBuilder", factor: Sum, node: int) -> tuple[Exact, int] | None:
    name, argument, _ = graph.operation_of(node)
    if name not in ("log", "log10") or (found := _cofactor(graph, factor, argument)) is None:
        return None
    entropy = graph.call("xlogx", argument)
    if name == "log10":
        entropy = graph.quotient_of(entropy, graph.call("log", graph.node_of(Sum({}, 10))))
    return graph.product_of(found, Sum({entropy: 1}, 0)) if found.weights else (found.offset, entropy)


def _cofactor(graph: "GraphBuilder", factor: Sum, argument: int) -> Sum | None:
    """`factor / argument`, if it can be written without a division."""
    terms = graph.terms_of(argument)
    if (ratio := _ratio(factor, terms)) is not None:
        return Sum({}, ratio)
    if (single := _single(terms)) is not None:
        name, top, bottom = graph.operation_of(single[0])
        if name == "/" and (ratio := _ratio(factor, graph.terms_of(top))) is not None:
            return Sum({bottom: whole_if_possible(Fraction(ratio, single[1]))}, 0)  # x log(x / y) is y * xlogx(x / y)
    if (single := _single(factor)) is not None and (pair := graph.factors_of(single[0])) is not None:
        for own, other in (pair, pair[::-1]):
            if (ratio := _ratio(own, terms)) is not None:
                return Sum({graph.node_of(other): whole_if_possible(ratio * single[1])}, 0)
    return None


def _single(terms: Sum) -> tuple[int, Exact] | None:
    is_single = len(terms.weights) == 1 and not terms.offset and all(terms.weights.values())
    return next(iter(terms.weights.items())) if is_single else None


def _ratio(top: Sum, bottom: Sum) -> Exact | None:
    """The number, other than 0, that one sum is times the other."""
    if not top.weights or top.weights.keys() != bottom.weights.keys() or not all(bottom.weights.values()):
        return None
    ratio, *others = {Fraction(weight, bottom.weights[node]) for node, weight in top.weights.items()}
    return whole_if_possible(ratio) if ratio and not others and top.offset == ratio * bottom.offset else None
