"""Bounds a sum by another whose convexity the relaxation can see. They differ by at most a hair."""

from .forms import Squares, combined, constant, divided, single
from .perspectives import as_perspectives
from .quadratic import convex_underestimate, pairs_of, positive_squares
from .shapes import Shapes
from .signomials import signomial_estimate
from .sums import Sum

_DEEPEST = 12  # functions around a shape


class Estimates:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes, self._graph = shapes, shapes.graph
        self._known: dict[tuple[int, bool], Sum | None] = {}

    def below(self, terms: Sum, depth: int = 0) -> Sum | None:
        """It is defined wherever the sum is. None if there is nothing to gain."""
        found = {k: own for k, w in terms.weights.items() if (own := self._of(k, w > 0, depth)) is not None}
        if not found:
            return None
        kept = Sum({k: w for k, w in terms.weights.items() if k not in found}, terms.offset)
        return combined((1, kept), *((terms.weights[k], own) for k, own in found.items()))

    def _of(self, node: int, below: bool, depth: int) -> Sum | None:
        name, a, b = self._graph.operation_of(node)
        if name == "variable" or depth > _DEEPEST or (name == "*" and self._is_linear(a) and self._is_linear(b)):
            return None
        if (node, below) not in self._known:
            found = self._as_shape(node, below) or self._through_function(node, below, depth)
            self._known[node, below] = None if found == single(node) else found
        return self._known[node, below]

    def _is_linear(self, node: int) -> bool:
        return self._shapes.signs.is_linear(self._graph.terms_of(node))

    def _as_shape(self, node: int, below: bool) -> Sum | None:
        shapes, (name, a, b) = self._shapes, self._graph.operation_of(node)
        if name == "*" and (found := as_perspectives(shapes, node)) is not None:
            return found
        if name == "/" and (found := self._as_quotient(shapes.terms_of(a), shapes.terms_of(b), below)) is not None:
            return found
        if name == "sqrt" and below and (found := self._as_norm(shapes.terms_of(a))) is not None:
            return found
        if name == "log" and below and len((terms := shapes.terms_of(a)).weights) > 2 and terms.offset >= 0:
            is_sum = all(w > 0 and self._graph.operation_of(k)[0] == "exp" for k, w in terms.weights.items())
            return shapes.log_sum(terms) if is_sum else None
        is_product = name in ("*", "/") or (name in ("power", "**", "sqrt") and not self._is_linear(a))
        return signomial_estimate(shapes, node, below) if is_product else None

    def _is_quadratic(self, terms: Sum) -> bool:
        factors = [self._graph.factors_of(k) for k in terms.weights]
        forms = (form for k, pair in zip(terms.weights, factors, strict=True) for form in pair or [single(k)])
        return any(factors) and all(map(self._shapes.signs.is_linear, forms))

    def _written_squares(self, terms: Sum) -> Squares | None:
        squares = [
            (w, pair[0]) for k, w in terms[0].items() if (pair := self._graph.factors_of(k)) and pair[0] is pair[1]
        ]
        if len(squares) < len(terms.weights) or terms.offset < 0 or any(weight < 0 for weight, _ in squares):
            return None
        return [*squares, (terms.offset, constant(1))]

    def _as_norm(self, terms: Sum) -> Sum | None:
        squares = self._written_squares(terms)
        if squares is None and self._is_quadratic(terms):
            squares = positive_squares(pairs_of(self._graph, terms))
        return self._shapes.norm(squares) if squares and any(form.weights for _, form in squares) else None

    def _as_quotient(self, top: Sum, bottom: Sum, below: bool) -> Sum | None:
        """A quadratic over a linear form is a linear form, and a rest that may be a sum of squares over it."""
        shapes, sign = self._shapes, 1 if below else -1
        if not bottom.weights or not self._is_quadratic(top) or shapes.signs.least(bottom) < 0:
            return None
        top, quotient = combined((sign, top)), constant(0)
        if (squares := self._written_squares(top)) is None:
            quotient, rest = divided(pairs_of(self._graph, top), bottom, max(bottom.weights))
            if (squares := positive_squares(rest)) is None:
                return None
        return combined((sign, quotient), (sign, shapes.squares_over(squares, shapes.divisor(bottom, False))))

    def _through_function(self, node: int, below: bool, depth: int) -> Sum | None:
        """A rising function that keeps the bend, and whose domain reaches as far as the estimate may move."""
        graph, sign = self._graph, 1 if below else -1
        name, a, b = graph.operation_of(node)
        if name not in (("exp", "max") if below else ("log", "sqrt", "min")):
            return None
        arguments, has_changed = [], False
        for argument in dict.fromkeys((a, b)):
            written = combined((sign, self._shapes.terms_of(argument)))
            terms = convex_underestimate(graph, written) or written
            terms = self.below(terms, depth + 1) or terms
            arguments.append(combined((sign, terms)))
            has_changed = has_changed or terms is not written
        if not has_changed:
            return None
        if name in ("max", "min"):
            return single(graph.extremum_of(name, arguments[0], arguments[-1]))
        return single(graph.call(name, graph.node_of(arguments[0])))
