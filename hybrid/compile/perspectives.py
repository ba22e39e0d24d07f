"""Multiplies out t * (f(x / t) + g(y / t) + ...), the form that the convex hull of a disjunction takes."""

from fractions import Fraction

from ..model.numbers import Exact
from .forms import combined, single
from .shapes import Shapes
from .sums import Sum

_CURVES = frozenset({"exp", "log", "log10", "sqrt", "xlogx", "abs", "cosh"})


def as_perspectives(shapes: Shapes, node: int) -> Sum | None:
    """A sum that equals the product wherever that is defined, in which each curve is one perspective."""
    _, *factors = shapes.graph.operation_of(node)
    for scale, other in (factors, factors[::-1]):
        form, terms = shapes.terms_of(scale), shapes.terms_of(other)
        if not form.weights or not shapes.signs.is_linear(form):
            continue
        tops = {k: top for k in terms.weights if (top := _top_of(shapes, single(k), form)) is not None}
        curves = {
            k: top
            for k in terms.weights.keys() - tops.keys()
            if (argument := _argument_of(shapes, k)) is not None
            and (top := _top_of(shapes, shapes.terms_of(argument), form)) is not None
        }
        if not (tops or curves) or shapes.signs.least(form) < 0:
            continue
        divisor = shapes.divisor(form, may_be_zero=False)  # the quotients show that it is not
        for k, top in curves.items():
            ratio = shapes.graph.quotient_of(shapes.graph.node_of(top), divisor)
            tops[k] = shapes.times(divisor, _with_argument(shapes, k, ratio))
        parts = [(w, tops[k] if k in tops else _product(shapes, k, form)) for k, w in terms.weights.items()]
        return combined((terms.offset, form), *parts)
    return None


def _top_of(shapes: Shapes, terms: Sum, scale: Sum) -> Sum | None:
    """`terms * scale`, if each term is a quotient by a multiple of the scale."""
    parts: list[tuple[Exact, Sum]] = [(terms.offset, scale)]
    for node, weight in terms.weights.items():
        name, top, bottom = shapes.graph.operation_of(node)
        if name != "/" or (own := shapes.terms_of(bottom)).weights.keys() != scale.weights.keys():
            return None
        ratio = Fraction(scale.weights[min(scale.weights)], own.weights[min(scale.weights)])
        if combined((ratio, own)) != scale:
            return None
        parts.append((weight * ratio, shapes.terms_of(top)))
    return combined(*parts) if terms.weights else None


def _argument_of(shapes: Shapes, node: int) -> int | None:
    name, a, b = shapes.graph.operation_of(node)
    if name in _CURVES or name == "power" or (name == "**" and not shapes.terms_of(b).weights):
        return a
    return b if name in ("/", "**") and not shapes.terms_of(a).weights else None


def _with_argument(shapes: Shapes, node: int, argument: int) -> int:
    graph = shapes.graph
    name, a, b = graph.operation_of(node)
    if name == "power":
        return graph.power_of(argument, b)
    if name == "**":
        return graph.real_power_of(a, argument) if shapes.terms_of(b).weights else graph.real_power_of(argument, b)
    return graph.quotient_of(a, argument) if name == "/" else graph.call(name, argument)


def _product(shapes: Shapes, node: int, scale: Sum) -> Sum:
    if shapes.graph.is_binary(node) and scale.weights.keys() == {node}:
        return combined((scale.weights[node] + scale.offset, single(node)))
    factor, product = shapes.graph.product_of(single(node), scale)
    return Sum({product: factor}, 0)
