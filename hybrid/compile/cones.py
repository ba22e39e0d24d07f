"""Finds a second-order cone in a quadratic row: a sum of squares that is at most a product of two linear forms."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from .forms import ONE, Pairs, Squares, add_product, combined, constant, divided, single, split_off
from .quadratic import pairs_of, positive_squares
from .shapes import Shapes
from .sums import Sum

_Cone = tuple[Squares, Sum, Sum]

_MOST_PIVOTS = 3


def as_cone(shapes: Shapes, row: Sum) -> Sum | None:
    """A convex sum that is at most 0 wherever the row is."""
    for squares, a, b in _cones(shapes, row):
        for sign in (1, -1):
            if (found := _convex_side(shapes, squares, combined((sign, a)), combined((sign, b)))) is not None:
                return found
    return None


def _convex_side(shapes: Shapes, squares: Squares, a: Sum, b: Sum) -> Sum | None:
    """The squares over one factor are at most the other, if the factors are nonnegative."""
    least_a, least_b = shapes.signs.least(a), shapes.signs.least(b)
    if not squares or max(least_a, least_b) < 0:
        return None
    ranks = [
        (least >= 0, least > 0, all(map(shapes.graph.is_integer, form.weights)))
        for form, least in ((a, least_a), (b, least_b))
    ]
    if ranks[0] > ranks[1]:
        a, b, least_a, least_b = b, a, least_b, least_a
    may_be_zero = least_b == 0 and all(form.weights or not form.offset for _, form in squares)
    if may_be_zero and least_a < 0:
        return None  # where b is 0, a may be anything
    ratio = Fraction(next(iter(a.weights.values())), next(iter(b.weights.values()))) if a.weights and b.weights else 0
    if ratio > 0 and a == combined((ratio, b)) and 0 < sum(1 for _, form in squares if form.weights) <= 2:
        return combined((1, shapes.norm([(Fraction(weight, ratio), form) for weight, form in squares])), (-1, b))
    return combined((1, shapes.squares_over(squares, shapes.divisor(b, may_be_zero))), (-1, a))


def _cones(shapes: Shapes, row: Sum) -> Iterator[_Cone]:
    """Ways to write the row as `squares - a * b`."""
    products = {node: factors for node in row.weights if (factors := shapes.graph.factors_of(node))}
    atoms = {atom for a, b in products.values() for atom in (*a.weights, *b.weights)}
    others = [node for node, (a, b) in products.items() if a is not b or row.weights[node] < 0]
    if not others or not atoms.issuperset(row.weights.keys() - products.keys()):
        return
    if not all(shapes.signs.is_linear(a) and shapes.signs.is_linear(b) for a, b in products.values()):
        return
    if len(others) == 1 and len(products) == len(row.weights) and row.offset >= 0:
        squares = [(row.weights[node], a) for node, (a, _) in products.items() if node != others[0]]
        a, b = products[others[0]]
        if a.weights and b.weights:
            yield squares + [(row.offset, constant(1))] * (row.offset > 0), combined((-row.weights[others[0]], a)), b
        return
    pairs = pairs_of(shapes.graph, row)
    degrees = Counter(k for i, j in pairs if i != ONE for k in (i, j))
    pivots = [k for k in degrees if pairs.get((k, k), 0) <= 0]
    for atom in sorted(pivots, key=lambda k: (pairs.get((k, k), 0) == 0, -degrees[k]))[:_MOST_PIVOTS]:
        for rest, a, b in _solved_for(pairs, atom):
            if (found := positive_squares(rest)) is None:
                return  # the form has two negative directions, whatever the pivot
            yield found, a, b


def _solved_for(pairs: Pairs, atom: int) -> Iterator[tuple[Pairs, Sum, Sum]]:
    """The form as `rest - a * b`. The ways differ in which signs must be known."""
    square, slope, rest = split_off(pairs, atom)
    if square:
        b = combined((1, single(atom)), (Fraction(1, 2) / square, slope))
        add_product(rest, Fraction(-1, 4) / square, slope, slope)
        yield rest, combined((-square, b)), b
        return
    b = combined((-1, slope))
    for other in sorted(b.weights)[:2]:
        quotient, remainder = divided(rest, b, other)
        yield remainder, combined((1, single(atom)), (-1, quotient)), b
