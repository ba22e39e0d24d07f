"""Builds the nodes whose convexity the kernel's relaxation knows: perspectives, norms and sums of exponentials."""

from collections.abc import Sequence
from fractions import Fraction

from ..model.numbers import Exact
from .forms import Squares, combined, constant, single
from .graph import GraphBuilder
from .signs import Signs
from .sums import Sum

_HAIR = Fraction(1, 2**100)


class Shapes:
    def __init__(self, graph: GraphBuilder, signs: Signs, slack: Exact) -> None:
        self.graph, self.signs, self._slack = graph, signs, slack
        self.nonnegative: set[int] = set()  # the relaxation must be told that these nodes are

    def flat(self, terms: Sum) -> Sum:
        """With no sum among its terms."""
        while any(self.graph.operation_of(k)[0] == "+" for k in terms.weights):
            terms = combined((1, constant(terms.offset)), *((w, self.graph.terms_of(k)) for k, w in terms[0].items()))
        return terms if all(terms.weights.values()) else combined((1, terms))

    def terms_of(self, node: int) -> Sum:
        return self.flat(self.graph.terms_of(node))

    def divisor(self, form: Sum, may_be_zero: bool) -> int:
        """For a form that is nonnegative at each solution: a node that is positive, and at most a hair above it."""
        is_plain = self.signs.is_plainly_nonnegative(form)
        hair = 0 if not may_be_zero else _HAIR if is_plain else max(self._slack, _HAIR)
        node = self.graph.node_of(combined((1, form), (1, constant(hair))))
        if not is_plain and self.signs.is_linear(form):
            self.nonnegative.add(node)
        return node

    def square(self, weight: Exact, form: Sum) -> Sum:
        """The graph would take the square of a 0/1 variable to be that variable, and so lose its bend."""
        if not form.weights:
            return constant(weight * form.offset**2)
        times = 2 if self.graph.is_binary(self.graph.node_of(form)) else 1
        return combined((Fraction(weight, times**2), single(self.graph.square_of(combined((times, form))))))

    def power(self, base: int, exponent: Exact) -> int:
        if exponent.denominator == 1:
            return base if exponent == 1 else self.graph.power_of(base, int(exponent))
        return self.graph.real_power_of(base, self.graph.node_of(constant(exponent)))

    def times(self, scale: int, node: int) -> Sum:
        factor, product = self.graph.product_of(single(scale), single(node))
        return Sum({product: factor}, 0)

    def squares_over(self, squares: Squares, divisor: int) -> Sum:
        graph = self.graph
        top = combined(*((1, self.square(*square)) for square in squares))
        terms = {graph.quotient_of(k, divisor): weight for k, weight in top.weights.items()}
        if top.offset:
            terms[graph.quotient_of(graph.node_of(constant(1)), divisor)] = top.offset
        return Sum(terms, 0)

    def norm(self, squares: Squares) -> Sum:
        """The root of their sum, as Ben-Tal and Nemirovski's tower of norms of two arguments."""
        top = combined(*((1, self.square(*square)) for square in squares))
        return single(self._tower(list(top.weights.items()), top.offset, "sqrt"))

    def log_sum(self, exponentials: Sum) -> Sum:
        return single(self._tower(list(exponentials.weights.items()), exponentials.offset, "log"))

    def mean(self, factors: Sequence[tuple[Sum, Exact]], may_be_zero: bool) -> Sum:
        """The product of form ** exponent, or a hair more, for positive exponents whose sum is at most 1."""
        total = sum(exponent for _, exponent in factors)
        return (
            self._mean(factors, may_be_zero)
            if total == 1
            else single(self.power(self.graph.node_of(self._mean(factors, may_be_zero)), total))
        )

    def _mean(self, factors: Sequence[tuple[Sum, Exact]], may_be_zero: bool) -> Sum:
        """With the exponents scaled to a sum of 1. Of two factors it is the perspective b * (a / b) ** share."""
        if len(factors) == 1:
            return factors[0][0]
        left, right = factors[: len(factors) // 2], factors[len(factors) // 2 :]
        share = Fraction(sum(exponent for _, exponent in left), sum(exponent for _, exponent in factors))
        is_positive = not may_be_zero or all(self.signs.least(form) > 0 for form, _ in right)
        top, bottom = self._mean(left, may_be_zero), self.divisor(self._mean(right, may_be_zero), not is_positive)
        return self.times(bottom, self.power(self.graph.quotient_of(self.graph.node_of(top), bottom), share))

    def _tower(self, terms: list[tuple[int, Exact]], offset: Exact, outer: str) -> int:
        graph = self.graph
        while len(terms) > 2:
            pairs = [dict(terms[k : k + 2]) for k in range(0, len(terms) - 1, 2)]
            tops = [graph.call(outer, graph.node_of(Sum(pair, 0))) for pair in pairs]
            undone = [graph.power_of(top, 2) if outer == "sqrt" else graph.call("exp", top) for top in tops]
            terms = [*terms[2 * len(pairs) :], *((node, 1) for node in undone)]
        return graph.call(outer, graph.node_of(combined(*((w, single(k)) for k, w in terms), (1, constant(offset)))))
